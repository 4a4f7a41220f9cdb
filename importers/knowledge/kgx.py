"""Statements as JSON objects, like KGX's. KGX's TSV is read by the reader of tables."""

from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import TERMS

from ..builders.property_graph import PropertyGraph
from ..builders.statement_rows import names_only, read_rows
from ..documents.document import Document, Format


def recognises(document: Document) -> bool:
    edges = document.top.get("edges")
    first = edges[0] if isinstance(edges, list) and edges else document.first_record()
    if not isinstance(first, dict):
        return False
    is_plain = all(term in first and not isinstance(first[term], list | dict) for term in TERMS)
    return is_plain or _is_node(first)


def _is_node(fields: dict[str, Any]) -> bool:
    return "id" in fields and "subject" not in fields and "biolink:" in str(fields.get("category"))


def read(document: Document) -> BeliefGraph:
    edges, names = document.records(), {}
    if _is_node(document.first_record()):
        if names_only(document, ((node.place, node.fields) for node in edges)):
            return read_rows(document, [])
        graph = PropertyGraph(document)
        for node in edges:
            graph.node(node.required("id"), node.others("id"), node.place)
        return graph.build(local=False)
    if "edges" in document.top:
        root = document.root()
        edges = root.children("edges")
        names = {
            node.required("id"): name
            for node in root.children("nodes")
            if (name := node.text("name"))
        }
    return read_rows(document, ((edge.place, edge.others()) for edge in edges), names)


FORMAT = Format(
    "KGX as JSON or JSON Lines, and other objects with a subject, predicate and object",
    recognises,
    read,
    specificity=2,
    has_readings=True,
)
