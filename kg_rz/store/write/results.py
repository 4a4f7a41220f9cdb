"""Writes a run's results to Neo4j. It writes only differences, and removes what is outdated."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kg_rz.common import progress
from kg_rz.graph.columns import nullable, row_numbers
from kg_rz.graph.result_tables import ResultTables
from kg_rz.graph.statements import ITEM_RESULTS
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.driver.values import listed, sparse
from kg_rz.store.read.pull import (
    RESULT_KEYS,
    ZONE_KEYS,
    ZONE_NUMBERS,
    ZONE_TEXTS,
    Keys,
    Stored,
    StoredAtlas,
)

RESULT_COLUMNS = (*RESULT_KEYS, "accepted")
# A change far away can move a confidence by its last decimal place, which is not worth a write.
_LAST_PLACE = 1.5e-10


def attached(beliefs: pd.DataFrame, tables: ResultTables) -> pd.DataFrame:
    """New beliefs, which are indexed by their ids, with a column for each of their results."""
    return beliefs.join(tables.beliefs.set_index("id")[list(RESULT_COLUMNS)])


def as_stored(
    tables: ResultTables, keys: Keys, assertions: pd.DataFrame, credibilities: dict[str, float]
) -> Stored:
    """What `pull` would return once these results are written, built without reading Neo4j."""
    beliefs = tables.beliefs
    labels = {":ZONE": beliefs["zone"].notna(), ":ACCEPTED": beliefs["accepted"]}
    written = beliefs[list(RESULT_KEYS)].assign(**labels).set_axis(pd.Index(beliefs["id"]))
    atlas = StoredAtlas(tables.zones, tables.members)
    return Stored(tables.graph, keys, written, atlas, assertions, credibilities)


def write_beliefs(tx: Commit, stored: Stored, tables: ResultTables) -> int:
    """Bring the results on the beliefs up to date, and return the number of rows that it took."""
    after = tables.beliefs
    before = stored.results.reindex(after["id"])
    changed = _changed_beyond_confidence(before, after)
    moved = _differs(before["confidence"], after["confidence"])
    # A dispute is a ratio of confidences, and so magnifies their last place.
    moved = (moved | _differs(before["dispute"], after["dispute"], 100 * _LAST_PLACE)) & ~changed
    with progress.step("Writing results", total := int((changed | moved).sum())) as done:
        for name, chosen, columns in (
            ("write_results", changed, RESULT_COLUMNS),
            ("write_confidence", moved, ("confidence", "dispute")),
        ):
            # The rows are in id order, like the index, which makes good use of the page cache.
            tx.write_results(name, _columns(stored.keys, after[chosen], *columns), done)
    return total


def write_atlas(tx: Commit, keys: Keys, stored: StoredAtlas, tables: ResultTables) -> int:
    """Bring the zones and their members up to date, and return the number of rows that it took."""
    zones, members = tables.zones, tables.members
    ended = stored.zones["id"][~stored.zones["id"].isin(zones["id"])]
    before = stored.zones.set_index("id").reindex(zones["id"])
    changed = [nullable(before[key]) != nullable(zones[key]) for key in ZONE_TEXTS]
    changed += [_differs(before[key], zones[key]) for key in ZONE_NUMBERS]
    zones = zones[np.any(changed, axis=0)]
    # A membership that is stored twice, or has changed sides, is deleted and created again.
    single = ~stored.members.duplicated(["zone", "id"], keep=False).to_numpy()
    old, new = row_numbers([stored.members, members], ["zone", "id", "side"])
    staying = single & np.isin(old, new)
    outdated = stored.members["zone"].isin(members["zone"]) & ~staying
    leaving = stored.members[outdated].drop_duplicates(["zone", "id"])
    joining = members[~np.isin(new, old[staying])]

    total = len(ended) + len(zones) + len(leaving) + len(joining)
    with progress.step("Writing zones", total) as done:
        tx.write_results("delete_zones", {"id": ended.tolist()}, done)
        tx.write_results("write_zones", {key: listed(zones[key]) for key in ZONE_KEYS}, done)
        tx.write_results("leave_zones", _columns(keys, leaving, "zone"), done)
        tx.write_results("join_zones", _columns(keys, joining, "zone", "side"), done)
    return total


def _columns(keys: Keys, table: pd.DataFrame, *names: str) -> dict[str, list[object]]:
    return {"id": keys.stored(table["id"].tolist())} | {name: sparse(table[name]) for name in names}


def _changed_beyond_confidence(before: pd.DataFrame, after: pd.DataFrame) -> NDArray[np.bool_]:
    changed = [_differs(before[key], after[key]) for key in ("zone", "side", "sourced_credibility")]
    changed += [
        nullable(before[key]) != nullable(after[key]) for key in ITEM_RESULTS if key in before
    ]
    changed += [
        np.asarray(before["status"]) != np.asarray(after["status"]),
        before[":ZONE"].to_numpy() != after["zone"].notna().to_numpy(),
        before[":ACCEPTED"].to_numpy() != after["accepted"].to_numpy(),
    ]
    return np.asarray(np.any(changed, axis=0))


def _differs(
    before: "pd.Series[Any]", after: "pd.Series[Any]", noise: float = _LAST_PLACE
) -> NDArray[np.bool_]:
    """A mask of the stored numbers that differ from the new ones.

    A missing value is compared as -1. A stored value that is no number becomes NaN, and so differs.
    """
    if pd.api.types.is_numeric_dtype(before):  # the column comes from `as_stored`, not from Neo4j
        old = before.to_numpy(dtype=float, na_value=-1)
    else:
        values = before.tolist()
        old = np.array(
            [-1 if v is None else v if type(v) in (int, float) else np.nan for v in values]
        )
    return np.asarray(~(np.abs(old - after.to_numpy(dtype=float, na_value=-1)) <= noise))
