"""The Trivial Graph Format: nodes, a line with `#`, and edges. An unlabelled edge is an attack."""

import re

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.argument_graph import ArgumentGraph
from ..documents.document import Document, Format

_DIVIDER = re.compile(r"^[ \t]*#[ \t]*$", re.MULTILINE)


def recognises(document: Document) -> bool:
    """Whether the file is named `.tgf`, or has distinct nodes, a line with `#`, and an edge.

    An edge list may have such a line among its comments too, but its first column repeats.
    """
    if not document.head:
        return False
    named = ".tgf" in (suffix.lower() for suffix in document.path.suffixes)
    divider = _DIVIDER.search(document.text) if "#" in document.text else None
    if not divider:  # a TGF file without the divider was cut short
        return named and all(len(line.split()) < 2 for line in document.head.split("\n"))
    nodes = [
        line.split()[0] for line in document.text[: divider.start()].split("\n") if line.strip()
    ]
    if not nodes or any(name[0] in "#%" for name in nodes):
        return named or document.text.strip() == "#"
    first_edge = document.text[divider.end() :][:10_000].split()[:2]
    return named or (len(set(nodes)) == len(nodes) and set(first_edge) <= set(nodes))


def read(document: Document) -> BeliefGraph:
    graph, at_edges = ArgumentGraph(document), False
    for place, line in document.lines():
        name, *rest = line.split()
        if line == "#" and not at_edges:
            at_edges = True
        elif not at_edges:
            text = " ".join(rest) or None
            if graph.claims.get(name, {}).get("text", text) != text:
                raise document.error(f"the node {quoted(name)} is listed again. Keep one.", place)
            graph.claim(name, text, place=place)
        elif rest:
            graph.relate(name, rest[0], " ".join(rest[1:]) or "attack", place=place)
        else:
            raise document.error(
                f"expected an edge like `a b`, and found {quoted(line)}. Add its other end, or "
                "get the file again if it was cut short.",
                place,
            )
    if not at_edges:
        raise document.error(
            "expected a line with only # after the nodes. Add it, or get the file again if it "
            "was cut short.",
            f"line {document.text.rstrip().count(chr(10)) + 1}",
        )
    return graph.build()


FORMAT = Format("Trivial Graph Format; an edge with no label is an attack", recognises, read)
