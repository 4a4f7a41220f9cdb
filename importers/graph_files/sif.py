"""Cytoscape's SIF: a node, a relation, and its targets. A line with tabs is split only at them."""

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format

_SIGNS = {"1", "-1", "0", "+", "-", "+1"}


def recognises(document: Document) -> bool:
    """Whether the file is named `.sif`, or each row has a sign between two names."""
    if document.head and ".sif" in (suffix.lower() for suffix in document.path.suffixes):
        return True
    rows = [row for line in document.head.split("\n")[:200] if len(row := _cells(line)) > 1]
    return bool(rows) and all(len(r) > 2 and r[1] in _SIGNS and r[2][:1].isalpha() for r in rows)


def read(document: Document) -> BeliefGraph:
    graph = PropertyGraph(document)
    for place, line in document.lines():
        if line.startswith("#"):
            continue
        source, *rest = _cells(line)
        if len(rest) == 1:
            raise document.error(
                f"expected a node after the relation in {quoted(line)}. Add it, or get the file "
                "again if it was cut short.",
                place,
            )
        for name in [source, *rest[1:]]:
            if name not in graph.nodes:
                graph.node(name, {}, place)
        for target in rest[1:]:
            graph.edge(source, target, {"relation": rest[0]}, place)
    return graph.build(local=False)


def _cells(line: str) -> list[str]:
    line = line.strip()
    return [cell.strip() for cell in line.split("\t" if "\t" in line else None) if cell.strip()]


FORMAT = Format("Cytoscape's SIF", recognises, read, has_readings=True)
