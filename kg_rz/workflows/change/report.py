"""What a change has moved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from kg_rz.analysis.result import Result
from kg_rz.analysis.workings import Workings
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.confidence.propagation import NOISE
from kg_rz.graph.columns import row_numbers
from kg_rz.graph.patch import Patch
from kg_rz.workflows.change.outcome import Outcome

_ZONE_COLUMNS = ["event", "zone", "others", "size_before", "size", "joined", "left"]
_PROPOSAL_COLUMNS = [
    "reasoner", "zone", "id", "credibility", "source", "target", "type", "weight", "verdict", "why",
]  # fmt: skip


@dataclass(frozen=True)
class Change:
    """The report of a change, which is the same for a dry run.

    `revision` is the one that it has or would have, and None if it changes nothing.
    """

    summary: str
    revision: int | None
    dry_run: bool
    #: How many beliefs, edges and sources it adds, changes and removes.
    edits: dict[str, int]
    #: Each belief whose confidence or status differs, by the size of its shift.
    shifts: pd.DataFrame
    accepted: list[str]
    dropped: list[str]
    #: The `event` of each zone that appeared, split, merged, changed or ended.
    zones: pd.DataFrame
    #: The mean Jaccard overlap of each earlier zone with its nearest new one, if there was any.
    stability: float | None
    shocks: pd.DataFrame
    proposals: pd.DataFrame
    notes: list[str]
    result: Result

    @classmethod
    def of(
        cls,
        outcomes: Sequence[Outcome],
        patch: Patch,
        before: Workings,
        after: Workings,
        *,
        revision: int,
        dry_run: bool,
        notes: list[str],
    ) -> Self:
        lines = [outcome.summary for outcome in outcomes]
        more = f"; and {len(lines) - 3:,} more" if len(lines) > 3 else ""
        shifts = _shifts(*_moved(before, after))
        was, now = (shifts.pop(name).eq(True) for name in ("accepted_before", "accepted"))
        events, stability = _zone_events(before.member_table, after.member_table)
        shocks = [row for outcome in outcomes for row in outcome.shocks]
        proposals = [row for outcome in outcomes for row in outcome.proposals]
        return cls(
            "; ".join(lines[:3]) + more or "nothing",
            revision if patch else None,
            dry_run,
            patch.counts(),
            shifts,
            shifts["id"][now & ~was].tolist(),
            shifts["id"][was & ~now].tolist(),
            events,
            stability,
            pd.DataFrame(shocks, columns=["id", "asked", "applied"]),
            pd.DataFrame(proposals, columns=_PROPOSAL_COLUMNS),
            notes,
            Result(after),
        )

    def to_json(self, limit: int | None = None) -> dict[str, Any]:
        """All of it, with at most `limit` rows in each list. `counts` has their full lengths."""
        lists = ("shifts", "accepted", "dropped", "zones", "shocks", "proposals")
        run = self.result.summary()
        del run["seconds"]
        return (
            {name: getattr(self, name) for name in ("summary", "revision", "dry_run", "edits")}
            | {name: getattr(self, name)[:limit] for name in lists}
            | {"counts": {name: len(getattr(self, name)) for name in lists}}
            | {"stability": self.stability, "notes": self.notes, "run": run}
        )

    def __repr__(self) -> str:
        return f"<Change: {self.summary}>"


def _moved(before: Workings, after: Workings) -> Iterator[pd.DataFrame]:
    """Before and after, the beliefs that are not in both, or whose confidence or status differs."""
    place = before.ids.get_indexer(after.ids)
    now = np.flatnonzero(place >= 0)
    old, new, was = before.solution, after.solution, place[now]
    same = np.abs(new.standing.confidence[now] - old.standing.confidence[was]) <= NOISE / 2
    same &= new.status[now] == old.status[was]
    for workings, unmoved in ((before, was[same]), (after, now[same])):
        numbers = np.delete(np.arange(len(workings.ids)), unmoved)
        yield workings.describe(numbers).assign(
            accepted=is_accepted(workings.solution.status[numbers])
        )


def _shifts(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    both = before.merge(after, how="outer", on="id", suffixes=("_before", ""))
    shift = (both["confidence"].fillna(0) - both["confidence_before"].fillna(0)).round(10)
    both = both.assign(
        shift=shift, text=both["text"].where(both["status"].notna(), both["text_before"])
    )
    both = both[(shift.abs() > NOISE) | (both["status"] != both["status_before"])]
    both = both.sort_values("shift", key=lambda values: -values.abs().round(8), kind="stable")
    order = ["id", "text", "confidence_before", "confidence", "shift", "status_before", "status"]
    return both[[*order, "accepted_before", "accepted"]].reset_index(drop=True)


def _zone_events(before: pd.DataFrame, after: pd.DataFrame) -> tuple[pd.DataFrame, float | None]:
    old, new = (members.groupby("zone").size() for members in (before, after))
    one, other = row_numbers([before, after], ["id"])
    pairs = before.assign(id=one).merge(after.assign(id=other), on="id", suffixes=("_before", ""))
    pairs = pairs.groupby(["zone_before", "zone"]).size().reset_index(name="common")
    pairs = pairs.assign(old=pairs["zone_before"].map(old), new=pairs["zone"].map(new))
    jaccard = pairs["common"] / (pairs["old"] + pairs["new"] - pairs["common"])
    nearest = jaccard.groupby(pairs["zone_before"]).max().reindex(old.index, fill_value=0)
    same = pairs["zone"][(pairs["zone"] == pairs["zone_before"]) & (jaccard == 1)]
    moved = pairs[~pairs["zone"].isin(same) & ~pairs["zone_before"].isin(same)]
    was, now = ({int(str(k)): n for k, n in s[~s.index.isin(same)].items()} for s in (old, new))
    events = pd.DataFrame(_events(was, now, moved), columns=_ZONE_COLUMNS)
    whole = dict.fromkeys(["zone", *_ZONE_COLUMNS[3:]], "Int64")
    return events.astype(whole), round(float(nearest.mean()), 10) if len(old) else None


def _events(
    old: dict[int, int], new: dict[int, int], moved: pd.DataFrame
) -> Iterator[dict[str, Any]]:
    """A new zone is a piece of the one that gave most of it, and the reverse for one that ended."""
    pieces, sources, kept = defaultdict(list), defaultdict(list), {}
    for was, now, common in moved[["zone_before", "zone", "common"]].to_numpy().tolist():
        if was == now:
            kept[was] = common
        if was == now or (now not in old and 2 * common > new[now]):
            pieces[was].append(now)
        if was == now or (was not in new and 2 * common > old[was]):
            sources[now].append(was)
    splits, merges = ({k: v for k, v in ties.items() if len(v) > 1} for ties in (pieces, sources))
    for zone, others in splits.items():
        yield {"event": "split", "zone": zone, "others": others, "size_before": old[zone]}
    for zone, others in merges.items():
        yield {"event": "merged", "zone": zone, "others": others, "size": new[zone]}
    told = {
        z for ties in (splits, merges) for zone, others in ties.items() for z in (zone, *others)
    }
    for zone in sorted((old.keys() | new.keys()) - told):
        event = "appeared" if zone not in old else "changed" if zone in new else "ended"
        row = {"event": event, "zone": zone, "size_before": old.get(zone), "size": new.get(zone)}
        stayed = kept.get(zone, 0)
        yield row | {
            "others": [],
            "joined": new.get(zone, 0) - stayed,
            "left": old.get(zone, 0) - stayed,
        }
