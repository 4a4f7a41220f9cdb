"""Gathers the cells below a table's header, whether they come from text or from a workbook."""

import re
import sys
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kg_rz.common.errors import RowError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS
from kg_rz.graph.columns import Column, Columns, free_name

from ..builders import headers
from ..documents import limits
from ..documents.document import Document
from .layout import Layout, Row, is_comment

# Whole numbers and decimals as a program writes them. `007` and `1e5` stay text.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{1,17})?", re.ASCII)
_LIKE_CREDIBILITY = ("confidence", "weight", "score", "probability", "strength")


@dataclass(frozen=True)
class Table:
    """The cells below a header, and each row's number in the file.

    `cells` has the columns under the names of their roles, and `values` has all as they were read.
    `sheet` is empty in a file of text.
    """

    layout: Layout
    cells: Columns
    lines: Sequence[int]
    sheet: str
    values: list[Column]
    #: What messages put before a row's number.
    unit: str

    @property
    def name(self) -> str:
        return f"sheet {quoted(self.sheet)}" if self.sheet else "the table"


def unit_of(sheet: str) -> str:
    """What messages put before a row's number."""
    return f"sheet {quoted(sheet)}, row" if sheet else "line"


def collect(
    document: Document,
    layout: Layout,
    rows: Iterable[Row],
    sheet: str,
    decimal_comma: bool = False,
    unit: str = "",
) -> Table:
    """Gather the data rows under the names of their roles."""
    unit = unit or unit_of(sheet)
    for note in layout.notes:
        document.note(note)
    lines, values = _data(document, layout, rows, unit)
    return gathered(document, layout, lines, values, sheet, decimal_comma, unit)


def gathered(
    document: Document,
    layout: Layout,
    lines: Sequence[int],
    values: list[Column],
    sheet: str,
    decimal_comma: bool,
    unit: str = "line",
) -> Table:
    """As `collect`, given the numbers of the data rows and their cells by column."""
    for note in layout.notes:
        document.note(note)
    if layout.is_wide:
        return Table(layout, {}, lines, sheet, values, unit)
    document.options.used_roles.update(
        role
        for role, index in headers.chosen_roles(layout.names, document.options.column).items()
        if layout.roles.get(role) == index
    )
    table = {role: values[index] for role, index in layout.roles.items()}
    for role in [role for role in table if role in ("weight", "credibility", "authority")]:
        has_commas = decimal_comma and "," in "".join(table[role])
        try:
            numbers = cells.number_column(table, role, layout.table, "," if has_commas else None)
        except RowError as error:
            raise document.error(error.problem, f"{unit} {lines[error.row]}") from None
        if words := sorted({value.strip() for value in table[role][np.isnan(numbers)]} - {""}):
            document.note(f"read {quoted(words[0])} as no {role} stated.")
        table[role] = numbers
    _add_attributes(document, layout, values, table)
    at = layout.roles.get("credibility") if layout.table == "statements" else None
    if at is not None and headers.key(layout.names[at]) != "credibility":
        table["confidence"] = table.pop("credibility")
    return Table(layout, table, lines, sheet, values, unit)


def _data(
    document: Document, layout: Layout, rows: Iterable[Row], unit: str
) -> tuple[Sequence[int], list[Column]]:
    """Return the line numbers of the data rows, and their cells by column."""
    width, after = len(layout.names), layout.after
    header = layout.names if layout.has_header else None
    lines = array("q")
    flat: list[str] = []
    comments = repeats = padding = 0
    for line, row in rows:
        # Most rows pass this one test, which keeps the loop quick.
        if not (len(row) == width and row[0][:1].isalnum() and line > after and row != header):
            if not "".join(row).strip() or (header and line == after):
                continue
            if is_comment(row, layout.hashtags and line > after):
                comments += 1
                continue
            if line <= after or row == header:
                repeats += line > after
                continue
            if "".join(row[width:]).strip():
                raise document.error(
                    f"the row has more cells than the table's {counted(width, 'column')}. "
                    "Put a value that holds the separator in double quotes, or add a column.",
                    f"{unit} {line}",
                )
            if (padding := padding + max(0, width - len(row))) > limits.CELLS // 10 + 20 * len(
                lines
            ):
                raise document.error(
                    f"the rows fill hardly any of the table's {width:,} columns. Remove the "
                    "empty columns.",
                    f"{unit} {line}",
                )
            row = [*row, *[""] * width][:width]
        lines.append(line)
        # Ids recur, and one shared string for each takes a fraction of the memory.
        flat += map(sys.intern, row)
    if comments:
        document.note(f"skipped {counted(comments, 'comment line')}.")
    if repeats:
        document.note(f"skipped {counted(repeats, 'repeat')} of the header.")
    return lines, [columns.objects(flat[index::width]) for index in range(width)]


def _add_attributes(
    document: Document, layout: Layout, by_column: list[Column], table: Columns
) -> None:
    own = {"beliefs": BELIEF_COLUMNS, "edges": EDGE_COLUMNS}.get(
        layout.table, ("source", "credibility", *["confidence"] * ("credibility" in table))
    )
    for index, column in enumerate(by_column):
        if index in layout.roles.values() or not "".join(values := column.tolist()).strip():
            continue
        name = given = layout.names[index].strip() or f"column_{index + 1}"
        if headers.key(given) == "group":
            name = given = "group"
        elif headers.states_direction(values):
            name = given = "direction"
        name = free_name(name, {*own, *table})
        if name != given:
            document.note(f"kept the column {quoted(given)} as {quoted(name)}.")
        if "id" in table and "credibility" not in table and headers.key(given) in _LIKE_CREDIBILITY:
            document.note(
                f"states no credibility. If {quoted(given)} is that, pass "
                f"{option(column={'credibility': index + 1})}."
            )
        table[name] = columns.objects(typed_values(values))


def typed_values(values: list[str]) -> list[Any]:
    """A column as numbers if all of it is plain numbers, so that Cypher can compare them."""
    texts = {value: cells.text(value) for value in set(values)}
    filled = [text for text in texts.values() if text is not None]
    if not all(map(_PLAIN_NUMBER.fullmatch, filled)):
        return [texts[value] for value in values]
    kind = float if any("." in text for text in filled) else int
    numbers = {value: text and kind(text) for value, text in texts.items()}
    return [numbers[value] for value in values]
