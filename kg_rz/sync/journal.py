"""The record of each loaded file, by which a later load knows what came from it."""

import json
import zlib
from collections.abc import Iterable
from typing import Any

import pandas as pd

from kg_rz.graph import BELIEF_COLUMNS
from kg_rz.merging import Part
from kg_rz.sync.database import Transaction
from kg_rz.sync.values import listed


def pack(value: Any) -> bytes:
    """A value as one compact property."""
    return zlib.compress(json.dumps(value, separators=(",", ":"), default=str).encode(), 1)


def unpack(data: bytes) -> Any:
    """What `pack` was given."""
    return json.loads(zlib.decompress(data))


def read_parts(tx: Transaction) -> list[Part]:
    """The files that the graph was made from, in the order in which they joined it."""
    parts = []
    for row in tx.rows("pull_loads"):
        columns = unpack(row["beliefs"])
        unstated = {name: None for name in BELIEF_COLUMNS if name not in columns}
        beliefs = pd.DataFrame(columns | unstated, dtype=object).astype({"id": "str"})
        attributes = tuple(row["edge_attributes"])
        parts.append(Part(row["origin"], row["path"], row["digest"], beliefs, attributes))
    return parts


def records(parts: Iterable[tuple[int, Part]], revision: int) -> list[dict[str, Any]]:
    """The properties of `:BeliefChange` for each part, given with its position."""
    return [
        {
            "origin": part.name,
            "position": position,
            "revision": revision,
            "path": part.path,
            "digest": part.digest,
            "edge_attributes": list(part.edge_attributes),
            "beliefs": pack(
                {
                    name: listed(part.beliefs[name])
                    for name in part.beliefs
                    if name == "id" or part.beliefs[name].notna().any()
                }
            ),
        }
        for position, part in parts
    ]
