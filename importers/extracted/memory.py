"""The file of the MCP memory server, and what its tool `read_graph` answers.

Each relation is a statement, and so is each observation of an entity.
"""

from typing import Any

from kg_rz.common.wording import counted
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import FREE_TEXT

from ..builders.statement_graph import Statements
from ..builders.statement_rows import in_chosen_reading
from ..documents.document import Document, Format
from ..documents.json_items import Item

_LISTS = ("entities", "relations")


def recognises(document: Document) -> bool:
    if not document.is_json:
        return False
    lists = [document.top.get(key) for key in _LISTS] if _is_answer(document) else [document.json]
    firsts = (one for own in lists for one in (own[:2] if isinstance(own, list) else [own]))
    return any(isinstance(one, dict) and (_is_entity(one) or _is_relation(one)) for one in firsts)


def read(document: Document) -> BeliefGraph:
    found, items = Statements(document), document.records()
    if _is_answer(document):
        items = [item for key in _LISTS for item in document.root().children(key)]
    others = 0
    for item in items:
        if _is_relation(item.fields) or item.text("type") == "relation":
            start, end = ("source", "target") if "source" in item.fields else ("from", "to")
            found.state((item.required(start), item.required("relationType"), item.required(end)))
        elif _is_entity(item.fields) or item.text("type") == "entity":
            _observations(found, item)
        else:
            others += 1
    if others == len(items):
        raise document.error("there are neither entities nor relations in this. Check the file.")
    if others:
        document.note(f"skipped {counted(others, 'line')} with neither an entity nor a relation.")
    return in_chosen_reading(found)


def _observations(found: Statements, entity: Item) -> None:
    name, kind = entity.required("name"), entity.text("entityType") or entity.text("type")
    for given in entity.values("observations"):
        try:
            text = cells.text(given.get("content", given) if isinstance(given, dict) else given)
        except ValueError as error:
            raise entity.error(f"the observation {error}") from None
        if text:
            more = {"subject_type": None if kind == "entity" else kind}
            found.state((name, "observation", text), FREE_TEXT, text=f"{name}: {text}", more=more)


def _is_answer(document: Document) -> bool:
    return bool(document.top.keys() & set(_LISTS))


def _is_entity(fields: dict[str, Any]) -> bool:
    return "name" in fields and isinstance(fields.get("observations"), list)


def _is_relation(fields: dict[str, Any]) -> bool:
    return "relationType" in fields and bool(fields.keys() & {"from", "source"})


FORMAT = Format("the file of the MCP memory server", recognises, read)
