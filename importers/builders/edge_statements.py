"""Reads the edges of a graph as statements about their two ends."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

from ..documents.document import Document
from . import edge_fields
from .edge_fields import EdgeFields
from .statement_graph import AnyKey, Statements

_SIGN_WORDS = {SUPPORT: "supports", CONTRADICTION: "contradicts", NEUTRAL: "relates to"}
_OWN = ("source", "target", "sign", "type")


def from_edges(document: Document, graph: BeliefGraph) -> BeliefGraph:
    """Read each edge of a graph, such as one from a table of edges, as a statement."""
    (beliefs, edges), found = graph.tables(), Statements(document)
    labels = {name: text for name, text in zip(beliefs["id"], beliefs["text"], strict=True) if text}
    document.shared("names").update(labels)
    found.names = document.shared("names")
    list(add(found, columns.stated_rows(edges), {}, can_choose=False))
    return found.build()


def add(
    found: Statements,
    rows: Iterable[dict[str, Any]],
    entities: Mapping[str, str],
    *,
    can_choose: bool = True,
    voter: str | None = None,
) -> Iterator[AnyKey]:
    """Add a statement for each edge, and yield its key.

    A row has `source`, `target`, `sign`, perhaps `type`, and other properties. `entities` renames
    the ends. With a `voter`, the second of two equal edges that name no source comes from the
    source `voter 2`, and so counts again. `can_choose` is as for `EdgeFields`.
    """
    meanings: dict[tuple[str, ...], EdgeFields] = {}
    repeats = Counter[tuple[Any, ...]]()
    for row in rows:
        more = {
            k: v for k, v in row.items() if k not in _OWN and not edge_fields.is_embedding(k, v)
        }
        if (fields := tuple(more)) not in meanings:
            meanings[fields] = EdgeFields(found.document, fields, can_choose)
        sign, label = row["sign"], cells.text(row.get("type"))
        # A label like `activate|inhibit` gives an edge of each sign, and so two statements.
        predicate = _SIGN_WORDS[sign] if label is None or (sign and "|" in label) else label
        ends = (
            entities.get(row["source"], row["source"]),
            entities.get(row["target"], row["target"]),
        )
        terms, said = meanings[fields].take(ends, predicate, more)
        if voter and not said.get("sources"):
            repeats[same := (terms, said.get("period"), said.get("negated"))] += 1
            said["sources"] = [f"{voter} {repeats[same]}"] * (repeats[same] > 1)
        if isinstance(weight := more.get("weight"), int | float):
            more["weight"] = None if abs(weight) == 1 else abs(float(weight))
        if sign:
            more["polarity"] = sign
        yield found.state(terms, **said, more=more)
