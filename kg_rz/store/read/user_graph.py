"""Reads a graph of the user's own from the database, and changes nothing in it."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import asdict, dataclass, field
from operator import itemgetter
from typing import Any, Self

from neo4j import graph, spatial

from kg_rz.common import progress
from kg_rz.common.garbage import uncollected
from kg_rz.graph.identity import Earlier
from kg_rz.graph.statements import SAME_AS
from kg_rz.graph.user_graph import TOOLS, Relationship, UserGraph
from kg_rz.store.driver.database import BATCH, Transaction
from kg_rz.store.driver.values import native

_AS_THEY_ARE, _KEY = {str, int, float, bool}, itemgetter(0)


@dataclass(frozen=True)
class Selection:
    """Which part of the user's graph to mirror, and the options for `reading` it.

    It is stored with the belief graph, so that the mirror can be repeated.
    """

    label: list[str]
    type: list[str]
    query: str | None
    reading: dict[str, Any]
    #: The types of the relationships from a node to its documents, with `/` between them.
    source_path: str | None = None
    #: The known tools that have made the graph.
    tools: list[str] = field(default_factory=list)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def to_json(self) -> str:
        stated = {k: v for k, v in asdict(self).items() if v or k not in ("source_path", "tools")}
        return json.dumps(stated, ensure_ascii=False, default=str)

    @property
    def of_statements(self) -> bool:
        return self.reading.get("reading") in ("statements", "records")


def tools(tx: Transaction) -> list[str]:
    """The known tools that have written into the database."""
    return [name for name, is_there in dict(tx.one("find_tools")).items() if is_there]


def scaffolding(names: Iterable[str]) -> list[str]:
    """The labels of the nodes that these tools keep beside their entities."""
    return [label for name in names for label in TOOLS[name].scaffolding]


def identities(tx: Transaction) -> list[Earlier]:
    return [Earlier(*row) for row in tx.rows("mirror_identities")]


def read(tx: Transaction, selection: Selection, ruled: Collection[str]) -> UserGraph:
    """`ruled` are the predicates that the rules name."""
    found = UserGraph()
    with progress.step("Reading your graph"), uncollected():
        if selection.query:
            _by_query(tx, selection.query, found)
        else:
            _by_kind(tx, selection, ruled, found)
        _add_ends(tx, found)
        if selection.of_statements and (selection.type or selection.query):
            _add_duplicates(tx, found)
        if selection.of_statements:
            known = (TOOLS[name].source_path for name in selection.tools)
            for path in [selection.source_path] if selection.source_path else filter(None, known):
                _add_passages(tx, path.split("/"), found)
    return found


def _by_kind(
    tx: Transaction, selection: Selection, ruled: Collection[str], found: UserGraph
) -> None:
    """A statement about a node with a chosen label may end at a node that has none.

    That is so for a chosen or ruled type, if no relationship of it has such labels at both ends.
    """
    labels, types = selection.label, selection.type
    without = [] if labels or types else scaffolding(selection.tools)
    if labels or not types:
        _add_nodes(tx.pages("mirror_nodes", labels=labels, without=without), found)
    loose = list(types or ruled) if selection.of_statements else []
    rows = tx.pages("mirror_edges", labels=labels, types=types, loose=loose, without=without)
    if labels and loose:
        within = {kind for _, _, target, kind, _ in rows if target in found.nodes}
        rows = [row for row in rows if row[2] in found.nodes or row[3] not in within]
    to_sources = set((selection.source_path or "").split("/")) - set(types)
    found.relationships += _relationships((r for r in rows if r[3] not in to_sources), found)


def _by_query(tx: Transaction, query: str, found: UserGraph) -> None:
    """Read what the user's query returns.

    A row may hold nodes, relationships and paths. Two nodes named `source` and `target` make an
    edge, with the row's other values as its properties. A row of plain values is kept as it is.
    The properties of nodes and relationships are read anew, since the driver garbles some dates.
    """
    nodes: dict[str, None] = {}
    edges: dict[str, tuple[str, str, str]] = {}
    for record in tx.inner.run(query):
        row = dict(record)
        entities = list(_entities(list(row.values())))
        for entity in entities:
            if isinstance(entity, graph.Node):
                nodes[entity.element_id] = None
            else:
                source, target = (end.element_id for end in entity.nodes if end is not None)
                edges[entity.element_id] = source, target, entity.type
        ends = [row.get(end) for end in ("source", "target")]
        if not entities:
            found.rows.append(_properties(row.items(), found))
        elif len(entities) == 2 and all(isinstance(end, graph.Node) for end in ends):
            source, target = (row.pop(end).element_id for end in ("source", "target"))
            found.relationships.append(
                Relationship(None, source, target, _properties(row.items(), found))
            )
    _add_nodes(_for_each(tx, "mirror_ends", nodes), found)
    rows = ((key, *edges[key], own) for key, own in _for_each(tx, "mirror_returned", edges))
    found.relationships += _relationships(rows, found)


def _add_ends(tx: Transaction, found: UserGraph) -> None:
    ends = {end for one in found.relationships for end in (one.source, one.target)}
    _add_nodes(_for_each(tx, "mirror_ends", sorted(ends - found.nodes.keys())), found)
    # A node may have been deleted since its relationship was read.
    if gone := ends - found.nodes.keys():
        found.relationships = [
            r for r in found.relationships if gone.isdisjoint((r.source, r.target))
        ]


def _add_duplicates(tx: Transaction, found: UserGraph) -> None:
    """Add the relationships SAME_AS that lead, step by step, to a node that was found."""
    rows = tx.pages("mirror_edges", labels=[], types=list(SAME_AS), loose=[], without=[])
    known = {one.element for one in found.relationships} if rows else set()
    at = defaultdict(list)
    for row in rows:
        at[row[1]].append(row)
        at[row[2]].append(row)
    reached, added = [node for node in at if node in found.nodes], {}
    for node in reached:
        for row in at.pop(node, ()):
            added[row[0]] = row
            reached += row[1:3]
    if added := {key: row for key, row in added.items() if key not in known}:
        found.relationships += _relationships(added.values(), found)
        _add_ends(tx, found)


def _add_passages(tx: Transaction, path: list[str], found: UserGraph) -> None:
    """The first step leads to a node's passages, and the last to their documents.

    Where the way ends early, the last node that it has reached stands for the document.
    """
    first = list(_for_each(tx, "mirror_step", found.nodes, type=path[0]))
    reached = {passage: {passage: name} for _, passage, name in first}
    for step in path[1:]:
        following: dict[str, dict[str, str]] = defaultdict(dict)
        last = {node for own in reached.values() for node in own}
        for node, other, name in _for_each(tx, "mirror_step", last, type=step):
            following[node][other] = name
        reached = {
            passage: {k: v for node in own for k, v in following.get(node, {}).items()} or own
            for passage, own in reached.items()
        }
    for node, passage, _ in first:
        found.passages.setdefault(node, {})[passage] = list(reached[passage].values())


def _for_each(tx: Transaction, name: str, elements: Iterable[str], **more: Any) -> Iterator[Any]:
    listed = list(elements)
    for start in range(0, len(listed), BATCH):
        yield from tx.one(name, element=listed[start : start + BATCH], **more)["rows"]


def _entities(value: Any) -> list[graph.Node | graph.Relationship]:
    if isinstance(value, graph.Path):
        return [*value.nodes, *value.relationships]
    if isinstance(value, list):
        return [entity for item in value for entity in _entities(item)]
    return [value] if isinstance(value, graph.Node | graph.Relationship) else []


def _add_nodes(rows: Iterable[Any], found: UserGraph) -> None:
    for key, labels, own, marker in rows:
        found.nodes[key] = _properties(own, found) | {"labels": sorted(labels) or None}
        if isinstance(marker, str):
            found.markers[key] = marker


def _relationships(rows: Iterable[Any], found: UserGraph) -> list[Relationship]:
    return [
        Relationship(key, source, target, _properties(own, found) | {"relation": kind})
        for key, source, target, kind, own in rows
    ]


def _properties(pairs: Iterable[Any], found: UserGraph) -> dict[str, Any]:
    """Plain values by their keys, in a fixed order, since Neo4j has none."""
    own = {}
    for pair in sorted(pairs, key=_KEY):
        key, value = pair[0], pair[-1]
        if len(pair) == 1 or isinstance(value, bytes | bytearray):
            found.left_out[key] = None
        else:
            own[key] = value if type(value) in _AS_THEY_ARE else _plain(value)
    return own


def _plain(value: Any) -> Any:
    """A point becomes its well-known text, like `POINT(13.4 52.5)`."""
    if isinstance(value, spatial.Point):
        return f"POINT({' '.join(map(repr, value))})"
    return list(map(_plain, value)) if isinstance(value, list) else native(value)
