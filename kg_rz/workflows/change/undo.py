"""Reverses a change, provided that nothing it touched has been changed since."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import ChangeError
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import quoted
from kg_rz.graph.columns import row_numbers
from kg_rz.graph.patch import Belief, Patch, differing, same_edges
from kg_rz.graph.rules import Rules
from kg_rz.store.driver.database import Transaction
from kg_rz.store.write import history
from kg_rz.workflows.change import edits
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome

_MEMBERSHIP = ["zone", "id", "side"]


def undo(
    tx: Transaction, draft: Draft, steps: int = 1, revision: int | None = None
) -> list[Outcome]:
    """Reverse on the draft the last `steps` changes not yet undone, or the one of `revision`."""
    entries = history.standing(tx, steps) if revision is None else [history.entry(tx, revision)]
    if len(entries) < steps:
        raise ChangeError(
            f"Only {len(entries)} of the changes can be undone. Pass {option(steps=len(entries))}."
            if entries
            else "There is no change to undo. A load is taken back by loading the earlier file."
        )
    for entry in entries:
        if "patch" not in entry.properties:
            raise ChangeError(f"Cannot undo {entry.name}: a load and an undo are final.")
        if by := entry.properties.get("undone_by"):
            raise ChangeError(f"Revision {by} has undone {entry.name} already.")
        if problem := _touched(draft, entry.patch):
            staying = [] if revision is None else history.standing(tx)
            raise ChangeError(_refusal(entry, problem, staying))
        _restore(draft, entry.patch)
        if (rules := entry.patch.rules) and _is_last(tx, entry, entries):
            _restore_rules(draft, *rules)
        _restore_atlas(draft, entry.unpacked("memberships"))
    return [
        Outcome(f"undo {entry.revision}: {entry.properties['summary']}", undoes=entry.revision)
        for entry in entries
    ]


def membership_changes(before: pd.DataFrame, after: pd.DataFrame) -> dict[str, Any]:
    """The memberships that a change ended and began, from which an undo restores the zones."""
    old, new = row_numbers([before, after], _MEMBERSHIP)
    moved = {"left": before[~np.isin(old, new)], "joined": after[~np.isin(new, old)]}
    return {name: rows[_MEMBERSHIP].to_dict("list") for name, rows in moved.items()}


def _touched(draft: Draft, patch: Patch) -> str | None:
    """Describe the first thing that is no longer as the patch left it, or return None."""
    now = draft.beliefs(patch.beliefs)
    for name, (before, after) in patch.beliefs.items():
        if problem := _belief_touched(quoted(name), before, after, now[name]):
            return problem
    for name in sorted(patch.ids() - patch.beliefs.keys()):
        if not draft.has(name):
            return f"the belief {quoted(name)} is gone"
    added = [name for name, step in patch.beliefs.items() if step.before is None]
    for pair, edges in (draft.around(added) | draft.between(patch.edges)).items():
        if not same_edges(edges, patch.edges[pair].after if pair in patch.edges else []):
            return f"the edges from {quoted(pair[0])} to {quoted(pair[1])} have changed"
    for name, step in patch.ratings.items():
        if draft.ratings.get(name) != step.after:
            return f"the credibility of the source {quoted(name)} has changed"
    for name, step in patch.settings.items():
        if getattr(draft.settings, name) != step.after:
            return f"the setting {option(name)} has changed"
    return None


def _belief_touched(
    name: str, before: Belief | None, after: Belief | None, now: Belief | None
) -> str | None:
    if after is None or now is None:
        return None if after is now else f"the belief {name} is {'back' if now else 'gone'}"
    # A later edit of another property blocks the undo only if the undo would delete the belief.
    for key in differing(after, now):
        if before is None or key in differing(before, after):
            return f"the {key} of {name} has changed"
    if before is None and (after.labels, _anchors(after)) != (now.labels, _anchors(now)):
        return f"the belief {name} has new labels or sources"
    return None


def _anchors(belief: Belief) -> list[list[Any]]:
    return sorted((link[:2] for link in belief.links), key=repr)


def _refusal(entry: history.Entry, problem: str, staying: list[history.Entry]) -> str:
    later = [e for e in staying if e.revision > entry.revision and _meet(e.patch, entry.patch)]
    if load := entry.properties.get("overwritten_by"):
        cause = f"through the load of revision {load}"
    elif later:
        cause = f"through {later[0].name}, which has to be undone first"
    else:
        cause = "through a load, a run or an edit in Cypher"
    return (
        f"Cannot undo {entry.name}: {problem} since, {cause}. Nothing was written. "
        f"{command('history')} lists other changes, which {option('revision')} undoes."
    )


def _meet(one: Patch, other: Patch) -> bool:
    parts = ("beliefs", "edges", "ratings", "settings")
    same = any(getattr(one, part).keys() & getattr(other, part).keys() for part in parts)
    return same or bool(one.beliefs.keys() & other.ids() or other.beliefs.keys() & one.ids())


def _restore(draft: Draft, patch: Patch) -> None:
    edits.remove(draft, [name for name, step in patch.beliefs.items() if step.before is None])
    for name, (before, after) in patch.beliefs.items():
        if before and after:
            values = {key: before.properties.get(key) for key in differing(before, after)}
            now, gained = draft.belief(name), [link[:2] for link in after.links_beyond(before)]
            links = [link for link in now.links if link[:2] not in gained]
            draft.set_belief(name, replace(now, links=links).changed(**values))
        elif before:
            draft.set_belief(name, before)
    draft.set_edges({pair: step.before for pair, step in patch.edges.items()})
    for name, step in patch.ratings.items():
        draft.rate(name, step.before)
    draft.settings = draft.settings.replace(**{k: s.before for k, s in patch.settings.items()})


def _is_last(tx: Transaction, entry: history.Entry, undone: list[history.Entry]) -> bool:
    """Whether no later load or change stands, which might rely on a rule that this one made."""
    rows = history.listed(tx, None, None, 0)
    rows = rows[(rows["revision"] > entry.revision) & rows["undone_by"].isna()]
    return bool(
        (rows["kind"].eq("undo") | rows["revision"].isin([e.revision for e in undone])).all()
    )


def _restore_rules(draft: Draft, before: str | None, after: str | None) -> None:
    if draft.rules.to_json() == after:
        draft.set_rules(Rules.from_json(before))


def _restore_atlas(draft: Draft, changes: dict[str, Any]) -> None:
    """Make the atlas from before the change the draft's past, so its zones keep their ids."""
    earlier = draft.earlier
    now = earlier.members.astype({"id": TEXT})  # a restored belief is not among the categories
    left, joined = (
        pd.DataFrame(changes[name], columns=_MEMBERSHIP).astype(now.dtypes)
        for name in ("left", "joined")
    )
    found = now.merge(joined, how="left", indicator=True)
    if (found["_merge"] == "both").sum() < len(joined):
        return  # a run has moved the zones since
    members = pd.concat([found[found["_merge"] == "left_only"][_MEMBERSHIP], left])
    draft.earlier_settings = draft.settings
    draft.earlier = replace(
        earlier,
        zones=earlier.zones[:0],  # their fingerprints are unknown, so the zones are searched again
        members=members,
        next_zone=max([earlier.next_zone, *(left["zone"] + 1)]),
    )
