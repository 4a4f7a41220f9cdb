"""A run on a stored graph: pull it, compute, and write back what changed."""

import dataclasses
from typing import TYPE_CHECKING

import pandas as pd

from kg_rz.graph import BeliefGraph
from kg_rz.progress import log
from kg_rz.settings import Settings
from kg_rz.sync import links, pull, results
from kg_rz.sync.database import Transaction
from kg_rz.sync.head import READY, Head
from kg_rz.sync.plan import Plan
from kg_rz.sync.writer import Changes

if TYPE_CHECKING:
    from kg_rz.result import Result


class Run:
    """One run, with these settings, on the graph whose node is `head`."""

    def __init__(self, head: Head, settings: Settings, fresh: bool = False) -> None:
        self._head, self._settings, self._fresh = head, settings, fresh
        self._foreseen: pull.Keys | None = None
        self.result: Result

    def foresee(self, plan: Plan) -> Plan:
        """A first load holds the whole graph, so its beliefs can be created with their results.

        That spares pulling the graph and writing each belief twice.
        """
        if self._head.exists:
            return plan
        self._foreseen = plan.keys
        result = self._compute(plan.graph(), None, plan.assertions, {})
        return dataclasses.replace(plan, new_beliefs=results.attached(plan.new_beliefs, result))

    def recall(self, tx: Transaction) -> "Result":
        """Compute what a run would give, and write nothing."""
        stored = pull.pull(tx)
        return self._recompute(stored)

    def write(self, tx: Transaction, changed: bool = False) -> Changes | None:
        """Bring the results up to date. Returns what changes on the graph's node, if anything."""
        if self._foreseen:
            keys, atlas, written = self._foreseen, pull.atlas(tx, self._foreseen), 0
        else:
            stored = pull.pull(tx)
            keys, atlas = stored.keys, stored.atlas
            written = results.write_beliefs(tx, stored, self._recompute(stored))
        written += results.write_atlas(tx, keys, atlas, self.result)

        written += links.write_sources(tx, self.result.sources)
        head = self._head
        if written and head.properties.get("annotated"):
            tx.rows("annotate", all=False)
        figures = dataclasses.asdict(self._settings) | self.result.figures()
        figures["next_zone"] = self.result.next_zone
        same = all(head.properties.get(name) == value for name, value in figures.items())
        if same and not changed and not written and head.state == READY:
            return None
        return figures | {"run_revision": head.revision + 1}

    def reported(self) -> "Result":
        """The result, once its warnings are logged."""
        for warning in self.result.warnings:
            log.warning(warning)
        return self.result

    def _recompute(self, stored: pull.Stored) -> "Result":
        return self._compute(stored.graph, stored.atlas, stored.assertions, stored.credibilities)

    def _compute(
        self,
        graph: BeliefGraph,
        atlas: pull.StoredAtlas | None,
        assertions: pd.DataFrame,
        credibilities: dict[str, float],
    ) -> "Result":
        # numba is slow to import, and questions do not need it.
        from kg_rz.analysis import Earlier, compute

        earlier, head = None, self._head
        if atlas is not None and not self._fresh:
            unused = max([head.properties.get("next_zone", 1), *(atlas.zones["id"] + 1)])
            earlier = Earlier(atlas.zones, atlas.members, unused, head.ran_with(self._settings))
        self.result = compute(graph, self._settings, earlier, assertions, credibilities)
        return self.result
