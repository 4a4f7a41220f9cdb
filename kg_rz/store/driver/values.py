"""Converts values between Python, JSON and Neo4j's property types."""

import json
import math
import uuid
import zlib
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import pandas as pd
import pytz
from neo4j import graph, spatial, time

from kg_rz.common.errors import DatabaseError


def pack(value: Any) -> bytes:
    """A value as compressed JSON, which Neo4j stores as one binary property."""
    return zlib.compress(json.dumps(value, separators=(",", ":"), default=str).encode(), 1)


def unpack(data: bytes) -> Any:
    """The value that `pack` was given."""
    return json.loads(zlib.decompress(data))


def listed(column: "pd.Series[Any]") -> list[Any]:
    """A column as Python values, with None where one is missing: Neo4j would store a NaN."""
    if not column.hasnans:
        return column.tolist()
    return column.astype(object).where(column.notna(), None).tolist()


def sparse(column: "pd.Series[Any]") -> list[Any]:
    """`listed`, but empty if all values are missing. In Cypher, each item of that list is null."""
    return listed(column) if column.count() else []


def storable(value: Any) -> Any:
    """A value as Neo4j can store it: scalars and lists of one type as they are, others as JSON."""
    if isinstance(value, list):
        kinds = set(map(type, value))
        if len(kinds) < 2 and kinds <= {str, int, float, bool}:
            return value
    elif not isinstance(value, dict):
        return value
    return json.dumps(value, ensure_ascii=False)


def property_maps(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A mapping for each row without its missing values, or an empty list if all are missing."""
    columns = {str(name): listed(table[name]) for name in table if table[name].notna().any()}
    return [
        {key: storable(value) for key, value in zip(columns, row, strict=True) if value is not None}
        for row in zip(*columns.values(), strict=True)
    ]


def to_json(value: Any) -> Any:
    """Encode a Neo4j property as a JSON value, from which `from_json` restores it exactly.

    Dates and times take another way; see `times.py`.
    """
    if isinstance(value, time.Duration):
        return {"duration": list(value)}
    if isinstance(value, spatial.Point):
        return {"point": list(value), "srid": value.srid}
    if isinstance(value, list):
        return [to_json(item) for item in value]
    if isinstance(value, bytes | bytearray):
        return {"bytes": value.hex()}
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if isinstance(value, uuid.UUID):
        return {"uuid": str(value)}
    if _is_vector(value):
        return {"vector": value.raw().hex(), "dtype": value.dtype.value}
    if not isinstance(value, str | int | float | None):
        raise DatabaseError(
            f"A property holds {value}, which this Neo4j driver cannot carry. Nothing was changed. "
            "Upgrade the package neo4j."
        )
    return value


def from_json(value: Any) -> Any:
    match value:
        case list():
            return [from_json(item) for item in value]
        case {"duration": [months, days, seconds, nanoseconds]}:
            return time.Duration(months=months, days=days, seconds=seconds, nanoseconds=nanoseconds)
        case {"point": coordinates, "srid": srid}:
            on_earth = srid in (4326, 4979)
            return (spatial.WGS84Point if on_earth else spatial.CartesianPoint)(coordinates)
        case {"time": text, "kind": kind, "zone": zone}:  # in the history of an earlier release
            moment = getattr(time, kind).from_iso_format(text)
            return (
                moment.as_timezone(pytz.timezone(zone)) if zone and kind == "DateTime" else moment
            )
        case {"bytes": digits}:
            return bytes.fromhex(digits)
        case {"float": word}:
            return float(word)
        case {"uuid": text}:
            return uuid.UUID(text)
        case {"vector": digits, "dtype": dtype}:
            return import_module("neo4j.vector").Vector.from_bytes(bytes.fromhex(digits), dtype)
    return value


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
    if isinstance(value, time.Date | time.Time | time.DateTime) or _is_vector(value):
        return value.to_native()
    return value


def _is_vector(value: Any) -> bool:
    """By its name, since the driver has that class only from its version 6."""
    return type(value).__name__ == "Vector"
