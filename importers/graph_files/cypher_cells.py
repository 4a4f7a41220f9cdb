"""Reads a cell of a query's result as Neo4j's tools print it, like `(:Mill {built: 1821})`."""

import json
import re
from contextlib import suppress
from typing import Any

_MAP = r"(?: ?\{(?P<map>.*?)\})?"
_NODE = re.compile(rf"\((?P<labels>(?::(?:`[^`]*`|[^\s:{{}}()]+))*){_MAP}\)(?=$|<?-\[)", re.DOTALL)
_RELATIONSHIP = re.compile(
    rf"(?P<back><)?-?\[:(?P<type>`[^`]*`|[^\s{{\]]+){_MAP}\](?:$|->?(?=\())", re.DOTALL
)
_KEY = r"(?:`[^`]*`|\w+)"
# Some versions of the Browser put no quotes around a text, which then ends at the next key.
_ENTRY = re.compile(
    rf"""\s*({_KEY}):\s*("(?:\\.|[^"\\])*+"|\[[^\]]*+\]|.*?)\s*(?:,(?=\s*{_KEY}:)|\Z)""", re.DOTALL
)
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,17})(\.\d+)?")


def parse(cell: str) -> Any:
    """A cell's value. A node, a relationship or a path comes as the Browser's JSON has it.

    A node has no id here, so its whole text stands for it. A relationship that is no part of a
    path has no `start` and no `end`.
    """
    cell = cell.strip()
    if cell.startswith(("(", "[:")) and (parts := _pattern(cell)):
        return parts
    return _value(cell)


def _pattern(cell: str) -> list[dict[str, Any]]:
    parts: list[dict[str, Any]] = []
    at, back = 0, False
    while at < len(cell):
        if node := _NODE.match(cell, at):
            labels = [label.strip("`") for label in re.findall(r"`[^`]*`|[^:`]+", node["labels"])]
            parts.append({"identity": node[0], "labels": labels, "properties": _map(node["map"])})
            if len(parts) > 2:
                ends = [parts[-3]["identity"], node[0]][:: -1 if back else 1]
                parts[-2] |= dict(zip(("start", "end"), ends, strict=True))
        elif (edge := _RELATIONSHIP.match(cell, at)) and (not parts or "labels" in parts[-1]):
            parts.append({"type": edge["type"].strip("`"), "properties": _map(edge["map"])})
            at, back = edge.end(), bool(edge["back"])
            continue
        else:
            return []
        at = node.end()
    return parts


def _map(text: str | None) -> dict[str, Any]:
    return {key.strip("`"): _value(value) for key, value in _ENTRY.findall(text or "")}


def _value(text: str) -> Any:
    if text[:1] in '"[{' or text in ("null", "true", "false") or _NUMBER.fullmatch(text):
        with suppress(ValueError, RecursionError):
            return json.loads(text, parse_constant=str)
    if text[:1] == "[" and text[-1:] == "]":
        return [part.strip() for part in text[1:-1].split(",")]
    return text or None
