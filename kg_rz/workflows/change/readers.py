"""Where a draft gets the beliefs and edges that a change touches: from Neo4j, or from memory."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, Protocol

import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.graph import columns
from kg_rz.graph.patch import REASON, Belief, Edge, Edges, Pair
from kg_rz.graph.rules import Rules


class GraphReader(Protocol):
    """Reads chosen beliefs and edges with all their properties. For Neo4j, `Editor` does this."""

    def beliefs(self, ids: Collection[str]) -> dict[str, Belief]:
        """Those of these beliefs that exist."""

    def edges_between(self, pairs: Collection[Pair]) -> Edges:
        """The edges of those of these pairs that have any."""

    def edges_from(self, ids: Collection[str]) -> Edges:
        """The edges that leave these beliefs."""

    def edges_into(self, ids: Collection[str]) -> Edges:
        """The edges that lead to these beliefs."""

    def foreign(self, ids: Collection[str]) -> tuple[str, str] | None:
        """One of these beliefs that has a relationship of the user's own, and its type."""

    def reasoned(self) -> tuple[list[str], list[Pair]]:
        """The beliefs and the pairs that a reasoner has changed."""

    def linked(self) -> list[tuple[Pair, Any]]:
        """The ends of each edge that `link` made, and the hash of the texts that it judged."""

    def declined(self) -> set[str]:
        """The hashes on the edges of `link` that a user has retracted."""

    def rules(self) -> Rules:
        """The rules that the graph remembers."""


class InMemory:
    """Reads the tables behind a result, so that a change can be tried with no database.

    A graph that was pulled has only the properties that confidence depends on. That is enough to
    try a change on it, but not to store one.
    """

    def __init__(self, workings: Workings) -> None:
        self._beliefs, self._edges = workings.beliefs, workings.edges
        self._assertions = workings.assertions

    def beliefs(self, ids: Collection[str]) -> dict[str, Belief]:
        links: dict[str, list[list[Any]]] = defaultdict(list)
        for row in _rows(self._assertions, "id", ids):
            links[row["id"]].append(["source", row["source"], row.get("confidence")])
        rows = _rows(self._beliefs, "id", ids)
        return {row["id"]: Belief(row, links=links[row["id"]]) for row in rows}

    def edges_between(self, pairs: Collection[Pair]) -> Edges:
        leaving = self.edges_from({source for source, _ in pairs})
        return {pair: leaving[pair] for pair in pairs if pair in leaving}

    def edges_from(self, ids: Collection[str]) -> Edges:
        return _by_pair(_rows(self._edges, "source", ids))

    def edges_into(self, ids: Collection[str]) -> Edges:
        return _by_pair(_rows(self._edges, "target", ids))

    def foreign(self, ids: Collection[str]) -> None:
        return None

    def linked(self) -> list[tuple[Pair, Any]]:
        return []

    def declined(self) -> set[str]:
        return set()

    def rules(self) -> Rules:
        return Rules()

    def reasoned(self) -> tuple[list[str], list[Pair]]:
        beliefs = self._beliefs.reindex(columns=["id", "reasoned_credibility"]).dropna()
        edges = self._edges.reindex(columns=["source", "target", "origin", "reasoned_weight"])
        edges = edges[edges["reasoned_weight"].notna() | (edges["origin"] == REASON)]
        return beliefs["id"].tolist(), sorted({*zip(edges["source"], edges["target"], strict=True)})


def _rows(table: pd.DataFrame, column: str, ids: Collection[str]) -> list[dict[str, Any]]:
    if not ids:
        return []
    return list(columns.stated_rows(columns.of_frame(table[table[column].isin(ids)])))


def _by_pair(rows: list[dict[str, Any]]) -> Edges:
    found: Edges = {}
    for row in rows:
        pair = row.pop("source"), row.pop("target")
        found.setdefault(pair, []).append(Edge(row.pop("sign"), row))
    return found
