"""Works out a change (the paper's UPDATE-AND-REFRESH), without writing anything.

The change is made on a draft, confidence is propagated from where it was, and the zones are
refreshed. `stored.py` commits the outcome.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kg_rz.analysis.compute import compute
from kg_rz.analysis.workings import Workings
from kg_rz.common.settings import Settings
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.workflows.change import cards
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.operations import Operation
from kg_rz.workflows.change.outcome import Outcome
from kg_rz.workflows.change.readers import GraphReader, InMemory
from kg_rz.workflows.change.report import Change

Work = Callable[[Draft], Sequence[Outcome]]


class Attempt:
    """A change that has been worked out on a draft. `change` is its report."""

    def __init__(
        self, reader: GraphReader, before: Workings, work: Work, revision: int, dry_run: bool
    ) -> None:
        self._draft = draft = Draft(reader, before)
        self._outcomes = work(draft)
        self._patch, self.after = draft.patch(), draft.after()
        if not any(outcome.undoes or outcome.remembered for outcome in self._outcomes):
            _note_scale(draft, self.after)
        self.change = Change.of(
            self._outcomes,
            self._patch,
            before,
            self.after,
            revision=revision,
            dry_run=dry_run,
            notes=draft.notes,
        )
        if ids := [name for outcome in self._outcomes for name in outcome.remembered]:
            told = cards.table(draft, self.after, ids)
            self.change = replace(self.change, remembered=told, settled=0)


def in_memory(before: Workings, work: Work) -> Change:
    """The report of a dry run on a graph that is not stored."""
    return Attempt(InMemory(before), before, work, revision=1, dry_run=True).change


def empty_draft() -> Draft:
    nothing = compute(BeliefGraph(), Settings())
    return Draft(InMemory(nothing), nothing)


def trial(before: Workings, change: dict[str, Any]) -> Workings:
    """The results after one operation, computed in memory with no database."""
    draft = Draft(InMemory(before), before)
    Operation.of(change)(draft)
    return draft.after()


def _note_scale(draft: Draft, after: Workings) -> None:
    """Add a note if the change moved the highest credibility.

    The paper's semantics divides all by the highest, so moving it can reverse the effect of an
    edit.
    """
    old, new = (one.solution.network for one in (draft.before, after))
    if (trust := after.attribution.trust) and trust.checks:  # a confirmed value has the highest
        return
    was, top = draft.before.top_credibility, after.top_credibility
    if after.settings.prior != "credibility" or not (new.credibility > 0).any():
        return
    if not (old.credibility > 0).any():
        if top < 1:
            draft.note(
                f"Credibilities count against the highest one, and none was stated before. So "
                f"{top:.3g} counts in full, until a belief has a higher one."
            )
    elif not np.isclose(was, top, atol=5e-3):
        draft.note(
            f"The highest credibility went from {was:.3g} to "
            f"{top:.3g}. All others count against it, so their beliefs moved too."
        )
