"""Writes a run's results back: only what changed, and without what no longer holds."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kg_rz import progress
from kg_rz.sync.database import Transaction
from kg_rz.sync.pull import RESULT_KEYS, ZONE_NUMBERS, Keys, Stored, StoredAtlas
from kg_rz.sync.values import listed, property_maps

if TYPE_CHECKING:
    from kg_rz.result import Result

RESULT_COLUMNS = (*RESULT_KEYS, "accepted")
# A change far away can move a confidence by its last decimal place, which is not worth a write.
_LAST_PLACE = 1.5e-10
_MEMBERSHIP = ["zone", "id", "side"]


def attached(beliefs: pd.DataFrame, result: "Result") -> pd.DataFrame:
    """New beliefs, which are indexed by their ids, with a column for each of their results."""
    return beliefs.join(result.stored_beliefs.set_index("id")[list(RESULT_COLUMNS)])


def as_stored(
    result: "Result", keys: Keys, assertions: pd.DataFrame, credibilities: dict[str, float]
) -> Stored:
    """The graph of a result that has been written, without pulling it."""

    def plain(table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({name: pd.Series(listed(table[name]), dtype=object) for name in table})

    beliefs = result.stored_beliefs
    labels = {":ZONE": beliefs["zone"].notna(), ":ACCEPTED": beliefs["accepted"]}
    written = plain(beliefs[list(RESULT_KEYS)].assign(**labels)).set_axis(pd.Index(beliefs["id"]))
    atlas = StoredAtlas(plain(result.stored_zones), result.members)
    return Stored(result.analysed, keys, written, atlas, assertions, credibilities)


def write_beliefs(tx: Transaction, stored: Stored, result: "Result") -> int:
    """Bring the results on the beliefs up to date, and return the number of rows that it took."""
    beliefs = result.stored_beliefs
    beliefs = beliefs[_beliefs_changed(stored.results.reindex(beliefs["id"]), beliefs)]
    # In the order of the index, neighbouring rows share their pages in the server's cache.
    beliefs = beliefs.sort_values("id")
    with progress.step("Writing results", len(beliefs)) as done:
        tx.write("write_results", _columns(stored.keys, beliefs, *RESULT_COLUMNS), done)
    return len(beliefs)


def write_atlas(tx: Transaction, keys: Keys, stored: StoredAtlas, result: "Result") -> int:
    """Bring the zones and their members up to date, and return the number of rows that it took."""
    zones, members = result.stored_zones, result.members
    ended = stored.zones["id"][~stored.zones["id"].isin(zones["id"])]
    before = stored.zones.set_index("id").reindex(zones["id"])
    seeds = (np.array(listed(table["regrown_from"]), dtype=object) for table in (before, zones))
    changed = [np.not_equal(*seeds), *(_differs(before[key], zones[key]) for key in ZONE_NUMBERS)]
    zones = zones[np.any(changed, axis=0)]
    # A membership that is stored twice is left and joined again, like one that changed sides.
    single = stored.members[~stored.members.duplicated(["zone", "id"], keep=False)]
    outdated = stored.members["zone"].isin(members["zone"]) & ~_among(
        stored.members, members, single
    )
    leaving = stored.members[outdated].drop_duplicates(["zone", "id"])
    joining = members[~_among(members, single)]

    total = len(ended) + len(zones) + len(leaving) + len(joining)
    with progress.step("Writing zones", total) as done:
        tx.write("delete_zones", {"id": ended.tolist()}, done)
        tx.write("write_zones", {"zone": property_maps(zones)}, done)
        tx.write("leave_zones", _columns(keys, leaving, "zone"), done)
        tx.write("join_zones", _columns(keys, joining, "zone", "side"), done)
    return total


def _columns(keys: Keys, table: pd.DataFrame, *names: str) -> dict[str, list[object]]:
    return {"id": keys.stored(table["id"].tolist())} | {name: listed(table[name]) for name in names}


def _beliefs_changed(before: pd.DataFrame, after: pd.DataFrame) -> NDArray[np.bool_]:
    changed = [_differs(before[key], after[key]) for key in RESULT_KEYS if key != "status"]
    changed += [
        before["status"].to_numpy() != after["status"].to_numpy(),
        before[":ZONE"].to_numpy() != after["zone"].notna().to_numpy(),
        before[":ACCEPTED"].to_numpy() != after["accepted"].to_numpy(),
    ]
    return np.asarray(np.any(changed, axis=0))


def _differs(before: "pd.Series[Any]", after: "pd.Series[Any]") -> NDArray[np.bool_]:
    """Compare numbers, where -1 stands for none and NaN for anything else that was stored."""
    old = [-1 if v is None else v if type(v) in (int, float) else np.nan for v in before.tolist()]
    new = after.to_numpy(dtype=float, na_value=-1)
    return np.asarray(~(np.abs(np.array(old, dtype=float) - new) <= _LAST_PLACE))


def _among(memberships: pd.DataFrame, *others: pd.DataFrame) -> NDArray[np.bool_]:
    """Which of the memberships each of the other tables has too."""
    index = pd.MultiIndex.from_frame(memberships[_MEMBERSHIP])
    found = [index.isin(pd.MultiIndex.from_frame(other[_MEMBERSHIP])) for other in others]
    return np.asarray(np.all(found, axis=0))
