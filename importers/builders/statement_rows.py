"""Rows of subject, predicate and object: from a table, from KGX, or from a query."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import pandas as pd

from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import TERMS

from ..documents.document import Document
from ..documents.options import NODES
from . import headers
from .property_graph import PropertyGraph
from .statement_graph import Statements

#: KGX's fields for who knows a statement first-hand, and then those for who passed it on.
_KGX_SOURCES = (
    "primary_knowledge_source",
    "knowledge_source",
    "provided_by",
    "aggregator_knowledge_source",
)
_TRUTH = dict.fromkeys(["true", "yes", "y", "t", "1", "not"], True)
_TRUTH |= dict.fromkeys(["false", "no", "n", "f", "0", "none", "null", ""], False)


def read_rows(
    document: Document,
    rows: Iterable[tuple[str, dict[str, Any]]],
    names: Mapping[str, str] | None = None,
) -> BeliefGraph:
    """Make a graph of `(place, row)` pairs. `names` has readable names for subjects and objects."""
    found, graph = Statements(document), PropertyGraph(document)
    found.names = {**document.shared("names"), **(names or {})}
    as_nodes = document.options.reading == NODES
    for place, row in rows:
        try:
            subject, predicate, value = (_term(row, term) for term in TERMS)
            negated = _is_negated(row.pop("negated", None))
            sources = _sources(row)
            credibility = _credibility(row.pop("credibility", None))
        except ValueError as error:
            raise document.error(str(error), place) from None
        if not as_nodes:
            row["credibility"] = credibility
            found.add_plain(subject, predicate, value, sources, row, negated)
            continue
        for name in (subject, value):
            if name not in graph.nodes:
                graph.node(name, {"name": found.names.get(name)}, place)
        own = {"relation": "not " * negated + predicate, "sources": sources or None}
        graph.edge(subject, value, {"weight": credibility} | row | own, place)
    return graph.build(local=False) if as_nodes else found.build()


def names_only(document: Document, rows: Iterable[tuple[str, dict[str, Any]]]) -> bool:
    """Whether the rows are a KGX list of nodes. If so, share their names with the other files."""
    rows = iter(rows)
    first = next(rows, ("", {}))
    is_kgx = "id" in first[1] and "biolink:" in str(first[1].get("category"))
    if not is_kgx or document.options.reading == NODES:
        return False
    named = ((row.get("id"), row.get("text") or row.get("name")) for _, row in chain([first], rows))
    document.shared("names").update(
        {str(key).strip(): str(name).strip() for key, name in named if name}
    )
    document.note(
        f"lists the nodes of KGX, which only name things. {option(reading='nodes')} makes them "
        "beliefs."
    )
    return True


def _term(row: dict[str, Any], term: str) -> str:
    if (text := cells.text(row.pop(term, None))) is None:
        raise ValueError(f"the {term} is empty. Fill it in, or remove the row.")
    return text


def _is_negated(value: Any) -> bool:
    if (word := (cells.text(value) or "").lower()) not in _TRUTH:
        raise ValueError(f"negated is {quoted(value)}. Write true or false, or leave it empty.")
    return _TRUTH[word]


def _sources(row: dict[str, Any]) -> list[str]:
    if source := cells.text(row.pop("source", None)):
        return [cells.identifier(source)]
    present = {headers.key(name): name for name in row if row[name]}
    for key in map(headers.key, _KGX_SOURCES):
        if key in present:
            given = row.pop(present[key])
            listed = given if isinstance(given, list) else str(given).split("|")
            return [cells.identifier(source) for source in listed if cells.text(source)]
    return []


def _credibility(value: Any) -> float | None:
    if pd.isna(value) is True or pd.isna(share := cells.number(value)):
        return None
    if not 0 <= share <= 1:
        raise ValueError(
            f"the confidence {share:g} is not between 0 and 1. Write it like 0.8 or 80%."
        )
    return share
