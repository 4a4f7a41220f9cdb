"""Builds a graph from nodes and edges with properties, as graph tools save them.

These formats have no standard field for a sign, so it is told from the properties. The beliefs are
either the nodes, or the statements that the edges and the properties of the nodes make.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from kg_rz.common.errors import InputError, RowError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph, Origin
from kg_rz.graph.columns import free_name
from kg_rz.graph.contradictions import suggesting
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT, Vocabulary, unknown_labels
from kg_rz.graph.statements import SAME_AS

from ..documents.document import Document
from ..documents.options import NODES, STATEMENTS
from . import edge_fields, edge_statements, entities, headers, node_properties
from .statement_graph import AnyKey, Statements

#: For each role, the properties that can have it, best first.
_ROLES = {
    "text": "text claim statement label name title preflabel bel content description",
    "credibility": "credibility",
    "authority": "authority",
    "sign": "sign polarity",
    "type": "relation relationship interaction interactiontype predicate effect edgetype "
    "type kind label",
    "weight": "weight strength",
}
#: Boolean properties, and the sign of an edge on which one is true.
_FLAGS = dict.fromkeys(
    ["repress", "inhibit", "inhibition", "isinhibition", "negative"], CONTRADICTION
)
_FLAGS |= dict.fromkeys(["activate", "stimulation", "isstimulation", "positive"], SUPPORT)
_COUNTED_ID = re.compile(r"(n|node)?[_:]*\d+", re.IGNORECASE)


class Stated(NamedTuple):
    """A graph of statements, with the keys of those that each edge and each node has made."""

    graph: BeliefGraph
    #: An edge's place, and a key.
    of_edges: list[tuple[str | None, AnyKey]]
    #: A node's id, a property, and a key.
    of_nodes: list[tuple[str, str, AnyKey]]


class PropertyGraph:
    """Collects nodes and edges. Nodes become beliefs; the option `column` can name the fields."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.nodes: dict[str, dict[str, Any]] = {}
        self._places: dict[str, list[str | None]] = {"beliefs": [], "edges": []}
        self._edges: list[tuple[str, str, dict[str, Any], bool]] = []
        self._repeated: list[str] = []
        self._vocabulary = Vocabulary(document.options.map)

    def node(self, name: Any, properties: Mapping[str, Any], place: str | None = None) -> None:
        """Add a node. If it is there already, only the properties that it lacks are added."""
        if (name := self._id(name, place)) in self.nodes:
            self._repeated.append(name)
        else:
            self._places["beliefs"].append(place)
        self.nodes[name] = _stated(properties) | self.nodes.get(name, {})

    def mention(self, name: Any, properties: Mapping[str, Any], place: str | None = None) -> str:
        """Add a node unless it is there, for files that name it in many rows. Returns its id."""
        if (known := self._id(name, place)) not in self.nodes:
            self.node(known, properties, place)
        return known

    def edge(
        self,
        source: Any,
        target: Any,
        properties: Mapping[str, Any],
        place: str | None = None,
        directed: bool = True,
    ) -> None:
        ends = self._known(source, place), self._known(target, place)
        self._edges.append((*ends, _stated(properties), directed))
        self._places["edges"].append(place)

    def build(self, *, local: bool | None = None) -> BeliefGraph:
        """Make the checked graph. `local` says whether the ids mean something only in this file.

        By default they do if all are mere counters, like `n0`, `n1` and `n2`.
        """
        if self.holds_statements:
            name = self.document.path.name
            if local is None:
                local = all(map(_COUNTED_ID.fullmatch, self._named()))
            marked = (lambda node, label: f"{label} ({name}:{node})".strip()) if local else None
            return self.statements(marked).graph
        return self.of_nodes(local)

    def of_nodes(self, local: bool | None) -> BeliefGraph:
        """Make the graph whose beliefs are the nodes."""
        roles = self._roles(list(self.nodes.values()), "text", "credibility", "authority")
        renamed = _renamed(self.nodes.values(), roles, ("id",))
        beliefs = [node | {"id": name} for name, node in zip(self.nodes, renamed, strict=True)]
        edges, places = self._signed_edges()
        try:
            graph = BeliefGraph(beliefs, edges)
        except RowError as error:
            place = (places if error.table == "edges" else self._places["beliefs"])[error.row]
            raise self.document.error(error.problem, place) from None
        except InputError as error:
            raise self.document.error(str(error)) from None
        if self._repeated:
            times = counted(len(self._repeated), "repeated node")
            self.document.note(f"merged {times}, whose first values count: {some(self._repeated)}.")
        ids = graph.tables()[0]["id"].tolist()
        local = all(map(_COUNTED_ID.fullmatch, ids)) if local is None else local
        graph.origin = Origin("", local_ids=frozenset(ids if local else ()), reading=NODES)
        if self.document.options.reading is None and not any(edge["sign"] for edge in edges):
            self._suggest_statements(edges)
        return graph

    @property
    def tool(self) -> str | None:
        """The tool that has made the graph, if the properties of its edges show that."""
        kinds = {tuple(properties) for _, _, properties, _ in self._edges}
        return min(filter(None, map(edge_fields.tool_of, kinds)), default=None)

    @property
    def holds_statements(self) -> bool:
        reading = self.document.options.reading
        return reading == STATEMENTS or (reading is None and self.tool is not None)

    def statements(
        self,
        marked: Callable[[str, str], str] | None,
        *,
        voter: str | None = None,
        with_properties: bool = True,
    ) -> Stated:
        """Make the graph of statements.

        With `marked` an entity goes by its label, as `entities.by_label` says, and without by its
        id. `voter` is as for `edge_statements.add`. Unless `with_properties`, only those properties
        of nodes are read that the user or a rule names.
        """
        document, found, tool = self.document, Statements(self.document), self.tool
        labels = entities.labels(document, self.nodes)
        rows, places = self._signed_edges(as_statements=True)
        if tool == edge_fields.LIGHTRAG and not (marked and labels):
            names, labels = {name: edge_fields.unquoted(name) for name in self._named()}, {}
        elif marked:
            same = [(row["source"], row["target"]) for row in rows if row.get("type") in SAME_AS]
            names = entities.by_label(document, self._named(), labels, same, marked)
        else:
            names = {name: name for name in self.nodes}
            found.names = document.shared("names")
            found.names.update({name: label.text for name, label in labels.items()})
        try:
            of_edges = list(edge_statements.add(found, rows, names, voter=voter))
            by_default = with_properties and not tool
            of_nodes = list(node_properties.add(found, self.nodes, names, labels, by_default))
        except ValueError as error:
            raise document.error(f"the value {error}") from None
        if not found.sources and self.nodes:
            document.note(
                "has nodes and no edges, so it makes no statements. Its labels name things."
            )
        return Stated(found.build(), list(zip(places, of_edges, strict=True)), of_nodes)

    def _named(self) -> dict[str, None]:
        """All nodes, with those that only edges name."""
        return dict.fromkeys([*self.nodes, *(end for edge in self._edges for end in edge[:2])])

    def _suggest_statements(self, edges: list[dict[str, Any]]) -> None:
        if kinds := Counter(str(edge["type"]) for edge in edges if edge.get("type") is not None):
            kind = max(kinds, key=lambda kind: (suggesting.by_name(kind), kinds[kind]))
            self.document.note(
                "has no edge that supports or contradicts. If its edges and properties are facts, "
                f"say which can have only one value, as in {option(single_valued=kind)}."
            )

    def _known(self, name: Any, place: str | None) -> str:
        return name if type(name) is str and name in self.nodes else self._id(name, place)

    def _id(self, name: Any, place: str | None) -> str:
        try:
            return cells.identifier(name)
        except ValueError as error:
            raise self.document.error(f"the id of a node {error}", place) from None

    def _roles(self, rows: list[dict[str, Any]], *roles: str) -> dict[str, str]:
        """Return the property that has each role. For `type`, prefer one with known labels."""
        options = self.document.options
        fields = list(dict.fromkeys(field for row in rows for field in row))
        nested = {
            field for row in rows for field, value in row.items() if isinstance(value, list | dict)
        }
        by_key = {headers.key(field): field for field in reversed(fields) if field not in nested}
        # An `authority` beside a `hub` is a score of the HITS algorithm, and not our role. Nor does
        # a property have either role if its values are not numbers.
        for role in by_key.keys() & {"credibility", "authority"} - options.column.keys():
            values = (row[by_key[role]] for row in rows if by_key[role] in row)
            if (role == "authority" and "hub" in by_key) or not all(map(cells.is_number, values)):
                del by_key[role]
        found = {}
        for role in roles:
            if (
                chosen := headers.key(options.column.get(role, ""))
            ) in by_key and role in options.column:
                found[role] = by_key[chosen]
                options.used_roles.add(role)
            elif offers := [by_key[name] for name in _ROLES[role].split() if name in by_key]:
                known = (
                    f
                    for f in offers
                    if role == "type" and any(self._signs(v) for v in {r.get(f) for r in rows})
                )
                found[role] = next(known, offers[0])
        return found

    def _signs(self, label: Any) -> list[int]:
        """Return the signs that a label means: none if unknown, and two for `activate|inhibit`."""
        if label is None:
            return []
        if (sign := self._vocabulary.sign(label)) is not None:
            return [sign]
        parts = {self._vocabulary.sign(part) for part in str(label).split("|")}
        return [sign for sign in (SUPPORT, CONTRADICTION) if sign in parts]

    def _labelled(self, label: Any, sign: Any) -> list[int]:
        """Return the signs of an edge: by the user's map, or else by its sign or its label."""
        mapped = None if label is None else self._vocabulary.override(label)
        return [mapped] if mapped is not None else self._signs(sign) or self._signs(label)

    def _signed_edges(
        self, as_statements: bool = False
    ) -> tuple[list[dict[str, Any]], list[str | None]]:
        rows = [properties for _, _, properties, _ in self._edges]
        roles = self._roles(rows, "sign", "type", "weight")
        flags = {
            field: _FLAGS[key]
            for field in {f for row in rows for f in row}
            if (key := headers.key(field)) in _FLAGS
        }
        rows = list(_renamed(rows, roles, ("source", "target")))
        has_signed_weights = any(_is_negative(row.get("weight")) for row in rows)
        given = {(source, target) for source, target, _, _ in self._edges}
        labelled = lru_cache(maxsize=None, typed=True)(self._labelled)
        is_one_way = not (as_statements and self.document.options.undirected)
        edges, unknown = [], Counter[str | None]()
        places: list[str | None] = []
        for (source, target, _, directed), row, place in zip(
            self._edges, rows, self._places["edges"], strict=True
        ):
            label = row.get("type")
            signs = labelled(label, row.get("sign")) or (_flagged(row, flags) if flags else [])
            if not signs and has_signed_weights and "weight" in row:
                signs = [CONTRADICTION if _is_negative(row["weight"]) else SUPPORT]
            if not signs:
                label = row.setdefault("type", row.get("sign"))
                unknown[None if label is None else str(label)] += (
                    self._vocabulary.every_other is None
                )
                signs = [self._vocabulary.every_other or NEUTRAL]
            for sign in signs:
                edges.append(row | {"source": source, "target": target, "sign": sign})
                if sign and not (directed and is_one_way) and (target, source) not in given:
                    edges.append(edges[-1] | {"source": target, "target": source})
            places += [place] * (len(edges) - len(places))
        if not as_statements:
            for note in unknown_labels(+unknown):
                self.document.note(note)
        return edges, places


