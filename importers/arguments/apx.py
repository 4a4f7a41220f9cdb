"""Argumentation frameworks as facts: ASPARTIX's apx, and bag, which adds weights."""

import re
from collections.abc import Iterator

from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.argument_graph import ArgumentGraph
from ..documents.document import Document, Format

_TERM = (
    r"""(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(?:[^(),"'\s]|(?<=\w)'|[ \t]+(?=[^\s,)])|\([^()\n]*\))+)"""
)
_FACT = re.compile(
    rf"(?P<comment>(?:[%#]|//).*)|(?P<name>\??\w+)\s*\(\s*(?P<first>{_TERM})\s*"
    rf"(?:,\s*(?P<second>{_TERM})\s*)?(?:,\s*(?P<third>{_TERM})\s*)?\)[ \t]*\.?|(?P<stray>\S.*)"
)
_START = re.compile(
    r"^[ \t]*(arg|att|sup|support)[ \t]*\([^\n]*\)[ \t]*\.?[ \t]*([%#].*)?$", re.M | re.I
)
_NO_COMMENT = re.compile(r"^[ \t]*(?![%#]|//)\S", re.M)
# Some files give the wording of an argument in a comment.
_WORDING = re.compile(
    r"[%#]++\s*(?:argument\s+)?(\S+?)(?:\s+corresponds to the sentence\s|:\s)(.+)"
)


def recognises(document: Document) -> bool:
    first = _NO_COMMENT.search(document.text) if document.head else None
    return bool(first and _START.match(document.text[first.start() : first.start() + 10_000]))


def read(document: Document) -> BeliefGraph:
    graph, wordings = ArgumentGraph(document), {}
    ends: dict[str, None] = {}
    for place, fact in _facts(document):
        if fact["comment"]:
            if wording := _WORDING.match(fact["comment"]):
                wordings[wording[1]] = " ".join(wording[2].split())
            continue
        name = (fact["name"] or "").lower()
        terms = [_unquoted(term) for term in fact.group("first", "second", "third") if term]
        if name in ("arg", "argument") and len(terms) < 3:
            stated = _number(document, terms[1:], place)
            if graph.claims.get(terms[0], {}).get("credibility", stated) != stated and terms[1:]:
                problem = f"{quoted(terms[0])} is declared again, with another weight. Keep one."
                raise document.error(problem, place)
            graph.claim(terms[0], more={"credibility": stated}, place=place)
        elif len(terms) > 1 and name not in ("arg", "argument"):
            weight = _number(document, terms[2:], place)
            graph.relate(
                terms[0], terms[1], name, weight=1 if weight is None else weight, place=place
            )
            ends |= dict.fromkeys(terms[:2])
        else:
            raise document.error(
                f"expected a fact like arg(a), att(a, b) or sup(a, b), and found "
                f"{quoted(fact[0])}. Correct it, or get the file again if it was cut short.",
                place,
            )
    if undeclared := [name for name in ends if name not in graph.claims]:
        document.note(
            f"added {counted(len(undeclared), 'argument')} with no arg(): {some(undeclared)}."
        )
    for name in [*graph.claims, *undeclared]:
        graph.claim(name, wordings.get(name) or wordings.get(name.removeprefix("a")))
    return graph.build()


def _facts(document: Document) -> Iterator[tuple[str, re.Match[str]]]:
    line, passed = 1, 0
    for fact in _FACT.finditer(document.text):
        line += document.text.count("\n", passed, fact.start())
        passed = fact.start()
        yield f"line {line}", fact


def _unquoted(term: str) -> str:
    if term[0] in "\"'":
        term = re.sub(r"\\(.)", r"\1", term[1:-1])
    return " ".join(term.split())


def _number(document: Document, terms: list[str], place: str) -> float | None:
    if not terms:
        return None
    if not cells.is_number(terms[0]) or (weight := cells.number(terms[0], ".")) < 0:
        problem = (
            f"expected a weight from 0 up, like 0.8, and found {quoted(terms[0])}. Correct it."
        )
        raise document.error(problem, place)
    return weight


FORMAT = Format("apx and bag: facts like arg(a), att(a, b) and sup(a, b)", recognises, read)
