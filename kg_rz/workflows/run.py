"""A run on a stored graph: pull it, compute, and write back what changed."""

import dataclasses
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import pandas as pd

from kg_rz.common.progress import log
from kg_rz.common.settings import Settings
from kg_rz.store.commit import marks
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.writer import HeadUpdate
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import overview, pull
from kg_rz.store.read.head import READY, Head, is_large
from kg_rz.store.read.overview import Overview
from kg_rz.store.write import links, results
from kg_rz.store.write.plan_load import Plan

if TYPE_CHECKING:
    from kg_rz.analysis.result import Result
    from kg_rz.analysis.workings import Workings

Recalled = tuple[pull.Stored, "Workings"]
# These depend on where propagation started, and not only on the graph.
_OF_THE_WAY = ("steps", "residual")


class Run:
    """A run that pulls the stored graph, computes, and writes back what changed."""

    def __init__(self, head: Head, settings: Settings, fresh: bool = False) -> None:
        self._head, self._settings, self._fresh = head, settings, fresh
        self._workings: Workings
        self._keys: pull.Keys
        #: The results that were stored before the run.
        self._before: pd.DataFrame | None = None

    def write(
        self, tx: Commit, changed: bool = False, stored: pull.Stored | None = None
    ) -> HeadUpdate | None:
        """Bring the results up to date. Returns what changes on the graph's node, if anything.

        The graph is pulled, unless it is given as it is `stored`.
        """
        stored = stored or _pull(tx)
        self._keys = stored.keys
        self._workings = recompute(self._head, stored, self._settings, self._fresh)
        self._before, tables = stored.results, self._workings.tables()
        written = results.write_beliefs(tx, stored, tables)
        written += results.write_atlas(tx, stored.keys, stored.atlas, tables)
        return conclude(tx, self._head, self._workings, changed or bool(written))

    def written(self) -> Recalled:
        """What `recall` would give once the run is committed."""
        return as_written(self._workings, self._keys)

    def turned(self) -> dict[str, list[str]]:
        """The texts of the beliefs that are newly `accepted`, and of those `dropped` from that."""
        now = self._workings.ranked.set_index("id")
        if self._before is None:
            return {"accepted": [], "dropped": []}
        was = self._before[":ACCEPTED"].reindex(now.index).eq(True)
        texts = now["text"].fillna(now.index.to_series())
        return {
            "accepted": texts[now["accepted"] & ~was].tolist(),
            "dropped": texts[was & ~now["accepted"]].tolist(),
        }

    def reported(self) -> "Result":
        """Log the run's warnings, and return its result."""
        from kg_rz.analysis.result import Result

        result = Result(self._workings)
        for warning in result.warnings:
            log.warning(warning)
        return result


class FirstRun(Run):
    """The run of a graph's first load, whose plan holds the whole graph.

    It computes before anything is written. So the beliefs can be created with their results, which
    spares pulling the graph and writing each belief twice.
    """

    def __init__(self, head: Head, settings: Settings, plan: Plan) -> None:
        # numba is slow to import, and questions do not need it.
        from kg_rz.analysis.compute import compute

        super().__init__(head, settings)
        self._workings = compute(plan.graph(), settings, None, plan.assertions)
        beliefs = results.attached(plan.new_beliefs, self._workings.tables())
        #: The plan, with the results among the columns of its new beliefs.
        self.plan = dataclasses.replace(plan, new_beliefs=beliefs)

    def write(
        self, tx: Commit, changed: bool = False, stored: pull.Stored | None = None
    ) -> HeadUpdate | None:
        """Write the zones. The beliefs have their results already."""
        keys = self._keys = self.plan.keys
        written = results.write_atlas(tx, keys, pull.atlas(tx, keys), self._workings.tables())
        return conclude(tx, self._head, self._workings, changed or bool(written))


def recompute(
    head: Head, stored: pull.Stored, settings: Settings, fresh: bool = False
) -> "Workings":
    """What a run gives on a graph that has been pulled."""
    from kg_rz.analysis.compute import Earlier, compute

    atlas = stored.atlas
    unused = max([head.properties.get("next_zone", 1), *(atlas.zones["id"] + 1)])
    earlier = Earlier(atlas.zones, atlas.members, unused, head.ran_with(settings))
    return compute(
        stored.graph, settings, None if fresh else earlier, stored.assertions, stored.credibilities
    )


def recall(tx: Transaction, head: Head) -> Recalled:
    """Pull the graph and compute its results with its stored settings. Nothing is written."""
    stored = _pull(tx)
    return stored, recompute(head, stored, head.settings())


def as_written(workings: "Workings", keys: pull.Keys) -> Recalled:
    """What `recall` would give once these results are committed."""
    stored = results.as_stored(workings.tables(), keys, workings.assertions, workings.ratings)
    return stored, workings


def conclude(tx: Commit, head: Head, workings: "Workings", changed: bool) -> HeadUpdate | None:
    """Finish a run: write source credibilities and annotations, and return the head's update.

    That is None if the run changed nothing at all.
    """
    changed |= bool(links.write_sources(tx, workings.sources))
    if changed:
        marks.refresh(tx, head.properties)
    figures = dataclasses.asdict(workings.settings) | workings.figures()
    figures |= {"next_zone": workings.solution.atlas.next_id, "zones_behind": None}
    same = all(head.properties.get(k) == v for k, v in figures.items() if k not in _OF_THE_WAY)
    has_overview = is_large(figures) and not workings.assertions.empty
    if same and not changed and head.state == READY and has_overview == bool(Overview.of(head)):
        return None
    packed = _overview(workings, head.revision + 1) if has_overview else None
    return figures | {"run_revision": head.revision + 1, "overview": packed}


def _overview(workings: "Workings", revision: int) -> bytes:
    from kg_rz.analysis import bearings
    from kg_rz.analysis.result import Result

    result = Result(workings)
    pages = {
        "conflicts": result.conflicts(overview.ROWS),
        "values": result.values(limit=overview.ROWS),
        "sources": result.sources[: overview.ROWS],
        "review": result.review(overview.ROWS),
    }
    return overview.packed(revision, pages, bearings.of(workings), bearings.names(workings))


def _pull(tx: Transaction) -> pull.Stored:
    """Pull the graph. Meanwhile a thread loads SciPy and numba, which takes about a second."""

    def get_ready() -> None:
        import kg_rz.analysis.compute  # noqa: F401
        from kg_rz.core.arrays import start_compiler

        start_compiler()

    with ThreadPoolExecutor(1) as pool:
        return pull.pull(tx, lambda: pool.submit(get_ready))
