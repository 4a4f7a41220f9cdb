"""Reads a graph of the user's own from the database, and changes nothing in it."""

import json
from dataclasses import asdict, dataclass
from typing import Any, Self

from neo4j import graph

from kg_rz.common import progress
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import native

_ANNOTATIONS = ("rz_confidence", "rz_zone", "rz_accepted")


@dataclass(frozen=True)
class Selection:
    """Which part of the user's graph to mirror, and the options for `reading` it.

    It is stored with the belief graph, so that the mirror can be repeated.
    """

    label: list[str]
    type: list[str]
    query: str | None
    reading: dict[str, Any]

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False, default=str)


@dataclass(frozen=True)
class Found:
    """What was read: nodes by elementId, edges between them, and query rows that hold neither."""

    nodes: dict[str, dict[str, Any]]
    edges: list[tuple[str, str, dict[str, Any]]]
    rows: list[dict[str, Any]]


def read(tx: Transaction, selection: Selection) -> Found:
    with progress.step("Reading your graph"):
        return _by_query(tx, selection.query) if selection.query else _by_kind(tx, selection)


def _by_kind(tx: Transaction, selection: Selection) -> Found:
    chosen = {"labels": selection.label, "types": selection.type}
    nodes = {key: _node(labels, own) for key, labels, own in tx.rows("mirror_nodes", **chosen)}
    edges = [(a, b, _edge(kind, own)) for a, b, kind, own in tx.rows("mirror_edges", **chosen)]
    if selection.type and not selection.label:
        ends = {end for edge in edges for end in edge[:2]}
        nodes = {key: node for key, node in nodes.items() if key in ends}
    return Found(nodes, edges, [])


def _by_query(tx: Transaction, query: str) -> Found:
    """Read what the user's query returns.

    A row may hold nodes, relationships and paths. Two nodes named `source` and `target` make an
    edge, with the row's other values as its properties. A row of plain values is kept as it is.
    """
    found, relationships = Found({}, [], []), {}
    for record in tx.inner.run(query):
        row = dict(record)
        entities = list(_entities(list(row.values())))
        for entity in entities:
            if isinstance(entity, graph.Node):
                found.nodes[entity.element_id] = _node(entity.labels, entity)
            else:
                relationships[entity.element_id] = entity
        if not entities:
            found.rows.append(native(row))
        elif (
            all(isinstance(row.get(end), graph.Node) for end in ("source", "target"))
            and len(entities) == 2
        ):
            found.edges.append(
                (row.pop("source").element_id, row.pop("target").element_id, native(row))
            )
    for edge in relationships.values():
        source, target = (end.element_id for end in edge.nodes if end is not None)
        found.edges.append((source, target, _edge(edge.type, edge)))
    # A relationship comes without the properties of its nodes, unless the query returns those too.
    if absent := list({end for edge in found.edges for end in edge[:2]} - found.nodes.keys()):
        found.nodes.update(
            {key: _node(labels, own) for key, labels, own in tx.rows("mirror_ends", element=absent)}
        )
    return found


def _entities(value: Any) -> list[graph.Node | graph.Relationship]:
    if isinstance(value, graph.Path):
        return [*value.nodes, *value.relationships]
    if isinstance(value, list):
        return [entity for item in value for entity in _entities(item)]
    return [value] if isinstance(value, graph.Node | graph.Relationship) else []


def _node(labels: Any, properties: Any) -> dict[str, Any]:
    own = {key: native(value) for key, value in properties.items() if key not in _ANNOTATIONS}
    return own | {"labels": sorted(labels) or None}


def _edge(kind: str, properties: Any) -> dict[str, Any]:
    return {**native(properties), "relation": kind}
