"""Reads the values that a user has checked: from a file, a DataFrame, or a list."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from kg_rz.common.errors import InputError
from kg_rz.common.progress import log
from kg_rz.common.table_files import unguarded
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.checks import Check
from kg_rz.graph.statements import PERIOD, TERMS
from kg_rz.workflows import files

_HEADINGS = {
    "subject": ("subject", "entity", "item", "id"),
    "predicate": ("predicate", "attribute", "property"),
    "object": ("object", "value"),
    **{name: (name, name.removeprefix("valid_")) for name in PERIOD},
}


def read(table: Any) -> list[Check]:
    """The checks of a table with the columns `subject`, `predicate` and `object`.

    A row with no object has not been checked yet, and is passed over.
    """
    name, rows = _rows(table)
    checks = [check for place, row in rows if (check := one(row, place))]
    if not checks:
        raise InputError(f"{name}: no row has an object. Write each value that you checked there.")
    if blank := len(rows) - len(checks):
        log.warning("%s: passed over %s with no object.", name, counted(blank, "row"))
    return checks


def one(row: Mapping[Any, Any], place: str = "") -> Check | None:
    """The check in one row, or None if it has no object."""
    given = {"_".join(str(key).lower().split()): value for key, value in row.items()}
    found: dict[str, Any] = {}
    for term, headings in _HEADINGS.items():
        heading = next((heading for heading in headings if heading in given), None)
        if heading is None and term in TERMS:
            raise InputError(
                f"{place.partition(', ')[0]}: there is no column {term!r}, only {some(row, 6)}. "
                "Name the columns subject, predicate and object."
            )
        value = given.get(heading or "")
        try:
            found[term] = None if pd.isna(value) is True else cells.text(value)
        except ValueError as error:
            raise InputError(f"{place}: the {term} {error}") from None
    if found["object"] is None:
        return None
    for term in (term for term in TERMS if found[term] is None):
        raise InputError(f"{place}: the {term} of {quoted(found['object'])} is empty. Fill it in.")
    return Check(**found, place=place)


def _rows(table: Any) -> tuple[str, list[tuple[str, Mapping[Any, Any]]]]:
    """What messages call the table, and its rows with their places."""
    if isinstance(table, str | os.PathLike | files.Upload | pd.DataFrame):
        name, rows = files.plain_rows(table, "the table")
        return name, [(at, {k: unguarded(v) for k, v in row.items()}) for at, row in rows]
    if isinstance(table, Mapping | bytes) or not isinstance(table, Iterable):
        table = [table]
    listed: list[tuple[str, Mapping[Any, Any]]] = []
    for number, row in enumerate(table, 1):
        if isinstance(row, list | tuple) and len(row) == len(TERMS):
            row = dict(zip(TERMS, row, strict=True))
        if not isinstance(row, Mapping):
            raise InputError(
                f"the list, row {number}: {quoted(row)} is no checked value. Give its subject, "
                "predicate and object."
            )
        listed.append((f"the list, row {number}", row))
    return "the list", listed
