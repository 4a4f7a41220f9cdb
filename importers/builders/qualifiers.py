"""Finds the columns that say in which unit a statement's value is, and when it holds."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted, some
from kg_rz.graph import cells
from kg_rz.graph.columns import Column, Columns
from kg_rz.graph.statements import PERIOD
from kg_rz.graph.values import markers

from ..documents.document import Document
from . import headers

#: For each role, the headings that have it wherever they stand, best first.
SURE_NAMES = {
    "valid_from": "validfrom validsince validat validstart effectivefrom",
    "valid_to": "validto validuntil validtill invalidat validend effectiveto",
    "period": "asof asofdate pointintime",
}
#: Beside a subject, a predicate and an object, these can hardly mean anything else either.
_IN_TRIPLES = {
    "valid_from": "from since start startdate starttime startyear begin fromdate fromyear",
    "valid_to": "to until end enddate endtime endyear todate toyear",
    "period": "year period fiscalyear season quarter month",
    "unit": "unit units uom unitofmeasure currency",
}
#: These may as well say when a row was recorded.
DOUBTFUL_PERIODS = ("date", "day", "time", "timestamp", "datetime")
# A doubtful column is a period if it tells apart the values for this share of a source's items.
_OFTEN = 0.2


def names_of(role: str) -> str:
    """All names of the column for a role, beside a subject, a predicate and an object."""
    return f"{SURE_NAMES.get(role, '')} {_IN_TRIPLES[role]}"


def find(document: Document, names: Iterable[str], role: str, known: str) -> str | None:
    """The column for a role: the one that the user names, or else the first of the `known`."""
    by_key = {headers.key(name): name for name in names}
    if (chosen := document.options.column.get(role)) is None:
        return next((by_key[key] for key in known.split() if key in by_key), None)
    if found := by_key.get(headers.key(chosen)) or by_key.get(f"column{chosen}"):
        document.options.used_roles.add(role)
    return found


def qualified(document: Document, keys: list[Any], terms: Columns, more: Columns) -> list[Any]:
    """The rows' keys, each with its unit and its period if it has any.

    Columns named `valid_from` and `valid_to` are taken out of the attributes `more`.
    """
    named = {role: find(document, more, role, names_of(role)) for role in _IN_TRIPLES}
    if not any(named[role] for role in SURE_NAMES):
        named["period"] = _telling_date(document, terms, more)
    if not any(named.values()):
        _note_unused(document, keys, terms, more)
        return keys
    nothing = np.full(len(keys), None)
    unit, start, end, point = (
        _plain(more[name]) if (name := named[role]) else nothing
        for role in ("unit", *PERIOD, "period")
    )
    is_point = pd.isna(start) & pd.isna(end)
    start, end = (np.where(is_point, point, bound) for bound in (start, end))
    unit = np.where(
        cells.each(terms, "object", _is_amount, "statements").astype(bool), unit, nothing
    )
    for role, name in named.items():
        if name and name != role:
            document.note(f"took the column {quoted(name)} for each value's {role}.")
    for name in PERIOD:
        more.pop(name, None)
    found = zip(keys, zip(unit.tolist(), start.tolist(), end.tolist(), strict=True), strict=True)
    return [
        key if own == (None,) * 3 else (*key[:3], None if own[0] else key[3], key[4], own)
        for key, own in found
    ]


def _plain(column: Column) -> Column:
    """Whole numbers, such as years, stay numbers. All else becomes text."""

    def plain(value: Any) -> Any:
        return (
            value
            if type(value) is int
            else None
            if isinstance(value, list | dict)
            else cells.text(value)
        )

    return cells.each({"qualifier": column}, "qualifier", plain, "statements")


def _is_amount(value: str) -> bool:
    """A unit is not added to a marker like `n/a`, or to a value that has one."""
    return value[-1].isdigit() and not markers.may_be_marker(value)


def _telling_date(document: Document, terms: Columns, more: Columns) -> str | None:
    """A column like `date` is a period if sources give an item anew for each of its dates."""
    if not (name := find(document, more, "period", " ".join(DOUBTFUL_PERIODS))):
        return None
    item = ["source", "subject", "predicate"]
    rows = pd.DataFrame({term: terms[term] for term in item} | {"date": _plain(more[name])})
    if (rows.groupby(item)["date"].nunique() > 1).mean() >= _OFTEN:
        return name
    document.note(
        f"kept {quoted(name)} as an attribute. If it says when a value holds, pass "
        f"{option(column={'period': name})}."
    )
    return None


def _note_unused(document: Document, keys: list[Any], terms: Columns, more: Columns) -> None:
    """Rows that repeat a statement with no source suggest that another column names the source."""
    texts = [name for name in more if name != "credibility"]
    if texts and not terms["source"].astype(bool).any() and len(set(keys)) < len(keys):
        document.note(
            f"counts as one source, though it repeats statements. If a column like {some(texts)} "
            f"says who each row is from, pass {option(column={'source': 'NAME'})}."
        )