def typed(text: str, kind: str | None, document: Document, place: str) -> Any:
    """Convert a text to the type `kind` that the file declares for it. Blank text gives None."""
    kind = (kind or "").lower()
    try:
        if not text.strip():
            return None
        if kind in ("int", "integer", "long", "short", "byte"):
            return int(text) if text.strip().lstrip("+-").isdecimal() else float(text)
        if kind in ("float", "double"):
            return float(text)
    except ValueError:
        problem = f"expected a number of the type {kind}, and found {quoted(text)}. Correct it."
        raise document.error(problem, place) from None
    return text.strip().lower() in ("true", "1") if kind == "boolean" else text.strip()


def _stated(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {str(key): value for key, value in properties.items() if value is not None}


def _renamed(
    rows: Iterable[dict[str, Any]], roles: dict[str, str], own: tuple[str, ...]
) -> Iterator[dict[str, Any]]:
    """Rename properties to their roles. Another property that has such a name gets a prefix."""
    taken = {
        *own,
        *(("text", "credibility", "authority") if "id" in own else ("sign", "type", "weight")),
    }
    role_of = {field: role for role, field in roles.items()}
    names = cache(lambda fields: [role_of.get(f) or free_name(f, taken) for f in fields])
    return (dict(zip(names(tuple(row)), row.values(), strict=True)) for row in rows)


def _flagged(row: dict[str, Any], flags: dict[str, int]) -> list[int]:
    """Return the signs that an edge's boolean properties give it.

    If the file has flags of only one sign, false means the other: `repress=false` is a support.
    """
    states = {
        sign: str(row[field]).lower() in ("true", "1", "yes")
        for field, sign in flags.items()
        if field in row
    }
    if len(set(flags.values())) == 1:
        return [sign if is_set else -sign for sign, is_set in states.items()]
    return sorted(sign for sign, is_set in states.items() if is_set)


def _is_negative(weight: Any) -> bool:
    return weight is not None and cells.is_number(weight) and cells.number(weight, ",") < 0
