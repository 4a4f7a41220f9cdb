"""The report of a change: how confidences, statuses and zones differ before and after it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from kg_rz.analysis.result import Result
from kg_rz.analysis.workings import Workings
from kg_rz.common import notebook
from kg_rz.common.wording import counted, some
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.confidence.propagation import NOISE
from kg_rz.graph.columns import row_numbers
from kg_rz.graph.patch import Patch
from kg_rz.graph.value_table import ITEM
from kg_rz.workflows.change import cards
from kg_rz.workflows.change.outcome import Outcome

_ZONE_COLUMNS = ["event", "zone", "others", "size_before", "size", "joined", "left"]
_PROPOSAL_COLUMNS = [
    "reasoner", "zone", "id", "credibility", "source", "target", "type", "weight", "verdict", "why",
]  # fmt: skip
_LINK_COLUMNS = [
    "source", "target", "source_text", "target_text", "type", "model", "score", "reason",
]  # fmt: skip


@dataclass(frozen=True)
class Change:
    """The report of a change, such as `KnowledgeBase.retract`. A dry run gives the same report.

    Attributes:
        summary: What was done, in a line.
        revision: The number that it has, or would have, in the history. None if it changes nothing.
        dry_run: Whether it was only tried, with nothing written.
        edits: The counts `beliefs_added`, `beliefs_changed`, `beliefs_removed`, `edges_added`,
            `edges_changed`, `edges_removed` and `sources_changed`.
        shifts: A table of the beliefs whose confidence or status differs, largest shift first:
            `id`, `text`, `confidence_before`, `confidence`, `shift`, `status_before` and `status`.
        accepted, dropped: The ids of the beliefs that become accepted, and that stop being so.
        zones: A table of `event` ("appeared", "split", "merged", "changed" or "ended"), `zone`,
            `others` (the zones that it split into or was merged from), `size_before`, `size`, and
            how many beliefs `joined` and `left`.
        stability: The mean Jaccard overlap of each earlier zone with the most similar new one, from
            0 to 1. None if there was no zone before.
        shocks: A table of each shocked belief's `id`, the strength `asked`, and the strength
            `applied`, which is lower if the shock had to be damped.
        proposals: A table of what reasoners proposed: `reasoner` and `zone`; `id` and
            `credibility`, or `source`, `target`, `type` and `weight`; the `verdict` ("applied",
            "overruled" or "rejected"), and `why` if it was not applied.
        notes: Remarks on the change. They are also logged as warnings.
        result: The `Result` after the change.
        settled: How many items that nobody has checked get another best value, or stop being tied
            or disputed.
        links: A table of what a model proposed, contradictions first: `source`, `target`,
            `source_text`, `target_text`, `type`, and the `model` with its `score` and `reason`.
        remembered: A table of what `remember` was given, with the columns of `recall`. It adds
            whether each belief `is_new`, and the `other_values` of the same subject and predicate
            that are no rivals.

    Example:
        >>> kb = kg_rz.connect()
        >>> _ = kb.demo()
        >>> change = kb.retract("gutter", dry_run=True)
        >>> change.accepted, change.dropped
        (['inject'], ['gutter', 'fix-gutter'])
        >>> change.zones["event"].tolist()
        ['split', 'appeared']
    """

    summary: str
    revision: int | None
    dry_run: bool
    edits: dict[str, int]
    shifts: pd.DataFrame
    accepted: list[str]
    dropped: list[str]
    zones: pd.DataFrame
    stability: float | None
    shocks: pd.DataFrame
    proposals: pd.DataFrame
    notes: list[str]
    result: Result
    settled: int = 0
    links: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_LINK_COLUMNS))
    remembered: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=cards.COLUMNS))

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
        """Compare the results `before` and `after` a patch. An empty patch gets no revision."""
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
            _settled(before, after),
            pd.DataFrame([row for one in outcomes for row in one.links], columns=_LINK_COLUMNS),
        )

    def _repr_html_(self) -> str:
        done = "Dry run" if self.dry_run else f"Revision {self.revision or 'unchanged'}"
        turned = {"Now accepted": self.accepted, "No longer accepted": self.dropped}
        sentences = [f"{title}: {some(ids, 8)}." for title, ids in turned.items() if ids]
        if self.settled:
            sentences.append(f"This settles {counted(self.settled, 'other item')}.")
        tables = {"Shifts": self.shifts, "Zones": self.zones, "Proposals": self.proposals}
        tables["Proposed by a model"] = self.links[["source_text", "target_text", "type", "score"]]
        return notebook.page(f"{done}: {self.summary}", [*sentences, *self.notes], tables)

    def to_json(self, limit: int | None = None) -> dict[str, Any]:
        """Give the report as a dictionary. Its tables stay DataFrames.

        Args:
            limit: The most rows in each list and table. By default all.

        Returns:
            Every attribute but `result`; `counts`, with the full length of each list and table; and
            `run`, which is the result's `summary()` without `seconds`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> data = kb.shock({"gutter": 0.8}, dry_run=True).to_json(limit=2)
            >>> len(data["shifts"]), data["counts"]["shifts"]
            (2, 6)
        """
        lists = (
            "shifts",
            "accepted",
            "dropped",
            "zones",
            "shocks",
            "proposals",
            "links",
            "remembered",
        )
        run = self.result.summary()
        del run["seconds"]
        return (
            {name: getattr(self, name) for name in ("summary", "revision", "dry_run", "edits")}
            | {name: getattr(self, name)[:limit] for name in lists}
            | {"counts": {name: len(getattr(self, name)) for name in lists}}
            | {"stability": self.stability, "settled": self.settled}
            | {"notes": self.notes, "run": run}
        )

    def __repr__(self) -> str:
        return f"<Change: {self.summary}>"


def _settled(before: Workings, after: Workings) -> int:
    old, new = (
        one.winners.set_index(one.ids.take(one.winners.index.to_numpy(int)))
        for one in (before, after)
    )
    open_verdicts = ["tied", "disputed"]
    was_clear = new.index.isin(old.index[~old["verdict"].isin(open_verdicts)])
    now, then = row_numbers([new, old], ITEM[:2])
    was_known = np.isin(now, then)
    is_clear = ~new["verdict"].isin([*open_verdicts, "confirmed"])
    return len(new[is_clear & was_known & ~was_clear].drop_duplicates(ITEM))


def _moved(before: Workings, after: Workings) -> Iterator[pd.DataFrame]:
    """Two tables, before and after, of the beliefs that were added, removed or moved.

    A belief has moved if its confidence or its status differs.
    """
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
    """A row for each zone that split, merged, appeared, changed or ended.

    `old` and `new` have the sizes of the zones, and `moved` the number of members that each old
    zone shares with each new one. A new zone is a piece of a split if more than half of it comes
    from one old zone. A zone that ended is merged if more than half of it goes to one zone.
    """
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
