"""The Argument Interchange Format, as the JSON that AIFdb serves."""

import html
import re
from collections import Counter
from collections.abc import Collection
from typing import Any

from kg_rz import cells
from kg_rz.graph import BeliefGraph
from kg_rz.phrases import counted, quoted, some
from kg_rz.relations import CONTRADICTION, NEUTRAL, SUPPORT, label_key

from .arguments import Argument, ArgumentGraph
from .document import Document, Format

_CLAIM = "I"
_RELATIONS = {"RA": SUPPORT, "CA": CONTRADICTION, "MA": NEUTRAL, "PA": NEUTRAL}
_DIALOGUE = frozenset({"L", "YA", "TA"})
# Only whole entities: `html.unescape` alone would also turn the `&copy=1` of a link into ©.
_ENTITY = re.compile(r"&#?\w+;")


def recognises(document: Document) -> bool:
    top = document.json if document.is_json else None
    if not isinstance(top, dict) or not isinstance(nodes := top.get("nodes"), list):
        return False
    if not nodes:
        return "locutions" in top or top.get("edges") == []
    return any(isinstance(node, dict) and "nodeID" in node for node in nodes)


def read(document: Document) -> BeliefGraph:
    graph = ArgumentGraph(document)
    kinds = _read_nodes(document, graph)
    _read_edges(document, graph, kinds)
    if dialogue := sum(kind in _DIALOGUE for kind in kinds.values()):
        document.note(
            f"skipped {counted(dialogue, 'dialogue node')} (L, YA, TA), which state no claim."
        )
    document.local_ids = not _are_global(kinds)
    return graph.build()


def _read_nodes(document: Document, graph: ArgumentGraph) -> dict[str, str]:
    """Enter the claims and the relations, and return the type of each node."""
    seen: dict[str, tuple[str, str | None]] = {}
    for place, node in _objects(document, "nodes"):
        name = _required(document, node, "nodeID", place)
        kind = label_key(_required(document, node, "type", place)).upper()
        text = _value(document, node, "text", place)
        text = text and _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
        if seen.setdefault(name, (kind, text)) != (kind, text):
            problem = f"the nodeID {quoted(name)} is used by another node too. Give each its own."
            raise document.error(problem, place)
        if kind == _CLAIM:
            further = {k: v for k, v in node.items() if k not in ("nodeID", "id", "type", "text")}
            graph.claims[name] = {"text": text, **further}
        elif kind not in _DIALOGUE:
            scheme = {"scheme": _value(document, node, "scheme", place) or text}
            graph.arguments[name] = Argument(kind, _RELATIONS.get(kind), attributes=scheme)
    return {name: kind for name, (kind, _) in seen.items()}


def _read_edges(document: Document, graph: ArgumentGraph, kinds: dict[str, str]) -> None:
    missing: Counter[str] = Counter()
    for place, edge in _objects(document, "edges"):
        source, target = (_required(document, edge, key, place) for key in ("fromID", "toID"))
        if absent := [end for end in (source, target) if end not in kinds]:
            missing[absent[0]] += 1
        elif kinds[source] in _DIALOGUE or kinds[target] in _DIALOGUE:
            continue
        elif source in graph.arguments:
            graph.arguments[source].targets.append(target)
        elif target in graph.arguments:
            graph.arguments[target].premises.append(source)
        else:
            # An edge straight between two claims does not say what it means.
            graph.arguments[place] = Argument("link", None, [source], [target])
    if missing:
        document.note(
            f"skipped {counted(missing.total(), 'edge')} at nodes that the file lacks: "
            f"{some(missing)}."
        )


def _objects(document: Document, key: str) -> list[tuple[str, dict[str, Any]]]:
    """The objects of a top-level list, each with its place."""
    items = document.json.get(key) if isinstance(document.json, dict) else None
    if not isinstance(items, list):
        raise document.error(f'AIF needs a list of "{key}". Add it, even if it is empty.')
    for index, item in enumerate(items):
        if not isinstance(item, dict):
            raise document.error("this must be an object, in { }.", f"{key}[{index}]")
    return [(f"{key}[{index}]", item) for index, item in enumerate(items)]


def _value(document: Document, item: dict[str, Any], key: str, place: str) -> str | None:
    try:
        return cells.text(item.get(key))
    except ValueError as error:
        raise document.error(f"the {key} {error}", place) from None


def _required(document: Document, item: dict[str, Any], key: str, place: str) -> str:
    if (value := _value(document, item, key, place)) is None:
        raise document.error(f'there is no "{key}". Add it, or remove the entry.', place)
    return value


def _are_global(ids: Collection[str]) -> bool:
    """AIFdb numbers its nodes across all files. Other tools count from 0 or 1 in each."""
    return all((name.isdecimal() and len(name) > 2) or len(name) >= 16 for name in ids)


FORMAT = Format("AIF JSON", recognises, read)
