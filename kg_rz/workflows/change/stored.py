"""Commits a change: its edits, its results and its entry in the history, in one transaction."""

import dataclasses
from typing import Any

from kg_rz.graph.patch import Patch
from kg_rz.store.commit import marks
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.writer import HeadUpdate
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read.head import Head
from kg_rz.store.read.pull import Stored
from kg_rz.store.write import history, results
from kg_rz.store.write.patches import Editor
from kg_rz.workflows import run
from kg_rz.workflows.change import undo
from kg_rz.workflows.change.attempt import Attempt, Work

# The history of a belief lists a change that moved it by this much, or changed its status.
_NOTABLE = 0.0005


class StoredAttempt(Attempt):
    """A change, worked out on a stored graph as one transaction sees it."""

    #: Whether its results are those of the whole graph.
    is_whole = True

    def __init__(
        self, tx: Transaction, head: Head, recalled: run.Recalled, work: Work, dry_run: bool
    ) -> None:
        self._head = head
        self._stored, before = recalled
        self._editor = Editor(tx, self._stored.keys)
        super().__init__(self._editor, before, work, head.revision + 1, dry_run)

    def write(self, tx: Commit, kind: str) -> HeadUpdate | None:
        """Write the change in the transaction that read it. Returns the head's update, if any."""
        undone = [outcome.undoes for outcome in self._outcomes if outcome.undoes]
        if not (self._patch or undone):
            return None
        self._editor.write(self._patch, marks.go_by_ids(self._head.properties))
        self._record(tx, kind, undone)
        own: HeadUpdate = {"rules": self._patch.rules.after} if self._patch.rules else {}
        if any(outcome.remembered for outcome in self._outcomes):
            own["has_memories"] = True
        return self._write_results(tx) | own

    def _write_results(self, tx: Commit) -> HeadUpdate:
        stored = _remaining(self._stored, self._patch)
        tables = self.after.tables()
        results.write_beliefs(tx, stored, tables)
        results.write_atlas(tx, stored.keys, stored.atlas, tables)
        return run.conclude(tx, self._head, self.after, changed=True) or {}

    def _moved_members(self) -> dict[str, Any]:
        return undo.membership_changes(self._draft.before.member_table, self.after.member_table)

    def written(self) -> run.Recalled:
        """What a pull would give once the change is committed."""
        return run.as_written(self.after, self._stored.keys)

    def _record(self, tx: Transaction, kind: str, undone: list[int]) -> None:
        change, revision = self.change, self._head.revision + 1
        shifts = change.shifts
        shifts = shifts[
            (shifts["shift"].abs() >= _NOTABLE) | (shifts["status"] != shifts["status_before"])
        ]
        values = shifts.set_index("id")[list(history.SHIFT)].astype(object)
        rows = dict(
            zip(values.index, values.where(values.notna(), None).to_numpy().tolist(), strict=True)
        )
        named = {shock["id"] for outcome in self._outcomes for shock in outcome.shocks}
        more: dict[str, Any] = {
            "concerns": sorted(self._patch.ids() | rows.keys() | named),
            "shifts": rows,
        }
        if undone:
            more["undoes"] = undone
        else:
            more |= {"patch": self._patch.to_json(), "memberships": self._moved_members()}
            if kind != "link" and (declined := self._patch.declined()):
                more["declined"] = declined
        history.record(tx, revision, kind, change.summary, **more)
        for earlier in undone:
            history.amend(tx, earlier, undone_by=revision)


def _remaining(stored: Stored, patch: Patch) -> Stored:
    """The stored graph without the memberships of deleted beliefs, which go with their nodes."""
    gone = [name for name, step in patch.beliefs.items() if step.after is None]
    if not gone:
        return stored
    members = stored.atlas.members
    atlas = dataclasses.replace(stored.atlas, members=members[~members["id"].isin(gone)])
    return dataclasses.replace(stored, atlas=atlas)
