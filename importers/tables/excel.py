"""Workbooks: Excel in its old and new forms, and OpenDocument. Each sheet may be a table."""

import datetime
import io
import re
import zipfile
import zlib
from typing import Any
from xml.etree import ElementTree

from kg_rz.common.wording import quoted
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph

from ..documents import limits
from ..documents.document import Document, Format
from . import recognising
from .collecting import Table, collect, unit_of
from .layout import SAMPLE_ROWS, Layout, LayoutError, Row
from .to_graph import to_graph

_SIGNATURES = (b"xl/workbook", b"opendocument.spreadsheet", "Workbook".encode("utf-16-le"))
_ERROR_CELL = re.compile(r'<c r="(\w+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>(#[^<]*)</v>')
_OTHER_FAULTS = (KeyError, EOFError, OSError, RuntimeError, ValueError, ElementTree.ParseError)
_WIDE = re.compile(r'<c r="[A-Z]{2}')
_FILLED_CELL = re.compile(r'<c r="([A-Z]{1,3})(\d{1,10})"[^>]*(?<!/)>')


def recognises(document: Document) -> bool:
    return document.is_archive and any(signature in document.data for signature in _SIGNATURES)


def read(document: Document) -> BeliefGraph:
    return to_graph(document, tables(document))


def tables(document: Document) -> list[Table]:
    """A table for each sheet that holds one."""
    parts = _xlsx_sheets(document)
    sheets = _sheets(document)
    if not sheets:
        raise document.error("every sheet is empty. Check that it was saved in full.")
    layouts: dict[str, Layout] = {}
    failures: dict[str, LayoutError] = {}
    for name, rows in sheets.items():
        try:
            layouts[name] = recognising.layout_of(document, rows[:SAMPLE_ROWS])
        except LayoutError as error:
            failures[name] = error
    if not layouts:
        name = max(failures, key=lambda name: (failures[name].has_header, len(sheets[name])))
        raise document.error(str(failures[name]), f"{unit_of(name)} {failures[name].line}")
    for name, failure in failures.items():
        document.note(f"skipped the sheet {quoted(name)}: {failure}")
    if any(layout.has_header for layout in layouts.values()):
        for name in [name for name, layout in layouts.items() if not layout.has_header]:
            del layouts[name]
            document.note(f"skipped the sheet {quoted(name)}, which has no header. Give it one.")
    _check_error_cells(document, {name: parts[name] for name in layouts if name in parts})
    return [collect(document, layouts[name], sheets[name], name) for name in layouts]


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


def _check_error_cells(document: Document, sheets: dict[str, str]) -> None:
    """Refuse cells with errors like `#DIV/0!`, which calamine reads as empty. Only note `#N/A`."""
    for sheet, xml in sheets.items():
        for cell, error in _ERROR_CELL.findall(xml):
            if error != "#N/A":
                problem = f"the cell holds the error {error}. Correct it, or clear it."
                raise document.error(problem, f"sheet {quoted(sheet)}, cell {cell}")
            document.note(f"read the cells with #N/A in the sheet {quoted(sheet)} as empty.")


def _xlsx_sheets(document: Document) -> dict[str, str]:
    """Return the XML of each sheet, or nothing if this is not xlsx. Check the size of any zip."""
    try:
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive:
            limits.require_zip(archive, len(document.data))
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            parts = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
            listed = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            sheets = {
                sheet.get("name", ""): archive.read(f"xl/{parts[link]}").decode(errors="replace")
                for sheet in listed
                for key, link in sheet.items()
                if key.endswith("}id")
            }
    except limits.LimitError as error:
        raise document.error(str(error)) from None
    except (zipfile.BadZipFile, zlib.error, *_OTHER_FAULTS):
        return {}  # another kind of workbook, or a damaged one, which calamine will say
    for name, xml in sheets.items():
        _require_compact(document, name, xml)
    return sheets


def _require_compact(document: Document, sheet: str, xml: str) -> None:
    """Refuse a sheet with a far-off value, since calamine allocates every cell up to that one."""
    if filled := _WIDE.search(xml) and _FILLED_CELL.findall(xml):
        column = max({letters for letters, _ in filled}, key=lambda name: (len(name), name))
        width = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(column[::-1]))
        if width * (row := max(int(number) for _, number in filled)) > limits.CELLS:
            problem = f"its values reach as far as column {column} and row {row}. Clear stray ones."
            raise document.error(problem, f"sheet {quoted(sheet)}")


FORMAT = Format(
    "Excel and OpenDocument workbooks", recognises, read, specificity=2, has_readings=True
)
