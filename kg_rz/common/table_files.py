"""Writes a table as CSV, Excel or Parquet. In a spreadsheet, a user's text stays text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any

from kg_rz.common.errors import InputError
from kg_rz.common.jsonable import is_missing

if TYPE_CHECKING:
    import pandas as pd

# Cells that get an apostrophe in front: those that a spreadsheet would run as a formula, and those
# that start with an apostrophe already.
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|['\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?", re.ASCII)
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
_WIDEST_COLUMN = 50


def guarded(text: str) -> str:
    """A CSV cell that no spreadsheet runs as a formula.

    >>> guarded("=SUM(A1)"), guarded("plain")
    ("'=SUM(A1)", 'plain')
    """
    return "'" * bool(_FORMULA.match(text)) + text


def unguarded(text: str) -> str:
    """A cell of a CSV file that kg-rz wrote, without the apostrophe that `guarded` added."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def table_bytes(table: "pd.DataFrame", format: str) -> bytes:
    """The file's content, in one of the formats `TABLES`."""
    return {"csv": _csv, "xlsx": _workbook, "parquet": _parquet}[format](table)


def _rows(table: "pd.DataFrame") -> Iterator[list[Any]]:
    """The header and then each row, with None for a missing value and a list as one text."""
    yield list(map(str, table.columns))
    for row in table.astype(object).to_numpy().tolist():
        yield ["; ".join(v) if isinstance(v, list) else None if is_missing(v) else v for v in row]


def _csv(table: "pd.DataFrame") -> bytes:
    def cell(value: Any) -> Any:
        is_safe = not isinstance(value, str) or _NEGATIVE_NUMBER.fullmatch(value)
        return value if is_safe else guarded(value)

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in _rows(table))
    # Without the byte-order mark, Excel would take other letters than ASCII for its own code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(table: "pd.DataFrame") -> bytes:
    import xlsxwriter

    if len(table) >= _SHEET_ROWS or len(table.columns) > _SHEET_COLUMNS:
        raise InputError(
            f"A sheet cannot hold {len(table):,} rows of {len(table.columns):,} columns. Save the "
            "table as CSV or Parquet."
        )
    data, widths = io.BytesIO(), [0] * len(table.columns)
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("values")
        # With the format of text, a cell does not become a formula even when someone edits it.
        text, heading = (book.add_format({"num_format": "@", "bold": b}) for b in (False, True))
        share = book.add_format({"num_format": "0.000"})
        for line, row in enumerate(_rows(table)):
            for place, value in enumerate(row):
                if isinstance(value, str):
                    if len(value) > _CELL_CHARACTERS:
                        raise InputError(
                            f"A cell cannot hold the {len(value):,} characters of row {line + 1}, "
                            f"column {table.columns[place]!r}. Save the table as CSV or Parquet."
                        )
                    sheet.write_string(line, place, value, text if line else heading)
                    widths[place] = max(widths[place], len(value))
                elif value is not None:
                    sheet.write_number(
                        line, place, value, share if isinstance(value, float) else None
                    )
        for place, width in enumerate(widths):
            sheet.set_column(place, place, min(max(width, 10) + 4, _WIDEST_COLUMN), text)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table), len(widths) - 1)
    return data.getvalue()


def _parquet(table: "pd.DataFrame") -> bytes:
    from arro3.core import Array, DataType, Table, list_array
    from arro3.io import write_parquet

    def array(column: "pd.Series[Any]") -> Array:
        values: list[Any] = [
            None if not isinstance(v, list) and is_missing(v) else v for v in column.tolist()
        ]
        if column.dtype != object:
            return Array(
                values, DataType.float64() if column.dtype.kind == "f" else DataType.string()
            )
        ends = Array([0, *accumulate(map(len, values))], DataType.int32())
        return list_array(ends, Array(list(chain.from_iterable(values)), DataType.string()))

    data = io.BytesIO()
    arrays: dict[str, Any] = {str(name): array(column) for name, column in table.items()}
    write_parquet(Table.from_pydict(arrays), data, compression="snappy")
    return data.getvalue()
