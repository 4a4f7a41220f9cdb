"""brat's standoff annotations: `T` lines are claims, and `R` lines run from Arg1 to Arg2."""

import re
from collections import Counter

from kg_rz.common.wording import counted, quoted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, SUPPORT, label_key

from ..builders.argument_graph import ArgumentGraph
from ..documents.document import Document, Format

_CLAIM = re.compile(r"(T\d+)\s+(\S+)\s+(\d+\s+\d+(?:\s*;\s*\d+\s+\d+)*)(?:\s+(.*))?")
_RELATION = re.compile(r"(R\d+)\s+(\S+)\s+([^\s:]+):(\S+)\s+([^\s:]+):(\S+)")
_ATTRIBUTE = re.compile(r"[AM]\d+\s+(\S+)\s+([TRE]\d+)(?:\s+(.+))?")
_REMARK = re.compile(r"#\d*\s+\S+\s+([TRE]\d+)(?:\s+(.*))?")
_EQUIVALENCE = re.compile(r"\*\s+(\S+)((?:\s+T\d+){2,})")
_OTHER = re.compile(r"([EN])\d+\s+\S+.*")
_START = re.compile(
    rf"\s*(?:{_CLAIM.pattern}|{_RELATION.pattern}|{_ATTRIBUTE.pattern})[ \t]*$", re.M
)
_SIGNS = {"partialattack": CONTRADICTION, "partialsupport": SUPPORT}
_SIGNS |= {"against": CONTRADICTION, "for": SUPPORT}


def recognises(document: Document) -> bool:
    """Whether the file starts with an annotation, or is the empty `.ann` of a text with none."""
    if document.path.suffix.lower() == ".ann" and not (
        document.is_archive or document.text.strip()
    ):
        return True
    first = _START.match(document.head)
    # `T1 T2 1 5` would be a row of an edge list.
    return bool(first and not re.fullmatch(r"T\d+", first[2] or "") and (first[4] or not first[1]))


def read(document: Document) -> BeliefGraph:
    graph, skipped = ArgumentGraph(document), Counter[str]()
    described: list[tuple[str, str, str | bool]] = []
    lines = list(document.lines())
    for place, line in lines:
        if claim := _CLAIM.fullmatch(line):
            name, role, spans, text = claim.groups("")
            if name in graph.claims:
                raise document.error(f"{name} is used twice. Give each its own number.", place)
            if place == lines[-1][0] and not document.text.endswith("\n"):
                _require_whole(document, spans, text, place)
            more = {"role": role, "span": re.sub(r"\s*;\s*", ";", " ".join(spans.split()))}
            graph.claim(name, " ".join(text.split()), more, place=place)
        elif relation := _RELATION.fullmatch(line):
            name, label, first, source, second, target = relation.groups()
            if (first.lower(), second.lower()) == ("arg2", "arg1"):
                source, target = target, source
            name = name if name not in graph.arguments else f"{name} at {place}"
            graph.relate(
                source, target, label, _SIGNS.get(label_key(label)), name=name, place=place
            )
        elif same := _EQUIVALENCE.fullmatch(line):
            first, *others = same[2].split()
            for other in others:
                graph.relate(other, first, same[1], place=place)
        elif attribute := _ATTRIBUTE.fullmatch(line):
            described.append((attribute[2], attribute[1].lower(), attribute[3] or True))
        elif remark := _REMARK.fullmatch(line):
            described.append((remark[1], "note", " ".join((remark[2] or "").split())))
        elif other_kind := _OTHER.fullmatch(line):
            skipped["event" if other_kind[1] == "E" else "normalization"] += 1
        else:
            raise document.error(
                "expected a line like `T1 Claim 0 12 its text` or `R1 Support Arg1:T2 Arg2:T1`, "
                f"and found {quoted(line)}. Correct it, or get the file again if it was cut short.",
                place,
            )
    for name, key, value in described:
        if name in graph.claims:
            graph.claim(name, more={key: value})
        elif argument := graph.arguments.get(name):
            argument.attributes = {**(argument.attributes or {}), key: value}
        else:
            skipped["stray attribute"] += 1
    _relate_stances(graph)
    for kind, times in skipped.items():
        document.note(f"skipped {counted(times, kind)}.")
    return graph.build()


def _relate_stances(graph: ArgumentGraph) -> None:
    """In annotated essays, a claim's `Stance` is for or against each of the major claims."""
    major = [n for n, claim in graph.claims.items() if label_key(claim["role"]) == "majorclaim"]
    taking = {n: str(claim["stance"]) for n, claim in graph.claims.items() if "stance" in claim}
    if taking and not major:
        graph.document.note("has stances and no MajorClaim, so they are only kept as a property.")
    for name, stance in taking.items():
        for thesis in major * (name not in major):
            graph.relate(name, thesis, stance, _SIGNS.get(label_key(stance)))


def _require_whole(document: Document, spans: str, text: str, place: str) -> None:
    """Refuse a text that is shorter than its offsets say, allowing for a blank at each end."""
    offsets = [int(offset) for offset in re.findall(r"\d+", spans)]
    if len(text) + 2 < sum(offsets[1::2]) - sum(offsets[::2]):
        problem = (
            "the text is shorter than its span. The file was probably cut short; get it again."
        )
        raise document.error(problem, place)


FORMAT = Format("brat's .ann files", recognises, read)
