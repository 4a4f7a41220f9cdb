"""Reads a table that is no graph, such as one of matching ids, as the text under each heading."""

from typing import Any

import pandas as pd

from kg_rz.graph import cells

from ..documents.document import Document
from ..documents.finding import File
from ..documents.options import Options
from . import delimited, excel, parquet
from .collecting import Table


def read(file: File, encoding: str | None) -> tuple[Table, dict[str, list[str]]]:
    """The file's first table, and its trimmed cells by heading."""
    document = Document(
        file.path, file.read(), Options(encoding=encoding, records=True, plain=True)
    )
    reader = next((kind for kind in (parquet, excel) if kind.recognises(document)), delimited)
    table, *_ = reader.tables(document)
    columns = zip(table.layout.names, table.values, strict=True)
    return table, {n.strip(): [cells.text(v) or "" for v in own] for n, own in columns if n.strip()}


def of_frame(frame: pd.DataFrame) -> bytes:
    """A DataFrame as the CSV that holds the same, so that it is read just as a file is.

    An index that has names becomes columns. Whole numbers stay so beside missing values.
    """
    if any(name is not None and name not in frame for name in frame.index.names):
        frame = frame.reset_index()
    has_header = not isinstance(frame.columns, pd.RangeIndex)

    def number(value: Any) -> str:
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else str(value)

    text = frame.to_csv(index=False, header=has_header, float_format=number, lineterminator="\n")
    return ("sep=,\n" * (frame.shape[1] > 1) + text).encode(errors="replace")
