"""The format of the ICCMA competitions: `p af N`, and then an attack on each line."""

import re

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.argument_graph import ArgumentGraph
from ..documents.document import Document, Format

_START = re.compile(r"(?:\s*#.*\n)*\s*p[ \t]+af\b", re.IGNORECASE)
_HEADER = re.compile(r"p\s+af\s+([0-9]{1,20})", re.IGNORECASE)
_ATTACK = re.compile(r"([0-9]{1,20})\s+([0-9]{1,20})")
# The header alone declares the arguments, so without a limit a tiny file could fill the memory.
_MOST_ARGUMENTS = 20_000_000


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> BeliefGraph:
    lines = ((place, line.partition("#")[0].strip()) for place, line in document.lines())
    lines = ((place, line) for place, line in lines if line)
    place, first = next(lines, ("line 1", ""))
    header = _HEADER.fullmatch(first)
    if not header or (count := int(header[1])) > _MOST_ARGUMENTS:
        raise document.error(
            f"expected `p af N`, with up to {_MOST_ARGUMENTS:,} arguments as N, and found "
            f"{quoted(first)}. Correct it.",
            place,
        )
    graph = ArgumentGraph(document)
    for number in range(1, count + 1):
        graph.claim(str(number))
    for place, line in lines:
        attack = _ATTACK.fullmatch(line)
        if not (attack and all(0 < int(end) <= count for end in attack.groups())):
            raise document.error(
                f"expected an attack as two numbers from 1 to {count}, and found {quoted(line)}. "
                "Correct it, or get the file again if it was cut short.",
                place,
            )
        graph.relate(str(int(attack[1])), str(int(attack[2])), "attack")
    return graph.build()


FORMAT = Format("ICCMA's `p af`", recognises, read, specificity=2)
