"""Converts tables of beliefs and edges to NetworkX and py2neo, which are optional libraries."""

from importlib import import_module
from typing import Any

from kg_rz.common.errors import KgRzError
from kg_rz.graph.columns import Columns, stated_rows
from kg_rz.graph.signs import EDGE_TYPES


def to_networkx(beliefs: Columns, edges: Columns) -> Any:
    graph = _library("networkx").MultiDiGraph()
    graph.add_nodes_from((row.pop("id"), row) for row in stated_rows(beliefs))
    graph.add_edges_from(
        (row.pop("source"), row.pop("target"), None, row) for row in stated_rows(edges)
    )
    return graph


def to_py2neo(beliefs: Columns, edges: Columns) -> Any:
    py2neo = _library("py2neo")
    nodes = {row["id"]: py2neo.Node("Belief", **row) for row in stated_rows(beliefs)}
    # py2neo treats parallel relationships of one type as the same one, so sum their weights.
    joined: dict[tuple[str, int, str], dict[str, Any]] = {}
    for row in stated_rows(edges):
        known = joined.setdefault((row.pop("source"), row.pop("sign"), row.pop("target")), row)
        known["weight"] += row["weight"] * (known is not row)
    relationships = [
        py2neo.Relationship(nodes[source], EDGE_TYPES[sign], nodes[target], **row)
        for (source, sign, target), row in joined.items()
    ]
    return py2neo.Subgraph(nodes.values(), relationships)


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise KgRzError(f"This needs {name}. Install it with `pip install {name}`.") from None
