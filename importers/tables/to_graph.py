"""Turns a file's tables of beliefs, edges, statements or records into a graph."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import InputError, RowError
from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.columns import Columns

from ..builders import headers
from ..builders.mutual import make_mutual
from ..builders.sentence_pairs import SentencePairs
from ..builders.statement_rows import names_only, read_columns, read_rows
from ..documents.document import Document
from . import wide
from .collecting import Table
from .layout import Layout


def to_graph(document: Document, tables: Sequence[Table]) -> BeliefGraph:
    """One graph from a file's tables. A bad value is reported with its place in the file."""
    if any(table.layout.table == "statements" for table in tables):
        for other in (table for table in tables if table.layout.table != "statements"):
            document.note(f"skipped {other.name}, which holds no statements.")
        stating = [table for table in tables if table.layout.table == "statements"]
        cells = columns.concatenated(table.cells for table in stating)
        return read_columns(document, cells, partial(_place, stating))
    if len(tables) == 1 and tables[0].cells and names_only(document, _records(tables)):
        return read_rows(document, [])
    if any(t.layout.is_wide for t in tables) or wide.overwrite_each_other(document, tables):
        for other in (table for table in tables if table.layout.table == "edges"):
            document.note(f"skipped {other.name}, which holds no records.")
        return wide.to_graph(document, [t for t in tables if t.layout.table != "edges"])
    if all(holds_sentence_pairs(table.layout, table.cells) for table in tables):
        return _of_pairs(document, tables)
    kinds = {kind: [t for t in tables if t.layout.table == kind] for kind in ("beliefs", "edges")}
    beliefs, edges = (columns.concatenated(t.cells for t in each) for each in kinds.values())
    try:
        graph = BeliefGraph(beliefs or None, edges or None, map=document.options.map)
    except RowError as error:
        raise document.error(error.problem, _place(kinds[error.table], error.row)) from None
    except InputError as error:
        raise document.error(str(error)) from None
    if "direction" in edges:
        make_mutual(graph, graph.edges["direction"].astype(TEXT).str.lower() == "undirected")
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


def _place(tables: Sequence[Table], row: int) -> str:
    """Where a row stands in its file, counting through these tables."""
    for table in tables:
        if row < len(table.lines):
            break
        row -= len(table.lines)
    return f"{table.unit} {table.lines[row]}"


def _records(tables: Iterable[Table]) -> Iterator[tuple[str, dict[str, Any]]]:
    for table in tables:
        rows = zip(*(values.tolist() for values in table.cells.values()), strict=True)
        for line, row in zip(table.lines, rows, strict=True):
            yield f"{table.unit} {line}", dict(zip(table.cells, row, strict=True))
