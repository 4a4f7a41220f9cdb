"""Tells whether a table is wide: whether each row is an entity, and each cell a statement."""

from collections.abc import Sequence

import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import cells
from kg_rz.graph.rules import EVERY, Rules
from kg_rz.graph.signs import Vocabulary
from kg_rz.graph.values.predicates import Predicates
from kg_rz.graph.values.text import is_identifier

from ..builders import headers
from ..documents.document import Document
from ..documents.options import NODES
from . import keys
from .layout import Layout, LayoutError, Row, columns_below, find_layout, plain_layout

#: The topic of `Document.shared` that has an entry once a file of the command has edges.
EDGES = "edges"
#: Headings that show the rows to be beliefs.
_OF_BELIEFS = frozenset(
    """text claim statement belief argument proposition sentence claimtext credibility cred prior
    authority beliefid claimid statementid argumentid""".split()  # noqa: SIM905
)
_LEAST_COLUMNS = 4
NO_HEADER = "records need a header of two columns or more: a key, and what is said of it. Add one."


def could_be_wide(document: Document, usual: Layout | None) -> bool:
    """A quick test, given the `usual` layout: that of beliefs, edges or triples, if one fits."""
    options = document.options
    if options.reading == NODES or (usual and usual.table == "statements" and usual.has_header):
        return options.plain
    if options.records:
        return True
    if options.column.keys() & {"target", "subject", "predicate", "object", "text"}:
        return False
    return usual is None or usual.table != "edges" or options.rules.need_statements


def wide_layout(document: Document, sample: Sequence[Row], usual: Layout | None) -> Layout | None:
    """The table's layout as records, if the user, a rule or its shape says that it holds such."""
    options, wide = document.options, plain_layout(sample)
    if wide is None or options.records:
        return wide
    body = columns_below(sample, wide)
    has_header = _is_header(wide.names, body)
    if usual and not usual.has_header and not has_header:
        return None
    ends = (
        {usual.names[i] for i in usual.roles.values()}
        if usual and usual.table == "edges"
        else set()
    )
    names = [name for name in wide.names if name not in ends]
    if ruled_columns(options.rules, names):
        return wide
    if not has_header or _is_otherwise(wide, body, usual):
        return None
    if usual and usual.table == "beliefs" and _has_repeated_key(document, wide, body):
        return wide
    remembered = options.remembered()
    if (
        remembered.keys
        or ruled_columns(remembered, names)
        or options.rules.same_as
        or EVERY in options.rules.single_valued
    ):
        # Beside edges, a list of ids describes their ends.
        return None if usual and usual.has_header and document.shared(EDGES) else wide
    if usual is None and (_has_repeated_key(document, wide, body) or _has_own_key(wide, body)):
        return wide
    return None


def lists_things(layout: Layout) -> bool:
    """Whether a table that reads as beliefs could as well hold records, since no heading says."""
    names = set(map(headers.key, layout.names))
    is_rated = layout.roles.keys() & {"credibility", "authority"} and len(names) < 5
    return layout.table == "beliefs" and layout.has_header and not (names & _OF_BELIEFS or is_rated)


def ruled_columns(rules: Rules, names: Sequence[str]) -> set[str]:
    """The headings that the rules name."""
    if not rules.need_statements:
        return set()
    known = Predicates(pd.Series([name.strip() for name in names], dtype=TEXT), Rules(exact=True))
    other_names = (name for one in rules.predicates.values() for name in one.get("names", ()))
    given = {*rules.single_valued, *rules.tolerance, *rules.predicates, *other_names} - {EVERY}
    return {heading for name in given for heading in known.named(name) if heading}


def _is_header(names: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Headings are words, which do not recur below."""
    return not any(
        name.strip() in below or cells.is_number(name) or is_identifier(name.strip())
        for name, below in zip(names, body, strict=True)
        if name.strip()
    )


def _is_otherwise(wide: Layout, body: Sequence[Sequence[str]], usual: Layout | None) -> bool:
    """Whether headings or labels show that the rows are beliefs, edges or the nodes of KGX."""
    if usual and usual.has_header and not lists_things(usual):
        return True
    if any("biolink:" in value for column in body for value in column[:1]):
        return True
    vocabulary = Vocabulary()
    is_labelled = (headers.labelled(column, vocabulary) > 0.5 for column in body)
    return headers.names_edges(wide.names) or (len(body) <= _LEAST_COLUMNS and any(is_labelled))


def _has_repeated_key(document: Document, wide: Layout, body: Sequence[Sequence[str]]) -> bool:
    """Whether a column names sources, which each have their own row for the same entities."""
    chosen = headers.chosen_roles(wide.names, document.options.column)
    known = [at for at, name in enumerate(wide.names) if headers.key(name) in headers.SOURCE_NAMES]
    if (source := chosen.get("source", known[0] if known else None)) is None or len(body) < 3:
        return False
    others = [at for at in range(len(body)) if at != source]
    key = chosen.get("id", min(others, key=lambda at: keys.rank(wide.names[at])))
    rows = len(body[key])
    pairs = len(set(zip(body[source], body[key], strict=True)))
    return len(set(body[key])) < pairs and pairs >= keys.NEARLY_ALL * rows


def _has_own_key(wide: Layout, body: Sequence[Sequence[str]]) -> bool:
    """Whether a table of many columns has one whose heading and values make it a key."""
    return len(body) >= _LEAST_COLUMNS and any(
        keys.rank(name) < keys.UNKNOWN and all(values) and 1 < len(values) == len(set(values))
        for name, values in zip(wide.names, body, strict=True)
    )


def layout_of(document: Document, sample: list[Row]) -> Layout:
    """The layout of rows that need no splitting: as records if it holds such, and else as usual."""

    def as_records(usual: Layout | None) -> Layout | None:
        if not could_be_wide(document, usual):
            return None
        if not (found := wide_layout(document, sample, usual)) and document.options.records:
            raise LayoutError(NO_HEADER, sample[0][0])
        return found

    try:
        usual = find_layout(sample, document.options)
    except LayoutError:
        if found := as_records(None):
            return found
        raise
    return as_records(usual) or usual
