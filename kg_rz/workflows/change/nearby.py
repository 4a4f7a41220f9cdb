"""Remembers statements in a large graph, by reading and computing only the part around them.

That part is their items, all that edges join to those, and the graph's *bearings* (see
`analysis/bearings.py`). Zones span the whole graph, so they are left for the next run or change.
Wherever the part might not give what the whole graph would, the caller takes the whole graph.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from kg_rz.common.constants import STATUSES
from kg_rz.graph.contradictions import owl
from kg_rz.graph.memos import KnownPredicates, Memo
from kg_rz.graph.rules import Rules
from kg_rz.graph.values.hierarchy import direction
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.writer import HeadUpdate
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import overview, recalling
from kg_rz.store.read.head import Head
from kg_rz.store.read.overview import Overview
from kg_rz.store.write import links, results
from kg_rz.workflows import parts
from kg_rz.workflows.change import remembering, undo
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.outcome import Outcome
from kg_rz.workflows.change.stored import StoredAttempt

_COUNTS = ("beliefs", "edges", *STATUSES, "items", "outweighed")


class NearbyAttempt(StoredAttempt):
    """A `StoredAttempt` whose results are those of a part of the graph."""

    is_whole = False
    _known: Overview

    @classmethod
    def of(
        cls, tx: Transaction, head: Head, index: str | None, memos: Sequence[Memo], dry_run: bool
    ) -> Self | None:
        """Work out the change, or return None if that takes the whole graph."""
        known, rules = Overview.of(head), Rules.from_json(head.properties.get("rules"))
        if not (known and known.bearings and known.names and index) or "mirror" in head.properties:
            return None
        predicates = KnownPredicates(known.names["predicates"], rules)
        if not all(_is_local(memo, predicates, rules) for memo in memos):
            return None
        seeds = _seeds(tx, index, memos, predicates, rules, known.names["subjects"])
        if (part := parts.computed(tx, head, {*seeds, *known.bearings})) is None:
            return None

        def work(draft: Draft) -> list[Outcome]:
            return [remembering.remember(draft, memos, predicates.spelled)]

        attempt = cls(tx, head, part, work, dry_run)
        attempt._known = known
        attempt.change = replace(attempt.change, zones=attempt.change.zones[:0], stability=None)
        return attempt if attempt._moves_nothing_else(known.bearings) else None

    def _moves_nothing_else(self, bearings: list[str]) -> bool:
        """Whether the highest credibility and the trust in the sources are as they were."""
        before, after = self._draft.before, self.after
        changed = (name for name, step in self._patch.beliefs.items() if step.before)
        old, new = (one.belief_table.set_index("id")["credibility"] for one in (before, after))
        return (
            all(name in before.ids for name in changed)
            and np.allclose(old[bearings], new[bearings], rtol=0, atol=1e-12, equal_nan=True)
            and before.top_credibility == after.top_credibility
            and before.sources["checked"].sum() == after.sources["checked"].sum()
        )

    def _write_results(self, tx: Commit) -> HeadUpdate:
        tables, stored = self.after.tables(), self._stored.results
        kept = {
            name: pd.array(stored[name].reindex(tables.beliefs["id"]).tolist(), dtype="Int64")
            for name in ("zone", "side")
        }
        results.write_beliefs(
            tx, self._stored, replace(tables, beliefs=tables.beliefs.assign(**kept))
        )
        sources = self.after.sources
        links.assign_sources(tx, sources[~sources["id"].isin(self._draft.before.sources["id"])])

        old, new, revision = self._draft.before.figures(), self.after.figures(), self._head.revision
        names = self._known.names or {}
        added = (b.properties.get("predicate") for _, b in self._patch.beliefs.values() if b)
        spelled = {name: name for name in added if name} | names["predicates"]
        packed = overview.packed(
            revision + 1, {}, self._known.bearings, names | {"predicates": spelled}
        )
        counts = {key: self._head.properties.get(key, 0) + new[key] - old[key] for key in _COUNTS}
        return counts | {"run_revision": revision + 1, "overview": packed, "zones_behind": True}

    def _moved_members(self) -> dict[str, Any]:
        return undo.membership_changes(*[self.after.member_table[:0]] * 2)


def _is_local(memo: Memo, predicates: KnownPredicates, rules: Rules) -> bool:
    """Whether a memo bears only on its own item, as a sentence, an axiom or a new rule does not."""
    usual = predicates.usual(memo.predicate)
    is_ruling = (
        memo.single_valued and usual and not predicates.is_named_by(rules.single_valued, usual)
    )
    row = pd.DataFrame({"predicate": [memo.predicate], "object": [memo.object]})
    return not (memo.sentence or is_ruling or direction(memo.predicate) < 0 or owl.has_axioms(row))


def _seeds(
    tx: Transaction,
    index: str,
    memos: Sequence[Memo],
    predicates: KnownPredicates,
    rules: Rules,
    usual: dict[str, str],
) -> set[Any]:
    """The statements that the memos may agree or conflict with, and those that place their values.

    A value has a place if the graph says what it lies within, as a town does in its country.
    """
    seeds: set[Any] = set()

    def items(subjects: set[str], verbs: set[str | None]) -> list[Any]:
        goes_by = {usual.get(name, name) for name in subjects}
        every = {*goes_by, *(name for name, other in usual.items() if other in goes_by)}
        spelled = [spelling for spelling, verb in predicates.spelled.items() if verb in verbs]
        return tx.rows("pull_item", subjects=sorted(every), predicates=spelled) if every else []

    def take(subjects: set[str], verbs: set[str | None]) -> set[str]:
        """Add these subjects' statements to the seeds, and return their objects."""
        rows = items(subjects, verbs)
        unknown = subjects - {row["subject"] for row in rows}
        rows += items({n for one in unknown for n in recalling.spellings(tx, index, one)}, verbs)
        seeds.update(name for row in rows for name in row["ids"])
        return {value for row in rows for value in row["objects"]}

    names = [*(memo.predicate for memo in memos), *(n for pair in rules.opposite for n in pair)]
    values = take({memo.subject for memo in memos}, set(map(predicates.usual, names)))
    upward = [*rules.hierarchy, *(name for name in predicates.spelled if direction(name) > 0)]
    seen = values = values | {memo.object for memo in memos}
    while upward and values:
        values = take(values, set(map(predicates.usual, upward))) - seen
        seen = seen | values
    return seeds
