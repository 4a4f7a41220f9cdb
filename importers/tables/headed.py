"""Gives the rows of a table that a known tool wrote, whose header therefore shows what it is."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from kg_rz.common.wording import counted

from ..builders import headers
from ..documents.document import Document
from ..documents.json_items import Item
from . import parquet
from .delimited import split_rows

_HEADER_WITHIN = 10


class Header(NamedTuple):
    """The headings, and for a text file their line and their separator."""

    names: list[str]
    line: int = 0
    separator: str = ""

    @property
    def keys(self) -> list[str]:
        return [headers.key(name) for name in self.names]


def having(document: Document, *keys: str) -> Header | None:
    """The header, if it has all these headings, as `headers.key` spells them."""
    if (
        not parquet.recognises(document)
        and keys[0] not in re.sub(r"[\W_]", "", document.head[:5000]).casefold()
    ):
        return None
    return find(document, lambda header: set(keys) <= set(header.keys))


def find(document: Document, fits: Callable[[Header], bool]) -> Header | None:
    """The first header that `fits`. It may stand below a title."""
    if parquet.recognises(document):
        return header if fits(header := Header(parquet.names(document))) else None
    for number, line in enumerate(document.head.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN], 1):
        separator = max(",\t;|", key=line.count)
        names = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        if fits(header := Header([name.strip() for name in names], number, separator)):
            return header
    return None


def rows(
    document: Document, header: Header, quotes: bool = True
) -> Iterator[tuple[str, Sequence[Any]]]:
    """The place of each row, and a value for each heading. `quotes` is as for `split_rows`."""
    if not header.separator:
        yield from ((f"row {n}", row) for n, row in enumerate(parquet.rows(document), 1))
        return
    if header.line > 1:
        document.note(f"skipped the {counted(header.line - 1, 'line')} above the header.")
    width, last = len(header.names), document.text.count("\n") + 1
    for line, row in split_rows(document, header.separator, quotes):
        if line <= header.line or [cell.strip() for cell in row] == header.names:
            continue
        if "".join(row[width:]).strip():
            problem = "the row has more cells than the header. Put such a value in double quotes."
            raise document.error(problem, f"line {line}")
        if line == last and len(row) < len([name for name in header.names if name]):
            problem = "the last row breaks off. The file was probably cut short; get it again."
            raise document.error(problem, f"line {line}")
        yield f"line {line}", [*row, *[""] * width][:width]


def items(document: Document, header: Header, quotes: bool = True) -> Iterator[Item]:
    """Each row, with its values under the keys of their headings."""
    keys = header.keys
    for place, row in rows(document, header, quotes):
        yield Item(dict(zip(keys, row, strict=True)), place, document.error)
