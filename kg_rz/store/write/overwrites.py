"""Finds the user's changes that a load would overwrite with what the files say."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from kg_rz.common.wording import counted, quoted
from kg_rz.graph.patch import Belief, Patch, differences, differing
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import pack
from kg_rz.store.write import history
from kg_rz.store.write.plan_load import Plan

#: What a load or a change can write: `(id, property)`, `(id, "")` for a whole belief, or `(source,
#: target, origin)` for an edge.
Thing = tuple[str, ...]
_NAMED = 3


@dataclass(frozen=True)
class Overwrite:
    entry: history.Entry
    things: set[Thing]


def find(tx: Transaction, plan: Plan) -> list[Overwrite]:
    """The changes that this plan overwrites, without what an earlier load overwrote already."""
    # Confirmations and memories outlast any load, which only renews the rules' edges at them.
    lasting = ("confirm", "remember")
    entries = [one for one in history.standing(tx) if one.properties.get("kind") not in lasting]
    written = set(_written(plan)) if entries else set()
    found = []
    for entry in entries if written else []:
        lost = set(map(tuple, entry.unpacked("overwritten")))
        if things := written.intersection(_edited(entry.patch)) - lost:
            found.append(Overwrite(entry, things))
    return found


def spared(plan: Plan, found: list[Overwrite]) -> Plan:
    """The plan, without its writes to the values and edges that these changes have edited.

    What the plan deletes is still deleted.
    """
    things = {thing for one in found for thing in one.things}

    def untouched(edges: pd.DataFrame) -> pd.DataFrame:
        keys = zip(edges["source"], edges["target"], edges["origin"], strict=True)
        return edges.loc[[key not in things for key in keys]]

    changes = {
        name: kept
        for name, own in plan.belief_changes.items()
        if (kept := {key: value for key, value in own.items() if (name, key) not in things})
    }
    return replace(
        plan,
        belief_changes=changes,
        new_edges=untouched(plan.new_edges),
        edge_changes=untouched(plan.edge_changes),
    )


def warning(found: list[Overwrite]) -> str:
    names = [f"{one.entry.name}, at {_place(min(one.things))}" for one in found[:_NAMED]]
    more = f"; and {len(found) - _NAMED:,} more" if len(found) > _NAMED else ""
    return (
        f"This load overwrites what {counted(len(found), 'change')} did, which then cannot be "
        f"undone: {'; '.join(names)}{more}. An edit lasts if it is made in the file."
    )


def mark(tx: Transaction, found: list[Overwrite], revision: int) -> None:
    """Record on each history entry what the load of this `revision` has overwritten."""
    for one in found:
        lost = pack([*one.entry.unpacked("overwritten"), *sorted(one.things)])
        history.amend(tx, one.entry.revision, overwritten=lost, overwritten_by=revision)


def _written(plan: Plan) -> Iterator[Thing]:
    for name in (*plan.new_beliefs.index, *plan.unnamed_beliefs):
        yield name, ""
    for name, changes in plan.belief_changes.items():
        yield from ((name, key) for key in changes)
    for edges in (plan.new_edges, plan.edge_changes, plan.old_edges):
        yield from zip(edges["source"], edges["target"], edges["origin"], strict=True)


def _edited(patch: Patch) -> Iterator[Thing]:
    for name, (old, new) in patch.beliefs.items():
        yield name, ""
        if new:
            yield from ((name, key) for key in differing(old or Belief({}), new))
    for pair, (before, after) in patch.edges.items():
        for place, edge in differences(before, after):
            yield *pair, str((edge or before[place or 0]).properties.get("origin"))


def _place(thing: Thing) -> str:
    if len(thing) == 3:
        return f"the edge from {quoted(thing[0])} to {quoted(thing[1])}"
    return f"the {thing[1]} of {quoted(thing[0])}" if thing[1] else quoted(thing[0])
