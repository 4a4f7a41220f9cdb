"""The CSV files of `neo4j-admin import`, whose header has fields like `id:ID` and `:START_ID`.

The header may be a file of its own, like `people-header.csv` for `people-part1.csv`.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple

from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import Vocabulary

from ..builders import headers
from ..builders.property_graph import PropertyGraph, typed
from ..documents.document import Document, Format
from ..tables.delimited import split_rows
from ..tables.layout import Row

_MARK = re.compile(r':(ID|START_ID|start_id|id(?=\())(\([^)]*\))?(\{[^}]*\})?"?[ ]*([,;\t|]|$)')
_FIELD = re.compile(r"(.*?)(?::(\w+)(?:\((.*)\))?(\[\])?(?:\{.*\})?)?", re.DOTALL)
_ENDS = ("ID", "START_ID", "END_ID")
#: Topics of `Document.shared`: the header files by their names, and the ids of composite keys.
_HEADERS, _COMPOSITES = "neo4j headers", "neo4j composite ids"


class _Field(NamedTuple):
    name: str
    kind: str
    space: str
    is_list: str


class _Header(NamedTuple):
    separator: str
    cells: list[str]


def recognises(document: Document) -> bool:
    return _own_header(document) is not None or bool(_headers_beside(document))


def read(document: Document) -> BeliefGraph:
    cells, rows = _table(document)
    fields = [_Field(*found.groups("")) for c in cells if (found := _FIELD.fullmatch(c.strip()))]
    kinds = [field.kind.upper() for field in fields]
    if "ID" not in kinds and not {"START_ID", "END_ID"} <= set(kinds):
        raise document.error("expected a field :ID, or :START_ID and :END_ID. Add it.", "line 1")
    if ignored := kinds.count("IGNORE"):
        document.note(f"skipped {counted(ignored, 'column')} that the header marks :IGNORE.")

    graph, spaces = (
        PropertyGraph(document),
        {k: f.space for k, f in zip(kinds, fields, strict=True)},
    )
    for line, row in rows:
        place = f"line {line}"
        if "".join(row[len(fields) :]).strip():
            problem = (
                "the row has more cells than the header. Put a value with the separator in quotes."
            )
            raise document.error(problem, place)
        parts: dict[str, list[str]] = {end: [] for end in _ENDS}
        properties: dict[str, Any] = {}
        for field, kind, cell in zip(fields, kinds, row, strict=False):
            if kind in _ENDS:
                parts[kind].append(cell.strip())
                if field.name.lower() not in ("", "id") and kind == "ID":
                    properties[field.name] = cell.strip()
            elif kind == "LABEL":
                labels = [*(properties.get("labels") or []), *filter(None, cell.strip().split(";"))]
                properties["labels"] = labels or None
            elif kind == "TYPE":
                properties["relation"] = cell.strip() or None
            elif field.is_list and cell.strip():
                properties[field.name] = [typed(v, kind, document, place) for v in cell.split(";")]
            elif kind != "IGNORE":
                properties[field.name] = typed(cell, kind, document, place)
        own, source, target = (_id(document, spaces.get(end, ""), parts[end]) for end in _ENDS)
        if "START_ID" in kinds:
            graph.edge(source, target, properties, place)
        else:
            graph.node(own, properties, place)
    # Nodes and relationships come in separate files, so their ids must hold across files.
    return graph.build(local=False)


def _id(document: Document, space: str, parts: list[str]) -> str:
    """The parts of a composite id are joined with nothing between, as relationships name it.

    If other parts have given that text already, as `a`, `bc` and `ab`, `c` do, a bar separates
    them.
    """
    prefix = f"{space}:" if space and any(parts) else ""
    name = prefix + "".join(parts)
    if (
        len(parts) > 1
        and document.options.shared.setdefault(_COMPOSITES, {}).setdefault(name, parts) != parts
    ):
        return prefix + "|".join(parts)
    return name


def _table(document: Document) -> tuple[list[str], Iterator[Row]]:
    """The header's cells, from this file or from another, and the rows of data."""
    if (own := _own_header(document)) is None:
        (name, header), *others = (_headers_beside(document) or {"": _Header(",", [])}).items()
        if others:
            raise document.error(
                f"it has no header, and each of {some([name, *dict(others)])} would fit. Name it "
                "like its header file, or put the header in its first line."
            )
        document.note(f"took its header from {quoted(name)}.")
        return header.cells, split_rows(document, header.separator)
    start, first = own
    separator = max(",\t;|", key=first.count)
    rows = (row for row in split_rows(document, separator) if row[0] >= start)
    _, cells = next(rows, (1, []))
    if start > 1:
        document.note(f"skipped the {counted(start - 1, 'line')} above the header.")
    if document.head.strip() == first.strip():
        document.shared(_HEADERS)[document.path.name] = _Header(separator, cells)
    return cells, rows


def _own_header(document: Document) -> tuple[int, str] | None:
    """The line with the header and its number, which may be below a title."""
    lines = enumerate(document.head.split("\n", 10)[:10], 1)
    return next(((number, line) for number, line in lines if _MARK.search(line)), None)


def _headers_beside(document: Document) -> dict[str, _Header]:
    """The header files that fit this file's first row. Those with the closest name are kept."""
    fitting = {}
    for name, header in document.shared(_HEADERS).items() if document.head else ():
        _, row = next(split_rows(document, header.separator), (0, []))
        if len(row) == len(header.cells) and headers.strength(row, {}, Vocabulary()) < 2:
            fitting[name] = header

    def closeness(name: str) -> int:
        stem = re.sub(r"(?i)[-_.]?headers?[-_]?", "", name)
        return sum(takewhile(bool, map(eq, stem, document.path.name)))

    best = max(map(closeness, fitting), default=0)
    return {name: header for name, header in fitting.items() if closeness(name) == best}


FORMAT = Format("the CSV files of neo4j-admin import", recognises, read, has_readings=True)
