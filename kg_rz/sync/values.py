"""Values on their way between DataFrames and Neo4j."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
from neo4j import graph, spatial, time


def listed(column: "pd.Series[Any]") -> list[Any]:
    """A column as Python values, with None where one is missing: Neo4j would store a NaN."""
    if not column.hasnans:
        return column.tolist()
    return column.astype(object).where(column.notna(), None).tolist()


def storable(value: Any) -> Any:
    """A property holds one value or a list of one type. Anything else is kept as JSON text."""
    if isinstance(value, list):
        kinds = set(map(type, value))
        if len(kinds) < 2 and kinds <= {str, int, float, bool}:
            return value
    elif not isinstance(value, dict):
        return value
    return json.dumps(value, ensure_ascii=False)


def property_maps(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The stated values of each row, or an empty list if no row has any."""
    columns = {str(name): listed(table[name]) for name in table if table[name].notna().any()}
    return [
        {key: storable(value) for key, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]


def native(value: Any) -> Any:
    """A query's value in plain Python. Nodes and relationships give their properties."""
    if isinstance(value, graph.Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return native([value.start_node, *(item for step in steps for item in step)])
    if isinstance(value, Mapping):
        return {key: native(item) for key, item in value.items()}
    if isinstance(value, time.Duration):
        return value.iso_format()
    if isinstance(value, list | spatial.Point):
        return [native(item) for item in value]
    if isinstance(value, time.Date | time.Time | time.DateTime):
        return value.to_native()
    return value
