"""Parses columns of values, as people type them, into clean ids, texts and numbers.

Each distinct value is parsed once, so plain Python is fast enough for millions of rows.
"""

import json
import math
import numbers
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kg_rz.common.errors import RowError
from kg_rz.common.wording import quoted
from kg_rz.graph.columns import Column, Columns, factorized, length, objects

# A key of a Neo4j index holds about 8 kB, and the graph's name is part of it.
MAX_ID_BYTES = 7000

# Below this many rows, finding the distinct values costs more than it saves.
_FEW = 50
_NOT_STATED = frozenset({"", "-", "?", "na", "n/a", "#n/a", "null", "none"})
_NO_BREAK = str.maketrans(dict.fromkeys("\u00a0\u2007\u202f", " "))
_NUMBER = re.compile(r"([+-]?(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d{1,4})?) ?(%?)", re.ASCII)
_STARTS_NUMBER = re.compile(r"[\s\0]*[-+.,\d]")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def each(given: Columns, name: str, clean: Callable[[Any], Any], table: str) -> Column:
    """Apply `clean` to each distinct value of a column, with None for a missing value or column.

    A ValueError from `clean` becomes a RowError for the first row that holds the value.
    """
    if name not in given:
        return np.full(length(given), clean(None), dtype=object)
    column = given[name]
    if len(column) < _FEW:
        with suppress(ValueError):  # the general path below reports the row
            present = zip(column.tolist(), pd.isna(column).tolist(), strict=True)
            return objects([clean(None if missing else value) for value, missing in present])
    try:
        codes, distinct = factorized(column) if column.dtype == object else pd.factorize(column)
        values = distinct.tolist()
    except TypeError:  # lists and mappings have no hash
        codes, values = np.where(pd.isna(column), -1, np.arange(len(column))), column.tolist()
    if (codes < 0).any():
        codes = np.where(codes < 0, len(values), codes)
        values.append(None)
    cleaned = np.empty(len(values), dtype=object)
    for code, value in enumerate(values):
        try:
            cleaned[code] = clean(value)
        except ValueError as error:
            raise RowError(table, int(np.argmax(codes == code)), f"the {name} {error}") from None
    return cleaned[codes]


def text(value: Any) -> str | None:
    """A value as trimmed text in Unicode NFC, or None if it is empty. 7.0 becomes `7`."""
    if value is None:
        return None
    if not isinstance(value, str):
        if isinstance(value, list | dict):
            raise ValueError(f"{quoted(value)} is nested. Give one plain value.")
        whole = isinstance(value, float) and value.is_integer()
        value = str(int(value) if whole else value)
    if not value.isascii():
        value = unicodedata.normalize("NFC", _encodable(value))
    return str(value).replace("\0", "").strip() or None


def identifier(value: Any) -> str:
    """A value as a belief's id, which is text even if it looks like a number.

    A no-break space, which gets pasted in unseen, is a space.
    """
    name = text(value)
    if name is None:
        raise ValueError("is empty. Fill it in, or remove the row.")
    if len(name) > MAX_ID_BYTES // 4 and len(name.encode()) > MAX_ID_BYTES:
        raise ValueError(
            f"{quoted(name)} is longer than {MAX_ID_BYTES:,} bytes. "
            "Use a short id, and put the wording in a text column."
        )
    return name if name.isascii() else name.translate(_NO_BREAK)


def whole_ids(ids: "pd.Series[str]") -> "pd.Series[str]":
    """Ids without the `.0` that each gets when a program takes their column for floats."""
    given = ids[ids.notna() & (ids != "")]
    return ids.str.removesuffix(".0") if given.str.fullmatch(r"\d+\.0").all() else ids


def number(value: Any, decimal: str | None = None) -> float:
    """A finite number, or NaN where none is stated. `decimal` is the decimal mark, if known."""
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        spelled = str(value)
    else:
        spelled = unicodedata.normalize("NFKC", text(value) or "").lower().replace("−", "-")
        if spelled in _NOT_STATED:
            return math.nan
        spelled = _with_point(re.sub(r"(?<=\d) (?=\d{3}\b)", "", spelled), decimal)
    match = _NUMBER.fullmatch(spelled.lower())
    if not match or not math.isfinite(found := float(match[1])):
        raise ValueError(f"{quoted(value)} is not a number. Write it like 0.8, or leave it empty.")
    return float(Decimal(match[1]) / 100) if match[2] else found


def is_number(value: Any) -> bool:
    """Whether a value states a number, with either decimal mark."""
    if isinstance(value, str) and value.isascii() and not _STARTS_NUMBER.match(value):
        return False
    try:
        return not math.isnan(number(value, ","))
    except ValueError:
        return False


def number_column(
    given: Columns, name: str, table: str, decimal: str | None = None
) -> NDArray[np.float64]:
    """Parse a column as floats.

    If its values show one decimal mark, as `0,5` does, that mark is used. Otherwise `decimal` is.
    """
    if name not in given:
        return np.full(length(given), np.nan)
    if given[name].dtype.kind in "iuf" and not np.isinf(given[name]).any():
        return given[name].astype(float)
    marks = set(each(given, name, _decimal_mark, table)) - {None}
    decimal = marks.pop() if len(marks) == 1 else decimal
    return each(given, name, lambda value: number(value, decimal), table).astype(float)


def plain(value: Any) -> Any:
    """An attribute as the nearest value that JSON can hold, or None if there is nothing."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int):
        return value if -(2**63) <= value < 2**63 else str(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, list | tuple):
        return [
            item if isinstance(item, str) and plain(item) is None else plain(item) for item in value
        ]
    if isinstance(value, dict):
        _encodable(spelled := json.dumps(value, default=str, ensure_ascii=False))
        return json.loads(spelled)
    return _encodable(str(value)) or None


def _encodable(value: str) -> str:
    try:
        value.encode()
    except UnicodeEncodeError:
        raise ValueError(f"{quoted(value)} holds half a character. Type it again.") from None
    return value


def _decimal_mark(value: Any) -> str | None:
    """A value's decimal mark, or None if it shows none for certain: `0,5` does, `1,234` not."""
    if not isinstance(value, str) or not (marks := re.findall(r"[.,](?=\d)", value)):
        return None
    last = str(marks[-1])
    return None if _GROUPED[last].fullmatch(value.strip()) else last


def _with_point(spelled: str, decimal: str | None) -> str:
    """Rewrite a number with a decimal point and no thousands separator: `1.234,5` → `1234.5`."""
    if "," in spelled and "." in spelled:
        group = "," if spelled.rindex(".") > spelled.rindex(",") else "."
    elif decimal and _GROUPED[other := "," if decimal == "." else "."].fullmatch(spelled):
        group = other
    elif decimal is None and _GROUPED[","].fullmatch(spelled):
        raise ValueError(
            f"{quoted(spelled)} could have a decimal comma or a thousands comma. "
            f"Write {spelled.replace(',', '.')} or {spelled.replace(',', '')}."
        )
    else:
        return spelled.replace(",", ".")
    if not _GROUPED[group].fullmatch(spelled):
        return spelled
    return spelled.replace(group, "").replace(",", ".")
