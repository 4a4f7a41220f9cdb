"""Turns tables of beliefs and of edges into a graph, whether they come from text or a workbook."""

import re
import sys
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from kg_rz.common.errors import InputError, RowError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS, BeliefGraph
from kg_rz.graph.columns import Column, Columns, free_name

from ..builders import headers
from ..builders.mutual import make_mutual
from ..builders.sentence_pairs import SentencePairs
from ..builders.statement_rows import names_only, read_rows
from ..documents import limits
from ..documents.document import Document
from .layout import Layout, Row, is_comment

# Whole numbers and decimals as a program writes them. `007` and `1e5` stay text.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{1,17})?", re.ASCII)
_LIKE_CREDIBILITY = ("confidence", "weight", "score", "probability", "strength")


@dataclass(frozen=True)
class Table:
    """The cells below a header, and each row's number in the file.

    `unit` is what messages put before that number, like `line` or `sheet 'Edges', row`.
    """

    layout: Layout
    cells: Columns
    lines: Sequence[int]
    unit: str


def collect(
    document: Document, layout: Layout, rows: Iterable[Row], unit: str, decimal_comma: bool = False
) -> Table:
    """Gather the data rows under the names of their roles. `unit` is like `line`."""
    for note in layout.notes:
        document.note(note)
    lines, values = _data(document, layout, rows, unit)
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
    return Table(layout, table, lines, unit)


def to_graph(document: Document, tables: Sequence[Table]) -> BeliefGraph:
    """One graph from a file's tables. A bad value is reported with its place in the file."""
    if any(table.layout.table == "statements" for table in tables):
        for other in (table for table in tables if table.layout.table != "statements"):
            document.note(f"skipped {other.unit.removesuffix(', row')}, which holds no statements.")
        return read_rows(document, _records(t for t in tables if t.layout.table == "statements"))
    if len(tables) == 1 and names_only(document, _records(tables)):
        return read_rows(document, [])
    if all(holds_sentence_pairs(table.layout, table.cells) for table in tables):
        return _of_pairs(document, tables)
    kinds = {kind: [t for t in tables if t.layout.table == kind] for kind in ("beliefs", "edges")}
    beliefs, edges = (columns.concatenated(t.cells for t in each) for each in kinds.values())
    try:
        graph = BeliefGraph(beliefs or None, edges or None, map=document.options.map)
    except RowError as error:
        places = (f"{table.unit} {line}" for table in kinds[error.table] for line in table.lines)
        raise document.error(error.problem, next(islice(places, error.row, None))) from None
    except InputError as error:
        raise document.error(str(error)) from None
    if "direction" in edges:
        make_mutual(graph, graph.edges["direction"].astype("str").str.lower() == "undirected")
    return graph


def holds_sentence_pairs(layout: Layout, table: Columns) -> bool:
    """Whether the ends of the edges are sentences, in columns like `sentence1` and `sentence2`."""
    if layout.table != "edges" or "type" not in table or table.keys() & {"sign", "weight"}:
        return False
    names = tuple(headers.key(layout.names[layout.roles[end]]) for end in ("source", "target"))
    return names in headers.SENTENCE_ENDS and any(" " in text.strip() for text in table["source"])


def _of_pairs(document: Document, tables: Sequence[Table]) -> BeliefGraph:
    pairs = SentencePairs(document)
    for place, row in _records(tables):
        pairs.add(row.pop("source"), row.pop("target"), row.pop("type"), row, place)
    return pairs.build()


def _records(tables: Iterable[Table]) -> Iterator[tuple[str, dict[str, Any]]]:
    for table in tables:
        rows = zip(*(values.tolist() for values in table.cells.values()), strict=True)
        for line, row in zip(table.lines, rows, strict=True):
            yield f"{table.unit} {line}", dict(zip(table.cells, row, strict=True))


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
        layout.table, ("source", "credibility")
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
