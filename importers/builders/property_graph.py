"""Builds a graph from nodes and edges with properties, as graph tools save them.

These formats have no standard field for a sign, so it is told from the properties.
"""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from kg_rz.common.errors import InputError, RowError
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph, Origin
from kg_rz.graph.columns import free_name
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT, Vocabulary, unknown_labels

from ..documents.document import Document
from ..documents.options import NODES, STATEMENTS
from . import headers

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

    def edge(
        self,
        source: Any,
        target: Any,
        properties: Mapping[str, Any],
        place: str | None = None,
        directed: bool = True,
    ) -> None:
        ends = self._id(source, place), self._id(target, place)
        self._edges.append((*ends, _stated(properties), directed))
        self._places["edges"].append(place)

    def build(self, *, local: bool | None = None) -> BeliefGraph:
        """Make the checked graph. `local` says whether the ids mean something only in this file.

        By default they do if all are mere counters, like `n0`, `n1` and `n2`.
        """
        roles = self._roles(list(self.nodes.values()), "text", "credibility", "authority")
        beliefs = [
            {**_renamed(node, roles, ("id",)), "id": name} for name, node in self.nodes.items()
        ]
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
        return graph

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

    def _signed_edges(self) -> tuple[list[dict[str, Any]], list[str | None]]:
        rows = [properties for _, _, properties, _ in self._edges]
        roles = self._roles(rows, "sign", "type", "weight")
        flags = {
            field: _FLAGS[key]
            for field in {f for row in rows for f in row}
            if (key := headers.key(field)) in _FLAGS
        }
        rows = [_renamed(row, roles, ("source", "target")) for row in rows]
        has_signed_weights = any(_is_negative(row.get("weight")) for row in rows)
        given = {(source, target) for source, target, _, _ in self._edges}
        edges, unknown = [], Counter[str | None]()
        places: list[str | None] = []
        for (source, target, _, directed), row, place in zip(
            self._edges, rows, self._places["edges"], strict=True
        ):
            label = row.get("type")
            mapped = None if label is None else self._vocabulary.override(label)
            signs = (
                [mapped]
                if mapped is not None
                else self._signs(row.get("sign")) or self._signs(label)
            )
            signs = signs or _flagged(row, flags)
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
                if sign and not directed and (target, source) not in given:
                    edges.append(edges[-1] | {"source": target, "target": source})
            places += [place] * (len(edges) - len(places))
        if self.document.options.reading != STATEMENTS:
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


def _renamed(row: dict[str, Any], roles: dict[str, str], own: tuple[str, ...]) -> dict[str, Any]:
    """Rename properties to their roles. Another property that has such a name gets a prefix."""
    taken = {
        *own,
        *(
            _ROLES.keys()
            & ({"text", "credibility", "authority"} if "id" in own else {"sign", "type", "weight"})
        ),
    }
    role_of = {field: role for role, field in roles.items()}
    return {role_of.get(field, free_name(field, taken)): value for field, value in row.items()}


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
