"""Reads the beliefs and edges that a change touches, and writes the change's patch."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd

from kg_rz.graph.memos import REMEMBERED_BY
from kg_rz.graph.patch import LINK, REASON, Belief, Edge, Edges, Pair, Patch, differences, differing
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import CONFIRMED
from kg_rz.store.driver import times
from kg_rz.store.driver.cypher_files import SIGNS
from kg_rz.store.driver.database import BATCH, Transaction
from kg_rz.store.read.head import Head
from kg_rz.store.read.pull import RESULT_KEYS, Keys
from kg_rz.store.write import links
from kg_rz.store.write.results import RESULT_COLUMNS

_OUR_LABELS = {"Belief", "ZONE", "ACCEPTED"}


class Editor:
    """Reads what a change needs and writes its patch, both in one transaction.

    Edges are written by the elementId that was read, which Neo4j keeps stable only that long.
    """

    def __init__(self, tx: Transaction, keys: Keys) -> None:
        self.tx, self.keys = tx, keys
        self._edges: Edges = {}
        self._elements: dict[Pair, list[str]] = {}

    def beliefs(self, ids: Collection[str]) -> dict[str, Belief]:
        """Those of these beliefs that exist."""
        return {
            row["id"]: Belief(
                _kept(row["properties"], "graph", *RESULT_KEYS),
                sorted(set(row["labels"]) - _OUR_LABELS),
                sorted(row["links"], key=repr),
            )
            for row in self._about("read_beliefs", ids)
        }

    def edges_between(self, pairs: Collection[Pair]) -> Edges:
        ends = {
            end: self.keys.stored([pair[place] for pair in pairs])
            for place, end in enumerate(("source", "target"))
        }
        return self._by_pair(self.tx.rows("read_edges_between", **ends) if pairs else [])

    def edges_from(self, ids: Collection[str]) -> Edges:
        return self._by_pair(self._about("read_edges_from", ids))

    def edges_into(self, ids: Collection[str]) -> Edges:
        return self._by_pair(self._about("read_edges_into", ids))

    def foreign(self, ids: Collection[str]) -> tuple[str, str] | None:
        """One of these beliefs that has a relationship of the user's own, and its type."""
        return next(((row["id"], row["type"]) for row in self._about("read_foreign", ids)), None)

    def reasoned(self) -> tuple[list[str], list[Pair]]:
        """The beliefs that a reasoner has changed, and the pairs whose edges it made or changed."""
        rows = self.tx.rows("read_reasoned", origin=REASON)
        pairs = {(row["id"], target) for row in rows for target in row["targets"]}
        return [row["id"] for row in rows if row["itself"]], sorted(pairs)

    def linked(self) -> list[tuple[Pair, Any]]:
        """The ends of each edge that `link` made, and the hash of the texts that it judged."""
        return [((a, b), judged) for a, b, judged in self.tx.rows("read_linked", origin=LINK)]

    def declined(self) -> set[str]:
        """The hashes on the edges of `link` that a user has retracted."""
        return set(self.tx.one("pull_declined")["judged"])

    def rules(self) -> Rules:
        """The rules that the graph remembers."""
        return Rules.from_json(Head.read(self.tx).properties.get("rules"))

    def write(self, patch: Patch, annotated: bool) -> None:
        """Write a patch. The edges of its pairs must have been read through this editor."""
        steps = patch.beliefs.items()
        self._create({name: new for name, (old, new) in steps if new and not old})
        revised = {
            name: times.storable({key: new.properties.get(key) for key in differing(old, new)})
            for name, (old, new) in steps
            if old and new
        }
        columns = {"id": self.keys.stored(revised), "changes": list(revised.values())}
        self.tx.write("update_beliefs", columns)
        self._relink(patch)
        self._write_edges(patch)
        self._restore_times(patch)
        if gone := {name: old for name, (old, new) in steps if old and not new}:
            self.tx.rows("erase_beliefs", id=self.keys.stored(gone))
            # What only the user gave may have brought entities and sources with it.
            own = (b for b in gone.values() if b.properties.keys() & {CONFIRMED, REMEMBERED_BY})
            self._prune([link for belief in own for link in belief.links])
            if annotated:
                mirrored = [belief.properties.get("mirror_of") for belief in gone.values()]
                self.tx.rows("unannotate_nodes", element=mirrored)
        if ratings := {name: step.after for name, step in patch.ratings.items()}:
            self.tx.write("merge_sources", {"id": list(ratings)})
            links.rate_sources(self.tx, ratings)

    def _relink(self, patch: Patch) -> None:
        """Give the beliefs that stay the sources that they have gained, and take those lost."""
        steps = [(old, new) for old, new in patch.beliefs.values() if old and new]
        self._link([[b.properties["id"], *link] for a, b in steps for link in b.links_beyond(a)])
        if lost := [[a.properties["id"], *link] for a, b in steps for link in a.links_beyond(b)]:
            ids, roles, anchors, _ = map(list, zip(*lost, strict=True))
            self.tx.rows("unlink", id=ids, role=roles, anchor=anchors)
            self._prune([row[1:] for row in lost])

    def _link(self, rows: list[list[Any]]) -> None:
        if rows:
            joined = pd.DataFrame(rows, columns=["id", "role", "anchor", "name"], dtype=object)
            links.name_entities(joined[joined["role"] != "source"], self.tx)
            links.create(joined.assign(confidence=joined["name"]), self.tx)

    def _prune(self, former: list[list[Any]]) -> None:
        """Delete the sources and entities of these links, if nothing else holds them."""
        for query, is_source in (("prune_sources", True), ("prune_entities", False)):
            if anchors := {link[1] for link in former if (link[0] == "source") == is_source}:
                self.tx.rows(query, id=list(anchors))

    def _restore_times(self, patch: Patch) -> None:
        beliefs = [
            n for n, (_, new) in patch.beliefs.items() if new and times.are_among(new.properties)
        ]
        self._about("retype_beliefs", beliefs)
        edges = ((pair, edge) for pair, step in patch.edges.items() for edge in step.after)
        self._about("retype_edges", {pair[0] for pair, e in edges if times.are_among(e.properties)})

    def _create(self, beliefs: dict[str, Belief]) -> None:
        self.keys.admit(belief.properties["id"] for belief in beliefs.values())
        more = [times.storable(belief.properties) for belief in beliefs.values()]
        no_results: dict[str, list[Any]] = {name: [] for name in RESULT_COLUMNS}
        self.tx.write(
            "create_beliefs", {"id": self.keys.stored(beliefs), "more": more} | no_results
        )
        labels = {name: belief.labels for name, belief in beliefs.items() if belief.labels}
        columns = {"id": self.keys.stored(labels), "labels": list(labels.values())}
        self.tx.write("label_beliefs", columns)
        self._link([[b.properties["id"], *link] for b in beliefs.values() for link in b.links])

    def _write_edges(self, patch: Patch) -> None:
        removed, rewritten = [], {}
        created: dict[int, list[tuple[Pair, Edge]]] = defaultdict(list)
        for pair, step in patch.edges.items():
            for place, edge in differences(self._edges.get(pair, []), step.after):
                if place is None:
                    assert edge
                    created[edge.sign].append((pair, edge))
                elif edge is None:
                    removed.append(self._elements[pair][place])
                else:
                    rewritten[self._elements[pair][place]] = times.storable(edge.properties)
        self.tx.write("remove_edges", {"element": removed})
        self.tx.write(
            "rewrite_edges", {"element": list(rewritten), "properties": list(rewritten.values())}
        )
        for sign, edges in created.items():
            for start in range(0, len(edges), BATCH):
                self._create_edges(sign, edges[start : start + BATCH])

    def _create_edges(self, sign: int, edges: list[tuple[Pair, Edge]]) -> None:
        place: dict[str, int] = {}
        ends = [place.setdefault(end, len(place)) for pair, _ in edges for end in pair]
        more = [times.storable(edge.properties) for _, edge in edges]
        values = {"id": self.keys.stored(place), "source": ends[::2], "target": ends[1::2]}
        (row,) = self.tx.rows("create_edges", sign, weight=[], origin=[], more=more, **values)
        self.tx.expect(len(edges), "create_edges", row["written"])

    def _about(self, query: str, ids: Collection[str]) -> list[Any]:
        return self.tx.rows(query, id=self.keys.stored(ids)) if ids else []

    def _by_pair(self, rows: Iterable[Any]) -> Edges:
        """Group edge rows by pair, and keep their elementIds. An edge read twice counts once."""
        found: dict[Pair, dict[str, Edge]] = defaultdict(dict)
        for source, target, kind, element, properties in rows:
            found[source, target][element] = Edge(SIGNS[kind], _kept(properties))
        for pair, edges in found.items():
            self._elements[pair] = sorted(edges, key=lambda element: edges[element].key)
            self._edges[pair] = [edges[element] for element in self._elements[pair]]
        return {pair: self._edges[pair] for pair in found}


def _kept(exact: list[list[Any]], *without: str) -> dict[str, Any]:
    return times.as_json(entry for entry in exact if entry[0] not in without)
