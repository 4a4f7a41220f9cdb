"""What is exported: plain rows that hold only what is stated."""

import json
import math
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS, BeliefGraph
from kg_rz.graph.columns import stated_rows
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT
from kg_rz.graph.statements import ASSERTED_BY, CONFIRMED, DERIVED, HIGHEST_CONFIDENCE, ITEM_RESULTS

Row = dict[str, Any]
RESULTS = ("confidence", "status", "accepted", "zone", "side", "dispute")
WORDS = {SUPPORT: "supports", CONTRADICTION: "contradicts", NEUTRAL: "relates to"}
#: These only mean something in the graph that they come from.
_PRIVATE = {
    *(
        "graph",
        "origin",
        "shocked_origin",
        "mirror_of",
        "mirror_print",
        "sourced_credibility",
        HIGHEST_CONFIDENCE,
    ),
    *(f"{when}reasoned_{name}" for when in ("", "un") for name in ("credibility", "weight")),
    *DERIVED,
    CONFIRMED,
    *ITEM_RESULTS,
}


@dataclass(frozen=True)
class Content:
    """The beliefs and edges to export. Every edge has both of its ends among the beliefs."""

    graph: str
    beliefs: list[Row]
    edges: list[Row]

    @classmethod
    def of(cls, graph: str, beliefs: list[Row], edges: list[Row]) -> Self:
        """Sort stored rows, and drop their internal properties.

        A credibility that came from sources is exported as if it were stated, so that a part of a
        graph keeps its priors.
        """
        for row in beliefs:
            row["credibility"] = row.get("sourced_credibility", row.get("credibility"))
            row[ASSERTED_BY] = row[ASSERTED_BY] or None
        rows = [_plain(row, (*BELIEF_COLUMNS, *RESULTS)) for row in beliefs]
        joined = [_plain(row, EDGE_COLUMNS) for row in edges]
        joined.sort(key=lambda row: (row["source"], row["target"], -row["sign"], row["weight"]))
        return cls(graph, sorted(rows, key=lambda row: row["id"]), joined)

    @classmethod
    def whole(cls, graph: BeliefGraph) -> Self:
        """All that a graph states, in its own order, with nothing left out or changed."""
        beliefs, edges = (list(stated_rows(table)) for table in graph.tables())
        return cls("", beliefs, edges)


def fields(rows: list[Row], first: tuple[str, ...] = ()) -> list[str]:
    """The names that any row has."""
    return list(dict.fromkeys([*first, *(name for row in rows for name in row)]))


def flat(value: Any) -> str:
    """A value for a format that has only text, where a list is written as JSON."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _plain(row: Row, first: tuple[str, ...]) -> Row:
    names = [*first, *sorted(row.keys() - {*first, *_PRIVATE})]
    return {name: _value(row[name]) for name in names if row.get(name) is not None}


def _value(value: Any) -> Any:
    if isinstance(value, list):
        return [_value(item) for item in value]
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return value.hex() if isinstance(value, bytes) else str(value)
