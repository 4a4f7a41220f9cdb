"""Reads graphs that come from no file: NetworkX, py2neo, and a user's own graph in Neo4j.

Neither library is imported here.
"""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.graph.belief_graph import BeliefGraph, Origin
from kg_rz.graph.statements import TERMS

from .builders.property_graph import PropertyGraph
from .builders.statement_rows import read_rows
from .documents.document import Document
from .documents.options import Options
from .read import finished, report


def is_graph(source: object) -> bool:
    return hasattr(source, "is_multigraph") or hasattr(source, "relationships")


def read(source: Any, options: Options) -> BeliefGraph:
    kind = "networkx" if hasattr(source, "is_multigraph") else "py2neo"
    graph = PropertyGraph(document := Document(PurePath(kind), b"", options))
    (_from_networkx if kind == "networkx" else _from_py2neo)(source, graph)
    return in_memory(document, graph.build(local=False))


def of_database(
    nodes: dict[str, dict[str, Any]],
    edges: list[tuple[str, str, dict[str, Any]]],
    rows: list[dict[str, Any]],
    options: Options,
) -> BeliefGraph:
    """Make a graph of what `mirror` read from Neo4j. `_naming_field` decides the ids."""
    graph = PropertyGraph(document := Document(PurePath("mirror"), b"", options))
    numbered = [(f"row {number}", row) for number, row in enumerate(rows, 1)]
    if rows and set(TERMS) <= rows[0].keys():
        return in_memory(document, read_rows(document, numbered))
    field = _naming_field(list(nodes.values()), options)
    names = {key: node[field] if field else key for key, node in nodes.items()}
    for key, node in sorted(nodes.items()):
        graph.node(
            names[key],
            {k: v for k, v in node.items() if (k, field) != ("id", "id")} | {"mirror_of": key},
        )
    for source, target, properties in edges:
        graph.edge(names[source], names[target], properties)
    for place, row in numbered:
        if not {"source", "target"} <= row.keys():
            raise document.error(
                "expected nodes, relationships or paths, or the columns source and target, or "
                "subject, predicate and object. Name them with AS.",
                place,
            )
        graph.edge(row.pop("source"), row.pop("target"), row, place)
    return in_memory(document, graph.build(local=False))


def _naming_field(nodes: list[Any], options: Options) -> str | None:
    """Return the property to use as the id: the user's choice, `id` or `name`, or else None.

    It must have a different value on every node.
    """
    chosen = options.column.get("id")
    for field in [chosen] if chosen else ["id", "name"]:
        if len({str(value) for node in nodes if (value := node.get(field)) is not None}) == len(
            nodes
        ):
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
    field = _naming_field(nodes, graph.document.options)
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
