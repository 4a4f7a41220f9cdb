"""Parquet files, each of which holds one table."""

import io
import json
from collections.abc import Iterator
from datetime import date, time
from itertools import chain, islice
from typing import Any

from kg_rz.common import memory_budget
from kg_rz.common.wording import some
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.edge_fields import is_embedding
from ..documents import limits
from ..documents.document import Document, Format
from . import recognising
from .collecting import Table, collect
from .layout import SAMPLE_ROWS, LayoutError
from .to_graph import to_graph

_MARK = b"PAR1"
#: The column in which pandas saves an index that has no name.
_ROW_NUMBERS = "__index_level_0__"
_BYTES_OF_A_CELL = 60


def recognises(document: Document) -> bool:
    return document.is_archive and document.data.startswith(_MARK)


def read(document: Document) -> BeliefGraph:
    return to_graph(document, tables(document))


def tables(document: Document) -> list[Table]:
    """The file's one table. Its header counts as row 0."""
    numbered = enumerate([*map(_text, row)] for row in chain([names(document)], rows(document)))
    filled = (row for row in numbered if any(row[1]))
    if not (sample := list(islice(filled, SAMPLE_ROWS))):
        raise document.error("the table has no columns. Check that it was saved in full.")
    try:
        layout = recognising.layout_of(document, sample)
    except LayoutError as error:
        raise document.error(str(error)) from None
    return [collect(document, layout, chain(sample, filled), "", unit="row")]


def names(document: Document) -> list[str]:
    """The names of the columns."""
    return [name for name in _opened(document).schema.names if name != _ROW_NUMBERS]


def rows(document: Document) -> Iterator[tuple[Any, ...]]:
    """The values of each row. Bytes and embeddings are left out, with a note."""
    batches, wanted, size = iter(_opened(document)), names(document), 0
    while columns := _next_columns(document, batches, wanted):
        size += len(wanted) * len(columns[0])
        if problem := memory_budget.shortage(size * _BYTES_OF_A_CELL):
            raise document.error(f"its cells {problem}")
        if size > limits.CELLS:
            raise document.error(f"the table has more than {limits.CELLS:,} cells. Split it.")
        firsts = (next((v for v in values if v is not None), None) for values in columns)
        opaque = [
            name
            for name, first in zip(wanted, firsts, strict=True)
            if isinstance(first, bytes) or is_embedding(name, first)
        ]
        if opaque:
            document.note(f"left out {some(opaque)}, as holding bytes or embeddings.")
            columns = [
                [None] * len(c) if n in opaque else c for n, c in zip(wanted, columns, strict=True)
            ]
        yield from zip(*columns, strict=True)


def _opened(document: Document) -> Any:
    from arro3.io import read_parquet

    if not document.data.endswith(_MARK):
        raise document.error("this is no whole Parquet file. It may be cut short; get it again.")
    try:
        return read_parquet(io.BytesIO(document.data))
    except BaseException as error:
        raise _damaged(document, error) from None


def _next_columns(document: Document, batches: Iterator[Any], wanted: list[str]) -> list[list[Any]]:
    try:
        batch = next(batches, None)
        return [] if batch is None else [batch.column(name).to_pylist() for name in wanted]
    except BaseException as error:
        raise _damaged(document, error) from None


def _damaged(document: Document, error: BaseException) -> BaseException:
    """The library has no class of errors, and a panic in its Rust code is not even an Exception."""
    if isinstance(error, KeyboardInterrupt | SystemExit | MemoryError):
        return error
    cause = " ".join(str(error).split())[:200]
    return document.error(f"the Parquet cannot be read ({cause}). Get it again, or save it as CSV.")


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str) if value else ""
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value != value else cells.text(value) or ""


FORMAT = Format("a table in Parquet", recognises, read, specificity=2, has_readings=True)
