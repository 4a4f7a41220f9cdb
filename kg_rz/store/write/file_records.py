"""The record of each loaded file, by which a later load knows what came from it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.graph.columns import Columns, objects, of_records
from kg_rz.graph.file_parts import CONFIRMATIONS, MEMORIES, NO_FILE, RULES, Part
from kg_rz.graph.patch import stated
from kg_rz.graph.statements import ASSERTED_BY, CONFIRMED
from kg_rz.store.commit import upgrade
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import pack, unpack
from kg_rz.store.read import lists
from kg_rz.store.read.head import Head
from kg_rz.store.read.pull import Stored


def read_parts(tx: Transaction) -> list[Part]:
    """The files that the graph was made from, in the order in which they joined it."""
    return [
        Part(
            row["origin"],
            row["path"],
            row["digest"],
            upgrade.renamed(_unpacked(row["beliefs"])),
            tuple(row["edge_attributes"]),
            None if row["relations"] is None else _unpacked(row["relations"]),
            None if row["matches"] is None else _unpacked(row["matches"]),
        )
        for row in tx.rows("pull_loads")
    ]


def read_confirmed(tx: Transaction, known: Stored | None) -> list[Part]:
    """The confirmed statements as a part that nobody asserts, or nothing if there are none."""
    among: dict[str, Any] = {"skip": 0, "limit": lists.row_limit(None)}
    if known and CONFIRMED in (beliefs := known.graph.beliefs):
        among = {"chosen": known.keys.stored(beliefs["id"][beliefs[CONFIRMED].eq(True)])}
    rows = [{**row["statement"], ASSERTED_BY: []} for row in tx.rows("pull_confirmed", **among)]
    return [Part(CONFIRMATIONS, None, NO_FILE, of_records(rows))] if rows else []


def read_remembered(tx: Transaction) -> tuple[list[Part], list[Part]]:
    """What was remembered, as one part; and as another what the rules have derived of that.

    Both lists are empty if the graph has never had a memory.
    """
    if not Head.read(tx).properties.get("has_memories"):
        return [], []
    rows = tx.rows("pull_remembered", skip=0, limit=lists.row_limit(None))
    beliefs = [stated(row["belief"]) for row in rows]
    derived = [own for row in rows if len(own := stated(row["derived"])) > 1]
    return (
        [Part(MEMORIES, None, NO_FILE, of_records(beliefs))] if beliefs else [],
        [Part(RULES, None, NO_FILE, of_records(derived))] if derived else [],
    )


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
            "beliefs": _packed(part.beliefs),
            "relations": None if part.relations is None else _packed(part.relations),
            "matches": None if part.matches is None else _packed(part.matches),
        }
        for position, part in parts
    ]


def same_content(one: Columns | None, other: Columns | None) -> bool:
    """Whether two tables would be stored alike."""
    return _stated(one or {}) == _stated(other or {})


def _packed(table: Columns) -> bytes:
    return pack(_stated(table))


def _stated(table: Columns) -> dict[str, list[Any]]:
    """A table as lists, without the columns in which every value is missing."""
    kept = {}
    for name, values in table.items():
        missing = pd.isna(values)
        if not missing.all() or not len(values):
            kept[name] = np.where(missing, np.array(None), values).tolist()
    return kept


def _unpacked(data: bytes) -> Columns:
    return {name: objects(values) for name, values in unpack(data).items()}
