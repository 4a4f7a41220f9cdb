"""The result of a Cypher query, as Neo4j Browser or APOC exports it in JSON or CSV.

A row holds nodes, relationships and paths; or their parts, under headings like `n.name` and
`type(r)`.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from kg_rz.common.wording import some
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format
from ..tables import headed
from . import cypher_cells

_PART = re.compile(
    r"(?P<of>\w+)\.`?(?P<property>[^`.]+)`?|(?P<call>(?i:type|labels|id|elementId))\((?P<on>\w+)\)"
)
_ELEMENT = re.compile(
    r'^"?(\(:[^\s():]+[^\n]*\)|\[:\w|\{"+(id|identity|type)"+:[^\n]*"labels")', re.MULTILINE
)
_NAMING = ("id", "uuid", "name", "title", "label", "text")
_DATE = ("year", "month", "day")


def recognises(document: Document) -> bool:
    if document.options.records or document.options.column.keys() - {"source", "text"}:
        return False
    if not document.is_json:
        return _header(document) is not None
    first = _columns(document.first_record())
    is_row = not first.keys() & {"nodes", "rels", "start", "id"}
    return _are_parts(list(first)) or (is_row and any(_elements(list(first.values()))))


def read(document: Document) -> BeliefGraph:
    graph, seen = PropertyGraph(document), set[str]()
    has_parts, passed = False, dict[str, None]()
    for place, row in _rows(document):
        if elements := list(_elements(list(row.values()))):
            _add_elements(graph, elements, place, seen)
            passed |= {
                name: None for name, v in row.items() if v is not None and not any(_elements(v))
            }
        else:
            has_parts |= _add_parts(graph, row, place)
            passed |= {name: None for name in row if not _PART.fullmatch(name)}
    if not graph.nodes and not seen:
        raise document.error("there are no nodes in this. Return nodes, relationships or paths.")
    if passed:
        document.note(f"left out the columns {some(passed)}, which are of no node or relationship.")
    return graph.build(local=not has_parts)


def _header(document: Document) -> headed.Header | None:
    second = document.head.partition("\n")[2].partition("\n")[0]
    if _ELEMENT.match(second):
        return headed.find(document, lambda _: True)
    has_parts = re.search(r"(?i)\b[a-z]\d?\.\w|type\(\w+\)", document.head[:2000])
    return headed.find(document, lambda header: _are_parts(header.names)) if has_parts else None


def _are_parts(names: list[str]) -> bool:
    """`sepal.length` is no part of a node, so without a `type(r)` the variables must be short."""
    parts = [found for name in names if (found := _PART.fullmatch(name))]
    if any(part["call"] for part in parts):
        return len(parts) > 2
    is_short = all(re.fullmatch(r"[a-zA-Z]\d?", part["of"]) for part in parts)
    return 1 < len(parts) == len(list(filter(None, names))) and is_short


def _rows(document: Document) -> Iterator[tuple[str, dict[str, Any]]]:
    if document.is_json:
        yield from ((item.place, _plain(_columns(item.fields))) for item in document.records())
    elif header := _header(document):
        for place, row in headed.rows(document, header):
            yield (
                place,
                {n: cypher_cells.parse(c) for n, c in zip(header.names, row, strict=True) if n},
            )


def _columns(record: dict[str, Any]) -> dict[str, Any]:
    """The JavaScript driver saves a row as a list of `keys` and one of `_fields`."""
    keys, fields = record.get("keys"), record.get("_fields")
    is_raw = isinstance(keys, list) and isinstance(fields, list)
    return dict(zip(map(str, keys or ()), fields or (), strict=False)) if is_raw else record


def _plain(value: Any) -> Any:
    """That driver also saves an integer as its two halves, and a date as its parts."""
    if isinstance(value, list):
        return list(map(_plain, value))
    if not isinstance(value, dict):
        return value
    inner = {key: _plain(one) for key, one in value.items()}
    if all(type(one) is int for one in inner.values()):
        if inner.keys() == {"low", "high"}:
            return inner["high"] * 2**32 + inner["low"] % 2**32
        if inner.keys() == set(_DATE):
            return "{:04}-{:02}-{:02}".format(*map(inner.get, _DATE))
    return inner


def _elements(value: Any) -> Iterator[dict[str, Any]]:
    """The nodes and relationships in a value, which may be a list or a path."""
    if isinstance(value, list):
        for one in value:
            yield from _elements(one)
    elif isinstance(value, dict):
        is_node = isinstance(value.get("labels"), list) and value.keys() & {
            "identity",
            "id",
            "elementId",
        }
        has_type = value.keys() & {"type", "label"}
        is_relationship = has_type and (
            {"start", "end"} <= value.keys() or value.keys() == {"type", "properties"}
        )
        if is_node or is_relationship:
            yield value
        for key in ("start", "relationship", "end", "segments", "nodes", "rels", "relationships"):
            yield from _elements(value.get(key))


def _id(element: Any) -> Any:
    if not isinstance(element, dict):
        return element
    return next((element[key] for key in ("identity", "id", "elementId") if key in element), None)


def _add_elements(
    graph: PropertyGraph, elements: list[dict[str, Any]], place: str, seen: set[str]
) -> None:
    """A result repeats an element in each row that has it. `seen` has the relationships so far."""
    for at, element in enumerate(elements):
        given = element.get("properties")
        own = given if isinstance(given, dict) else {}
        if "labels" in element:
            if not graph.nodes.get(str(_id(element)), {}).keys() - {"labels"}:
                graph.nodes.pop(str(_id(element)), None)
                graph.node(_id(element), own | {"labels": element["labels"] or None}, place)
            continue
        if "start" in element:
            ends = [_id(element[end]) for end in ("start", "end")]
        else:
            sides = (elements[:at][::-1], elements[at:])
            ends = [next((_id(one) for one in side if "labels" in one), None) for side in sides]
            if None in ends:
                problem = "a relationship has no node on one side. Return it as `n, r, m`."
                raise graph.document.error(problem, place)
            graph.document.note(
                "took each relationship to lead from the node before it to the next."
            )
        kind = element.get("label") or element["type"]
        if (name := json.dumps([_id(element), ends, kind, own])) not in seen:
            seen.add(name)
            graph.edge(ends[0], ends[1], own | {"relation": kind}, place)


def _add_parts(graph: PropertyGraph, row: dict[str, Any], place: str) -> bool:
    """Add the nodes and relationships whose parts a row has. Returns whether it has any."""
    things: dict[str, dict[str, Any]] = {}
    for name, value in row.items():
        if part := _PART.fullmatch(name):
            called = {"type": "relation", "elementid": "id"}.get(
                call := (part["call"] or "").lower(), call
            )
            things.setdefault(part["of"] or part["on"], {})[called or part["property"]] = value
    variables = list(things)
    between = variables[1:2] if len(variables) == 3 else []
    relating = [name for name in variables if "relation" in things[name]] or between
    ends = [_add_node(graph, things[name], place) for name in variables if name not in relating]
    edges = [things[name] for name in relating] or [{}]
    for source, target, own in zip(ends, ends[1:], edges, strict=False):
        if source is not None and target is not None:
            graph.edge(source, target, own, place)
    return bool(things)


def _add_node(graph: PropertyGraph, own: dict[str, Any], place: str) -> str | None:
    """A node goes by its id or name, or else by its first column. OPTIONAL MATCH may give none."""
    given = own[next((key for key in _NAMING if key in own), next(iter(own)))]
    if isinstance(given, list | dict) or (name := cells.text(given)) is None:
        return None
    name = graph.mention(name, own, place)
    for key, value in own.items():
        if value is not None and (known := graph.nodes[name].setdefault(key, value)) != value:
            listed = known if isinstance(known, list) else [known]
            graph.nodes[name][key] = listed + [value] * (value not in listed)
    return name


FORMAT = Format(
    "the result of a Cypher query, as Neo4j Browser or APOC exports it",
    recognises,
    read,
    specificity=0,
    has_readings=True,
)
