"""The Graph Modelling Language: keys with values, and lists of those in brackets."""

import html
import re
from contextlib import suppress
from typing import Any

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents import limits
from ..documents.document import Document, Format

_START = re.compile(
    r'(?:\s*(?:#.*|[A-Za-z]\w*[ \t]+(?:"[^"]*"|[\w.]+))[ \t]*\n){0,20}\s*graph\s*\[', re.I
)
_TOKEN = re.compile(r'#.*|"[^"]*"|[\[\]]|[^\s\[\]]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")

#: The entries of a GML list, as key, value and line. It is no dict, since keys may repeat.
_List = list[tuple[str, Any, int]]


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> BeliefGraph:
    graph = PropertyGraph(document)
    for content in (
        v for key, v, _ in _parse(document) if key.lower() == "graph" and isinstance(v, list)
    ):
        directed = any(key == "directed" and value == 1 for key, value, _ in content)
        for key, value, line in content:
            if key in ("node", "edge") and isinstance(value, list):
                fields = {
                    k: v for k, v in _plain(value).items() if k not in ("graphics", "LabelGraphics")
                }
                if key == "node":
                    graph.node(fields.pop("id", fields.get("label")), fields, f"line {line}")
                else:
                    ends = fields.pop("source", None), fields.pop("target", None)
                    graph.edge(*ends, fields, f"line {line}", directed)
    return graph.build()


def _parse(document: Document) -> _List:
    open_lists: list[_List] = [[]]
    key, line, passed = None, 1, 0
    for found in _TOKEN.finditer(document.text):
        line += document.text.count("\n", passed, found.start())
        token, passed = found[0], found.start()
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is not None and token == "[":
            if len(open_lists) > limits.DEPTH:
                raise document.error(limits.TOO_DEEP, f"line {line}")
            open_lists.append([])
            open_lists[-2].append((key, open_lists[-1], line))
            key = None
        elif key is not None and token not in "[]" and (token[0] != '"' or token.count('"') == 2):
            open_lists[-1].append((key, _value(token), line))
            key = None
        else:
            expected = f"a value for {key}" if key else "a key, or ]"
            raise document.error(
                f"expected {expected}, and found {quoted(token)}. Correct it.", f"line {line}"
            )
    if key or len(open_lists) > 1:
        problem = "the file ends where ] was expected. It was probably cut short; get it again."
        raise document.error(problem, f"line {line}")
    return open_lists[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        return re.sub(
            r"&#?\w+;", lambda entity: html.unescape(entity[0]), " ".join(token[1:-1].split())
        )
    for kind in (int, float):
        with suppress(ValueError):
            return kind(token)
    return token


def _plain(entries: _List) -> dict[str, Any]:
    values: dict[str, list[Any]] = {}
    for key, value, _ in entries:
        values.setdefault(key, []).append(_plain(value) if isinstance(value, list) else value)
    return {key: found[0] if len(found) == 1 else found for key, found in values.items()}


FORMAT = Format("the Graph Modelling Language", recognises, read, specificity=2, has_readings=True)
