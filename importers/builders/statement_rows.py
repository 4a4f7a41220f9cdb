"""Rows of subject, predicate and object: from a table, from KGX, or from a query."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, repeat
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.errors import RowError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.columns import Column, Columns
from kg_rz.graph.statements import TERMS

from ..documents.document import Document
from ..documents.options import NODES
from . import headers
from .property_graph import PropertyGraph
from .qualifiers import qualified
from .statement_graph import THIS_FILE, AnyKey, Statements, kind_of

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
    as_nodes: bool = False,
) -> BeliefGraph:
    """Make a graph of `(place, row)` pairs. `names` has readable names for subjects and objects."""
    listed = list(rows)
    table = columns.of_records([row for _, row in listed]) or dict.fromkeys(
        TERMS, columns.objects([])
    )
    return read_columns(document, table, lambda row: listed[row][0], names, as_nodes)


def read_columns(
    document: Document,
    table: Columns,
    place: Callable[[int], str],
    names: Mapping[str, str] | None = None,
    as_nodes: bool = False,
) -> BeliefGraph:
    """Make a graph of a table with a row for each claim. `place` says where a row is in its file.

    A `credibility` is the statement's own, while a `confidence` is that of the row's source.
    With `as_nodes`, each row is an edge, unless the user asks for statements.
    """
    found = Statements(document)
    found.names = {**document.shared("names"), **(names or {})}
    try:
        terms, more = _checked(document, table)
    except RowError as error:
        raise document.error(error.problem, place(error.row)) from None
    if (empty := pd.isna(terms["object"])).any():
        first = place(int(empty.argmax()))
        document.note(
            f"skipped {counted(int(empty.sum()), 'row')} with no value, first at {first}."
        )
        terms, more = columns.rows(terms, ~empty), columns.rows(more, ~empty)
    if document.options.reading == NODES or (as_nodes and document.options.reading is None):
        return _as_nodes(document, terms, more, found.names, place)

    kinds = cells.each(terms, "object", kind_of, "statements")
    parts = (*(terms[term] for term in TERMS), kinds, terms["negated"])
    keys: list[Any] = list(zip(*(part.tolist() for part in parts), strict=True))
    keys = qualified(document, keys, terms, more)
    found.sources = _by_statement(keys, terms["source"].tolist())
    for row in np.flatnonzero(~np.isnan(terms["confidence"])).tolist():
        stated = found.confidences.setdefault(keys[row], {})
        for source in terms["source"][row] or (THIS_FILE,):
            stated[source] = max(stated.get(source, 0), float(terms["confidence"][row]))
    if more:
        for key, attributes in zip(keys, columns.stated_rows(more), strict=True):
            found.describe(key, attributes)
    return found.build()


def _by_statement(
    keys: list[AnyKey], sources: list[tuple[str, ...]]
) -> dict[AnyKey, tuple[str, ...]]:
    """The distinct sources of each statement, given those of each row."""
    found: dict[AnyKey, Any] = {}
    repeated: dict[AnyKey, list[str]] = {}
    for key, own in zip(keys, sources, strict=True):
        own = own or (THIS_FILE,)
        if (first := found.setdefault(key, own)) is not own or len(own) > 1:
            if (listed := repeated.get(key)) is None:
                repeated[key] = [*first, *own]
            else:
                listed += own
    found.update(zip(repeated, map(tuple, map(dict.fromkeys, repeated.values())), strict=True))
    return found


def _checked(document: Document, table: Columns) -> tuple[Columns, Columns]:
    """The columns that make the statements, cleaned; and all others, which are attributes."""
    table = dict.fromkeys(TERMS, np.full(columns.length(table), None)) | table
    more = dict(table)
    terms = {term: cells.each(table, term, _required, "statements") for term in TERMS[:2]}
    terms["object"] = cells.each(table, "object", cells.text, "statements")
    terms["negated"] = cells.each(table, "negated", _is_negated, "statements")
    for name in terms:
        more.pop(name, None)
    share = "credibility" if "credibility" in table else "confidence"
    shares = (
        cells.each({"confidence": more.pop(share)}, "confidence", _share, "statements")
        if share in more
        else None
    )
    terms["confidence"] = np.full(columns.length(table), np.nan)
    if shares is not None:
        (more if share == "credibility" else terms)[share] = shares.astype(float)
    terms["source"] = _sources(document, more, terms)
    return terms, more


def _as_nodes(
    document: Document,
    terms: Columns,
    more: Columns,
    names: Mapping[str, str],
    place: Callable[[int], str],
) -> BeliefGraph:
    graph = PropertyGraph(document)
    weights = {"weight": more.pop("credibility", terms["confidence"])}
    rows = zip(columns.stated_rows(terms), columns.stated_rows(weights), strict=True)
    others = columns.stated_rows(more) if more else repeat({})
    for number, ((row, weight), attributes) in enumerate(zip(rows, others, strict=False)):
        for name in (row["subject"], row["object"]):
            if name not in graph.nodes:
                graph.mention(name, {"name": names.get(name)}, place(number))
        relation = "not " * row["negated"] + row["predicate"]
        own = {"relation": relation, "sources": list(row["source"]) or None}
        graph.edge(row["subject"], row["object"], weight | attributes | own, place(number))
    return graph.build(local=False)


def in_chosen_reading(found: Statements) -> BeliefGraph:
    """The graph of the statements; or that of their entities, if the user asks for nodes.

    There, a statement about two entities is an edge, and a literal value is a node's property.
    """
    if found.document.options.reading != NODES:
        return found.build()
    graph, values = PropertyGraph(found.document), defaultdict[tuple[str, str], list[str]](list)
    for key, sources in found.sources.items():
        subject, predicate, value, kind, negated = key[:5]
        subject = graph.mention(subject, {"name": found.names.get(subject)})
        if not kind:
            graph.mention(value, {"name": found.names.get(value)})
        relation = "not " * negated + predicate
        if kind:
            values[subject, relation].append(value)
        else:
            own = {"sources": list(filter(None, sources)) or None, "text": found.texts.get(key)}
            graph.edge(subject, value, own | {"relation": relation})
    for (subject, relation), listed in values.items():
        graph.nodes[subject].setdefault(relation, listed[0] if len(listed) == 1 else listed)
    return graph.build(local=False)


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


def _required(value: Any) -> str:
    if (text := cells.text(value)) is None:
        raise ValueError("is empty. Fill it in, or remove the row.")
    return text


def _is_negated(value: Any) -> bool:
    if (word := (cells.text(value) or "").lower()) not in _TRUTH:
        raise ValueError(
            f"value {quoted(value)} is unknown. Write true or false, or leave it empty."
        )
    return _TRUTH[word]


def _sources(document: Document, more: Columns, terms: Columns) -> Column:
    """A tuple of sources for each row: from the best of the columns that can name them."""
    by_key = {headers.key(name): name for name in reversed(more) if name != "source"}
    found = columns.objects([()]).repeat(columns.length(terms))
    if "source" in more:
        found = cells.each({"source": more.pop("source")}, "source", _one_source, "statements")
    for name in (by_key[key] for key in map(headers.key, _KGX_SOURCES) if key in by_key):
        listed = cells.each(more, name, _listed_sources, "statements")
        is_used = listed.astype(bool) & ~found.astype(bool)
        found, more[name] = (
            np.where(is_used, listed, found),
            np.where(is_used, np.array(None), more[name]),
        )
    if found.astype(bool).any():
        return found
    for name in (by_key[key] for key in headers.SOURCE_NAMES if key in by_key):
        document.note(f"took the column {quoted(name)} for the source of each row.")
        return cells.each(more, name, _one_source, "statements")
    return found


def _one_source(value: Any) -> tuple[str, ...]:
    values = value if isinstance(value, list) else [value]
    return tuple(cells.identifier(one) for one in values if cells.text(one))


def _listed_sources(value: Any) -> tuple[str, ...]:
    return _one_source(value.split("|") if isinstance(value, str) else value)


def _share(value: Any) -> float:
    share = np.nan if value is None else cells.number(value)
    if share < 0 or share > 1:
        raise ValueError(f"{share:g} is not between 0 and 1. Write it like 0.8 or 80%.")
    return share
