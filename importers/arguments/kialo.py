"""Kialo's text export. A claim's number gives its parent, to which it is Pro or Con.

In one layout the text follows the number. In the other it is indented on the lines below.
"""

import re
from dataclasses import dataclass

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

from ..builders.argument_graph import ArgumentGraph
from ..documents.document import Document, Format

_NUMBER = r"(?:\d+\.)+"
_TITLE = re.compile(r"\s*Discussion\s+(Title|Name)\s*:", re.IGNORECASE)
_UNTITLED = re.compile(r"\s*1\.\s.*\n\s*1\.1\.\s+(Pro|Con):", re.IGNORECASE)
_ENTRY = re.compile(rf"({_NUMBER})(?:\s+(?:(Pro|Con|Thesis|Question)\s*:)?\s*(.*))?", re.IGNORECASE)
_SEE = re.compile(r"->\s*See\s+((?:\d+\.)*\d+)\.?", re.IGNORECASE)
_ELSEWHERE = re.compile(r"->\s*See\s.*?discussion\s+#?(\d+)[^:]*(?::\s*(.*))?", re.IGNORECASE)
_LINK = re.compile(r"(?<!\\)\[((?:[^\[\]\\]|\\.)*)\]\(((?:[^()\\\s]|\\.|\([^()\s]*\))*)\)")
_FOOTNOTE = re.compile(r"(?<!\s)\s*\[(\d+)\]")
_SIGNS = {"Pro": SUPPORT, "Con": CONTRADICTION}


@dataclass
class _Entry:
    stance: str | None
    text: str
    place: str


def recognises(document: Document) -> bool:
    return bool(_TITLE.match(document.head) or _UNTITLED.match(document.head))


def read(document: Document) -> BeliefGraph:
    entries, sources = _entries(document)
    graph = ArgumentGraph(document)
    for number, entry in entries.items():
        if not entry.text or re.fullmatch(r"->?( See?)?", entry.text):
            problem = (
                "expected the claim's text. Add it, or get the file again if it was cut short."
            )
            raise document.error(problem, entry.place)
        if not _SEE.fullmatch(entry.text):
            text, more = _content(entry.text, sources)
            graph.claim(number, text, more, place=entry.place)
    for number, entry in entries.items():
        if parent := _parent(number):
            source, target = (_claim_of(document, entries, end) for end in (number, parent))
            stance = entry.stance or "Thesis"
            graph.relate(source, target, stance, _SIGNS.get(stance, NEUTRAL))
    graph.note_if_broken_off()
    return graph.build()


def _entries(document: Document) -> tuple[dict[str, _Entry], dict[str, str]]:
    """The numbered entries, and the footnotes. A line that starts no entry continues the last."""
    entries: dict[str, _Entry] = {}
    body, *rest = re.split(r"(?m)^Sources:[ \t]*$", document.text, maxsplit=1)
    last = None
    for count, line in enumerate(body.split("\n"), 1):
        line, place = " ".join(line.split()), f"line {count}"
        found = _ENTRY.fullmatch(line)
        if found and _starts_entry(found[1], found[2], entries):
            number, parent = found[1], _parent(found[1])
            if number in entries:
                raise document.error(f"the number {number} is used twice. Correct one.", place)
            if parent and parent not in entries:
                problem = (
                    f"expected the claim {parent} before {number} Add it, or correct the number."
                )
                raise document.error(problem, place)
            last = entries[number] = _Entry(found[2] and found[2].title(), found[3] or "", place)
        elif last and line:
            last.text = f"{last.text} {line}".strip()
    if last is None:
        problem = "expected a claim like `1. …`. Get the file again if it was cut short."
        raise document.error(problem, f"line {count}")
    if not rest:
        _require_whole(document, body.rstrip().rpartition("\n")[2].strip())
    return entries, dict(re.findall(r"(?m)^[^\S\n]*\[(\d+)\]\s*(\S(?:.*\S)?)", "".join(rest)))


def _starts_entry(number: str, stance: str | None, entries: dict[str, _Entry]) -> bool:
    """Whether a numbered line starts an entry, and is not a list within a claim's text.

    It does if it has a stance, is the first, or is a new thesis right below the first.
    """
    if stance or not entries:
        return True
    return number.count(".") == 2 and number not in entries and _parent(number) in entries


def _require_whole(document: Document, line: str) -> None:
    if re.fullmatch(r"\d+\.[\d.]+(\s+(P|Pr|Pro|C|Co|Con))?", line):
        problem = f"expected `Pro:` or `Con:` and a text after {quoted(line)}. Get the file again."
        raise document.error(problem, f"line {document.text.rstrip().count(chr(10)) + 1}")


def _parent(number: str) -> str:
    return number[: number.rfind(".", 0, -1) + 1]


def _claim_of(document: Document, entries: dict[str, _Entry], number: str) -> str:
    """Return the number of an entry's claim, following links like `-> See 1.2.`."""
    place = entries[number].place
    for _ in entries:
        if not (link := _SEE.fullmatch(entries[number].text)):
            return number
        if (number := f"{link[1]}.") not in entries:
            break
    raise document.error(
        f"this links to {number}, which is no claim of the file. Correct the number, or get the "
        "file again if it was cut short.",
        place,
    )


def _content(text: str, sources: dict[str, str]) -> tuple[str, dict[str, object]]:
    """The words without Markdown's marks, and the links that they cite."""
    links: list[str] = []

    def unlinked(link: re.Match[str]) -> str:
        links.append(link[2])
        return link[1]

    def uncited(footnote: re.Match[str]) -> str:
        if footnote[1] not in sources:
            return footnote[0]
        links.append(sources[footnote[1]])
        return ""

    if elsewhere := _ELSEWHERE.fullmatch(text):
        text = elsewhere[2] or text
    text = _FOOTNOTE.sub(uncited, _LINK.sub(unlinked, text))
    text, *links = (re.sub(r"\\([^\w\s]|_)", r"\1", words) for words in (text, *links))
    return text, {"links": links or None, "discussion": elsewhere and elsewhere[1]}


FORMAT = Format("Kialo's text export, in both layouts", recognises, read, specificity=2)
