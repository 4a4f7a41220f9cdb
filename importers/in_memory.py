"""Reads graphs that come from no file: those of NetworkX and py2neo, and single beliefs.

Neither library is imported here.
"""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BeliefGraph, Origin

from .builders.property_graph import PropertyGraph
from .builders.sentence_pairs import sentence_id
from .builders.statement_graph import Statements, kind_of
from .documents.document import Document
from .documents.options import Options
from .extracted.sentences import tidied
from .read import finished, report


def sentence(text: str) -> dict[str, Any]:
    """The belief that a file with this sentence would give."""
    return {"id": sentence_id(tidied(text)), "text": tidied(text)}


def statement(
    terms: tuple[str, str, str], names: dict[str, str], kind: str | None, **more: Any
) -> dict[str, Any]:
    """The belief that a table with this row would give. `more` is as for `Statements.state`."""
    found = Statements(Document(PurePath("a statement"), b""))
    found.names = names
    found.state(terms, kind or kind_of(terms[2]), **more)
    return next(iter(columns.stated_rows(found.build().tables()[0])))


def is_graph(source: object) -> bool:
    return hasattr(source, "is_multigraph") or hasattr(source, "relationships")


def read(source: Any, options: Options) -> BeliefGraph:
    kind = "networkx" if hasattr(source, "is_multigraph") else "py2neo"
    graph = PropertyGraph(document := Document(PurePath(kind), b"", options))
    (_from_networkx if kind == "networkx" else _from_py2neo)(source, graph)
    return in_memory(document, graph.build(local=False))


def naming_field(nodes: list[Any], options: Options) -> str | None:
    """Return the property to use as the id: the user's choice, `id` or `name`, or else None.

    It must have a different value on every node.
    """
    chosen = options.column.get("id")
    for field in [chosen] if chosen else ["id", "name"]:
        values = {str(value).strip() for node in nodes if (value := node.get(field)) is not None}
        if len(values - {""}) == len(nodes):
            options.used_roles.add("id")
            return field
    if chosen:
        raise InputError(
            f"Not each node has a {chosen!r} of its own. Name another property in "
            f"{option(column={'id': 'NAME'})}."
        )
    return None


def in_memory(document: Document, graph: BeliefGraph) -> BeliefGraph:
    """Finish a graph that came from no file. The document's path says what it came from."""
    graph = finished(document, graph, has_readings=True)
    graph.origin = replace(
        graph.origin or Origin(""), name=document.path.name, format=document.path.name
    )
    report([graph])
    return graph


def _from_networkx(source: Any, graph: PropertyGraph) -> None:
    for name, properties in source.nodes(data=True):
        graph.node(name, properties, f"node {name!r}")
    for one, other, properties in source.edges(data=True):
        graph.edge(one, other, properties, f"edge {one!r} to {other!r}", source.is_directed())


def _from_py2neo(source: Any, graph: PropertyGraph) -> None:
    """Add the nodes and edges. If no property can serve as the id, a node's identity does."""
    nodes = sorted(source.nodes, key=lambda node: (node.identity or 0, repr(sorted(node.items()))))
    field = naming_field(nodes, graph.document.options)
    names = {
        node: node[field] if field else f"new {number}" if node.identity is None else node.identity
        for number, node in enumerate(nodes, 1)
    }
    for node, name in names.items():
        properties = {key: value for key, value in node.items() if (key, field) != ("id", "id")}
        labels = sorted(set(node.labels) - {"Belief", "ZONE", "ACCEPTED"})
        graph.node(name, properties | {"labels": labels or None})
    for edge in source.relationships:
        graph.edge(
            names[edge.start_node], names[edge.end_node], {**edge, "relation": type(edge).__name__}
        )
