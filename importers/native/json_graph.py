"""kg-rz's own JSON: the rows of a BeliefGraph's two tables, with nothing lost."""

from typing import Any

from kg_rz.common.errors import InputError, RowError
from kg_rz.common.wording import some
from kg_rz.graph.belief_graph import BeliefGraph

from ..documents.document import Document, Format

NAME, VERSION = "kg-rz", 1
_TABLES = ("beliefs", "edges")


def recognises(document: Document) -> bool:
    top = document.top
    return top.get("format") == NAME or "beliefs" in top or list(top) == ["edges"]


def read(document: Document) -> BeliefGraph:
    top = document.json
    if not isinstance(top, dict) or not top.keys() & set(_TABLES):
        raise document.error('there is no list of "beliefs" or of "edges". Add one.')
    if top.get("version", VERSION) not in (VERSION, str(VERSION)):
        raise document.error(
            f"this is version {top['version']} of the format, and kg-rz knows version {VERSION}. "
            "Upgrade kg-rz."
        )
    if others := [key for key in top if key not in ("format", "version", *_TABLES)]:
        document.note(f"skipped the keys {some(others)}, which are no part of the format.")
    beliefs, edges = (_records(document, table) for table in _TABLES)
    try:
        return BeliefGraph(beliefs, edges, map=document.options.map)
    except RowError as error:
        raise document.error(error.problem, f"{error.table}[{error.row}]") from None
    except InputError as error:
        raise document.error(str(error)) from None


def _records(document: Document, table: str) -> list[dict[str, Any]]:
    records = document.json.get(table) or []
    if not isinstance(records, list):
        raise document.error("this must be a list of objects, in [ ].", table)
    for index, record in enumerate(records):
        if not isinstance(record, dict):
            example = '{"id": "a"}' if table == "beliefs" else '{"source": "a", "target": "b", …}'
            raise document.error(f"this must be an object like {example}.", f"{table}[{index}]")
    return records


FORMAT = Format("kg-rz's own JSON", recognises, read)
