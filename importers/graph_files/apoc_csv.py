"""What `apoc.export.csv` writes: the nodes, and then the relationships, in one table.

The columns are `_id`, `_labels` and the nodes' properties, then `_start`, `_end`, `_type` and the
relationships' properties.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format
from ..tables import headed
from ..tables.collecting import typed_values

_OWN = ("_id", "_labels", "_start", "_end", "_type")


def recognises(document: Document) -> bool:
    return "_labels" in document.head[:5000].lower() and _header(document) is not None


def read(document: Document) -> BeliefGraph:
    if not (header := _header(document)):
        raise document.error(f"expected the columns {', '.join(_OWN)}. Export it again.", "line 1")
    names, graph = _names(header), PropertyGraph(document)
    own, labels, start, end, kind = (names.index(name) for name in _OWN)
    rows = list(headed.rows(document, header))
    columns = [list(map(str, column)) for column in zip(*(row for _, row in rows), strict=True)]
    typed = zip(*map(typed_values, columns), strict=True)
    for (place, row), values in zip(rows, typed, strict=True):
        if row[start].strip():
            properties = _properties(names[kind + 1 :], values[kind + 1 :])
            graph.edge(
                row[start], row[end], properties | {"relation": row[kind].strip() or None}, place
            )
        else:
            listed = list(filter(None, row[labels].strip().split(":"))) or None
            graph.node(
                row[own], _properties(names[:start], values[:start]) | {"labels": listed}, place
            )
    return graph.build(local=True)


def _header(document: Document) -> headed.Header | None:
    return headed.find(document, lambda header: set(_OWN) <= set(_names(header)))


def _names(header: headed.Header) -> list[str]:
    """With `useTypes`, a heading is like `born:long`."""
    names = (name.rpartition(":")[0] or name for name in header.names)
    return [name.lower() if name.lower() in _OWN else name for name in names]


def _properties(names: Sequence[str], values: Sequence[Any]) -> dict[str, Any]:
    return {
        n: _listed(v)
        for n, v in zip(names, values, strict=True)
        if n and n not in _OWN and v is not None
    }


def _listed(value: Any) -> Any:
    if isinstance(value, str) and value.startswith("["):
        with suppress(ValueError, RecursionError):
            return json.loads(value)
    return value


FORMAT = Format("APOC's CSV export", recognises, read, specificity=2, has_readings=True)
