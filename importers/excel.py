"""Workbooks: Excel in its old and new forms, and OpenDocument. Each sheet may be a table."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from kg_rz import cells
from kg_rz.graph import BeliefGraph
from kg_rz.phrases import quoted

from .document import Document, Format
from .layout import SAMPLE_ROWS, Layout, LayoutError, Row, find_layout
from .tables import collect, to_graph

_SIGNATURES = (b"xl/workbook", b"opendocument.spreadsheet", "Workbook".encode("utf-16-le"))
_ERROR_CELL = re.compile(r'<c r="(\w+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>(#[^<]*)</v>')


def recognises(document: Document) -> bool:
    return document.is_archive and any(signature in document.data for signature in _SIGNATURES)


def read(document: Document) -> BeliefGraph:
    sheets = _sheets(document)
    if not sheets:
        raise document.error("every sheet is empty. Check that it was saved in full.")
    layouts: dict[str, Layout] = {}
    failures: dict[str, LayoutError] = {}
    for name, rows in sheets.items():
        try:
            layouts[name] = find_layout(rows[:SAMPLE_ROWS], document.options)
        except LayoutError as error:
            failures[name] = error
    if not layouts:
        name = max(failures, key=lambda name: (failures[name].has_header, len(sheets[name])))
        raise document.error(str(failures[name]), f"{_unit(name)} {failures[name].line}")
    for name, failure in failures.items():
        document.note(f"skipped the sheet {quoted(name)}: {failure}")
    if any(layout.has_header for layout in layouts.values()):
        for name in [name for name, layout in layouts.items() if not layout.has_header]:
            del layouts[name]
            document.note(f"skipped the sheet {quoted(name)}, which has no header. Give it one.")
    _check_error_cells(document, layouts)
    tables = [collect(document, layouts[name], sheets[name], _unit(name)) for name in layouts]
    return to_graph(document, tables)


def _unit(sheet: str) -> str:
    return f"sheet {quoted(sheet)}, row"


def _sheets(document: Document) -> dict[str, list[Row]]:
    """The rows of each sheet that has any, from its first column that is in use."""
    from python_calamine import CalamineError, CalamineWorkbook

    sheets = {}
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(document.data)) as workbook:
            for name in workbook.sheet_names:
                sheet = workbook.get_sheet_by_name(name)
                top = sheet.start[0] if sheet.start else 0
                rows = enumerate(([*map(_text, row)] for row in sheet.to_python()), top + 1)
                sheets[name] = [(line, row) for line, row in rows if any(row)]
    except CalamineError as error:
        raise document.error(
            f"the workbook cannot be opened ({error}). Save it again, without a password."
        ) from None
    return {name: rows for name, rows in sheets.items() if rows}


def _text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return cells.text(value) or ""


def _check_error_cells(document: Document, layouts: dict[str, Layout]) -> None:
    """calamine gives an empty cell for `#DIV/0!` and its kind, which would read as no value."""
    for sheet, cell, error in _error_cells(document.data):
        if sheet in layouts and error != "#N/A":
            problem = f"the cell holds the error {error}. Correct it, or clear it."
            raise document.error(problem, f"sheet {quoted(sheet)}, cell {cell}")
        if sheet in layouts:
            document.note(f"read the cells with #N/A in the sheet {quoted(sheet)} as empty.")


def _error_cells(data: bytes) -> Iterator[tuple[str, str, str]]:
    """The sheet, the cell and the error of each such cell in an xlsx workbook."""
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(io.BytesIO(data)) as archive:
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        parts = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            content = archive.read("xl/" + parts[link].removeprefix("/xl/")).decode(
                errors="replace"
            )
            for cell, error in _ERROR_CELL.findall(content):
                yield sheet.get("name", ""), cell, error


FORMAT = Format(
    "Excel and OpenDocument workbooks", recognises, read, specificity=2, has_readings=True
)
