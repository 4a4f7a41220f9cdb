"""UPDATE-AND-REFRESH: the one way that every change takes.

It is made on a draft, confidence is propagated from where it was, and the atlas is refreshed. The
change, its results and its entry in the history are then committed in one transaction.
"""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from kg_rz.analysis.workings import Workings
from kg_rz.core.confidence.propagation import top_credibility
from kg_rz.graph.patch import Patch
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.writer import HeadUpdate
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read.head import Head
from kg_rz.store.read.pull import Stored
from kg_rz.store.write import history, results
from kg_rz.store.write.patches import Editor
from kg_rz.workflows import run
from kg_rz.workflows.change import undo
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.operations import Operation
from kg_rz.workflows.change.outcome import Outcome
from kg_rz.workflows.change.report import Change

Work = Callable[[Draft], Sequence[Outcome]]
# The history of a belief lists a change that moved it by this much, or changed its status.
_NOTABLE = 0.0005


class Attempt:
    """A change, worked out on the graph as one transaction sees it."""

    def __init__(
        self, tx: Transaction, head: Head, recalled: run.Recalled, work: Work, dry_run: bool
    ) -> None:
        self._head = head
        self._stored, before = recalled
        self._draft = draft = Draft(Editor(tx, self._stored.keys), self._stored, before)
        self._outcomes = work(draft)
        self._patch, self.after = draft.patch(), draft.after()
        if not any(outcome.undoes for outcome in self._outcomes):
            _note_scale(draft, self.after)
        self.change = Change.of(
            self._outcomes,
            self._patch,
            before,
            self.after,
            revision=head.revision + 1,
            dry_run=dry_run,
            notes=draft.notes,
        )

    def write(self, tx: Commit, kind: str) -> HeadUpdate | None:
        """In the same transaction. Returns what changes on the graph's node, if anything."""
        undone = [outcome.undoes for outcome in self._outcomes if outcome.undoes]
        if not (self._patch or undone):
            return None
        self._draft.editor.write(self._patch, bool(self._head.properties.get("annotated")))
        stored = _remaining(self._stored, self._patch)
        tables = self.after.tables()
        results.write_beliefs(tx, stored, tables)
        results.write_atlas(tx, stored.keys, stored.atlas, tables)
        self._record(tx, kind, undone)
        return run.conclude(tx, self._head, self.after, changed=True)

    def written(self) -> run.Recalled:
        """What a pull would give once the change is committed."""
        draft, keys = self._draft, self._stored.keys
        stored = results.as_stored(self.after.tables(), keys, draft.assertions(), draft.ratings)
        return stored, self.after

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
            members = self._draft.before.member_table, self.after.member_table
            moved = undo.membership_changes(*members)
            more |= {"patch": self._patch.to_json(), "memberships": moved}
        history.record(tx, revision, kind, change.summary, **more)
        for earlier in undone:
            history.amend(tx, earlier, undone_by=revision)


def trial(tx: Transaction, stored: Stored, before: Workings, change: dict[str, Any]) -> Workings:
    """The result that one operation would lead to."""
    draft = Draft(Editor(tx, stored.keys), stored, before)
    Operation.of(change)(draft)
    return draft.after()


def _remaining(stored: Stored, patch: Patch) -> Stored:
    """A belief that is deleted leaves its zones by itself."""
    gone = [name for name, step in patch.beliefs.items() if step.after is None]
    if not gone:
        return stored
    members = stored.atlas.members
    atlas = dataclasses.replace(stored.atlas, members=members[~members["id"].isin(gone)])
    return dataclasses.replace(stored, atlas=atlas)


def _note_scale(draft: Draft, after: Workings) -> None:
    """Credibilities count against the highest, which can turn the effect of an edit around."""
    old, new = (one.solution.network for one in (draft.before, after))
    if after.settings.prior != "credibility" or not (new.credibility > 0).any():
        return
    if not (old.credibility > 0).any():
        if top_credibility(new) < 1:
            draft.note(
                f"Credibilities count against the highest one, and none was stated before. So "
                f"{top_credibility(new):.3g} counts in full, until a belief has a higher one."
            )
    elif not np.isclose(top_credibility(old), top_credibility(new), atol=5e-3):
        draft.note(
            f"The highest credibility went from {top_credibility(old):.3g} to "
            f"{top_credibility(new):.3g}. All others count against it, so their beliefs moved too."
        )
