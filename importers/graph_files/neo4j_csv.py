"""The CSV files of `neo4j-admin import`, whose header has fields like `id:ID` and `:START_ID`."""

import re
from typing import Any, NamedTuple

from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph, typed
from ..documents.document import Document, Format
from ..tables.delimited import split_rows

_MARK = re.compile(r':(ID|START_ID|start_id|id(?=\())(\([^)]*\))?(\{[^}]*\})?"?[ ]*([,;\t|]|$)')
_FIELD = re.compile(r"(.*?)(?::(\w+)(?:\((.*)\))?(\[\])?(?:\{.*\})?)?", re.DOTALL)


class _Field(NamedTuple):
    name: str
    kind: str
    space: str
    is_list: str


def recognises(document: Document) -> bool:
    return _header(document) is not None


def read(document: Document) -> BeliefGraph:
    start, first = _header(document) or (1, "")
    rows = (row for row in split_rows(document, max(",\t;|", key=first.count)) if row[0] >= start)
    _, header = next(rows, (1, []))
    if start > 1:
        document.note(f"skipped the {counted(start - 1, 'line')} above the header.")
    fields = [
        _Field(*found.groups("")) for cell in header if (found := _FIELD.fullmatch(cell.strip()))
    ]
    kinds = [field.kind.upper() for field in fields]
    if "ID" not in kinds and not {"START_ID", "END_ID"} <= set(kinds):
        raise document.error("expected a field :ID, or :START_ID and :END_ID. Add it.", "line 1")
    if ignored := kinds.count("IGNORE"):
        document.note(f"skipped {counted(ignored, 'column')} that the header marks :IGNORE.")

    graph = PropertyGraph(document)
    for line, row in rows:
        place = f"line {line}"
        if "".join(row[len(fields) :]).strip():
            problem = (
                "the row has more cells than the header. Put a value with the separator in quotes."
            )
            raise document.error(problem, place)
        ids: dict[str, str] = {}
        properties: dict[str, Any] = {}
        for field, kind, cell in zip(fields, kinds, row, strict=False):
            if kind in ("ID", "START_ID", "END_ID"):
                ids[kind] = (
                    f"{field.space}:{cell.strip()}" if field.space and cell.strip() else cell
                )
                if field.name.lower() not in ("", "id") and kind == "ID":
                    properties[field.name] = cell.strip()
            elif kind == "LABEL":
                properties["labels"] = [label for label in cell.strip().split(";") if label] or None
            elif kind == "TYPE":
                properties["relation"] = cell.strip() or None
            elif field.is_list and cell.strip():
                properties[field.name] = [typed(v, kind, document, place) for v in cell.split(";")]
            elif kind != "IGNORE":
                properties[field.name] = typed(cell, kind, document, place)
        if "START_ID" in kinds:
            graph.edge(ids.get("START_ID"), ids.get("END_ID"), properties, place)
        else:
            graph.node(ids.get("ID"), properties, place)
    # Nodes and relationships come in separate files, so their ids must hold across files.
    return graph.build(local=False)


def _header(document: Document) -> tuple[int, str] | None:
    """The line with the header and its number, which may be below a title."""
    lines = enumerate(document.head.split("\n", 10)[:10], 1)
    return next(((number, line) for number, line in lines if _MARK.search(line)), None)


FORMAT = Format("the CSV files of neo4j-admin import", recognises, read, has_readings=True)
