"""The operations that change a graph. Each returns its report, and can be a dry run."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.common.changes import CHANGES
from kg_rz.common.constants import STRATEGIES
from kg_rz.common.errors import KgRzError, SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.progress import log
from kg_rz.common.ranges import number
from kg_rz.common.settings import checked_option
from kg_rz.common.wording import counted, quoted
from kg_rz.knowledge_base.base import Base
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.commit.writer import writing
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.head import Head
from kg_rz.workflows import files, ratings

if TYPE_CHECKING:  # these bring numba, which questions do not need
    from kg_rz.workflows.change.draft import Draft
    from kg_rz.workflows.change.operations import Operation
    from kg_rz.workflows.change.outcome import Outcome
    from kg_rz.workflows.change.report import Change

_WINDOW = number("a number of seconds from 0 to 86400", lambda seconds: 0 <= seconds <= 86_400)


class Changing(Base):
    def shock(
        self,
        beliefs: Mapping[str, float] | Iterable[str] = (),
        *,
        source: Mapping[str, float] | Iterable[str] = (),
        dry_run: bool = False,
        **values: float,
    ) -> "Change":
        """Weaken the support that beliefs give, and turn some of it into contradiction.

        `beliefs` maps names to strengths, or lists names for a strength of 1; `source` does that
        for all that a source asserts. `values` are `kappa`, `rho` and the margin `delta`.
        """
        return self._one("shock", dry_run, {"beliefs": beliefs, "sources": source, **values})

    def add(self, id: str | None = None, *, dry_run: bool = False, **values: Any) -> "Change":
        """Add a belief, with any of `text`, `credibility`, `authority`, `supports`, `contradicts`
        and `weight`; or an `edge=(source, target)`, with its `type` and `weight`.
        """
        return self._one("add", dry_run, values, id)

    def revise(self, id: str | None = None, *, dry_run: bool = False, **values: Any) -> "Change":
        """Set a belief's `credibility`, `authority` or `text`, where None removes one; an `edge`'s
        `type` or `weight`, where `was` chooses among several; or the `credibility` of a `source`.
        """
        return self._one("revise", dry_run, values, id)

    def retract(self, *ids: str, dry_run: bool = False, **values: Any) -> "Change":
        """Remove beliefs with their edges; or an `edge=(source, target)`, of one `type` or all."""
        return self._one("retract", dry_run, values, ids or None)

    def resolve(
        self, strategy: str, id: str | None = None, *, dry_run: bool = False, **values: Any
    ) -> "Change":
        """Live with contradictions by `pluralism` (with `rivals` and `tau`), by `suppression`
        (with `decay`), or by `steering` for one belief (with `over` and `strength`).
        """
        if strategy not in STRATEGIES:
            raise SettingsError(
                f"The strategy must be one of {', '.join(STRATEGIES)}, not {quoted(strategy)}."
            )
        return self._one(strategy, dry_run, values, id)

    def reason(
        self,
        reasoner: str | Callable[..., Any] | Iterable[Any] = (),
        *,
        dry_run: bool = False,
        **values: Any,
    ) -> "Change":
        """Run reasoners, by name or as functions, in each zone, in the place of the last pass.

        `mix` is the share of a proposal in a new credibility. `reset` only withdraws the last pass.
        """
        return self._one("reason", dry_run, {"reasoner": reasoner, **values})

    def calibrate(self, reset: bool = False, *, dry_run: bool = False) -> "Change":
        """Learn from agreement which sources to trust, now and in later runs.

        Stated credibilities stay as they are. `reset` goes back to those alone.
        """
        return self._one("calibrate", dry_run, {"reset": reset})

    def sources(
        self,
        set: Mapping[str, Any] | files.File | None = None,
        *,
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """The sources, most credible first, with their statements and the share accepted.

        `set` first revises some: a mapping, where None takes a rating back, or a table.
        """

        def listed(most: int | None, start: int = 0) -> pd.DataFrame:
            def work(tx: Transaction, head: Head) -> pd.DataFrame:
                self._require(head)
                return lists.sources(tx, most, start)

            return read_whole(self._database, work)

        if set is not None:
            rated = ratings.checked(set, listed(None)["id"].tolist()).items()
            lines = [
                {"op": "revise", "source": name, "credibility": value} for name, value in rated
            ]
            self.apply(lines)
        return listed(limit, offset)

    def apply(
        self,
        changes: files.File | bytes | Iterable[Any],
        *,
        dry_run: bool = False,
        encoding: str | None = None,
    ) -> "Change":
        """Make many changes, all or none: those of a file of JSON lines, or a list of objects."""
        from kg_rz.workflows.change import scripts

        return self._several(scripts.read(changes, encoding), dry_run)

    def stream(self, lines: Iterable[Any], window: float) -> Iterator["Change"]:
        """Apply the lines that come within each `window` of seconds as one change, as they come."""
        from kg_rz.workflows.change import scripts

        seconds, applied = checked_option("window", _WINDOW, window), 0
        try:
            for batch in scripts.windows(lines, seconds):
                change = self._several(batch, dry_run=False)
                applied += len(batch)
                yield change
        except KgRzError as error:
            kept = f"The first {counted(applied, 'change')} went in, and no later one."
            raise type(error)(f"{error} {kept}" if applied else str(error)) from None

    def undo(
        self, steps: int = 1, *, revision: int | None = None, dry_run: bool = False
    ) -> "Change":
        """Take back the newest changes that still stand, or else the one with this `revision`."""
        from kg_rz.workflows.change.undo import undo

        many = _undo_option("steps", steps)
        which = None if revision is None else _undo_option("revision", revision)
        if which and many > 1:
            raise SettingsError(
                f"{option('revision')} names one change. Leave out {option('steps')}."
            )
        return self._change("undo", lambda tx, draft: undo(tx, draft, many, which), dry_run)

    def _one(self, name: str, dry_run: bool, values: dict[str, Any], id: Any = None) -> "Change":
        from kg_rz.workflows.change.operations import Operation

        named = {} if id is None else {"id": id}
        return self._several([Operation.of({"op": name, **named, **values})], dry_run)

    def _several(self, operations: "list[Operation]", dry_run: bool) -> "Change":
        kinds = {operation.name for operation in operations}
        kind = kinds.pop() if len(kinds) == 1 else "apply"
        return self._change(kind, lambda _tx, draft: [make(draft) for make in operations], dry_run)

    def _change(
        self, kind: str, work: "Callable[[Transaction, Draft], list[Outcome]]", dry_run: bool
    ) -> "Change":
        from kg_rz.workflows.change.stored import StoredAttempt

        attempts: list[StoredAttempt] = []

        def attempt(tx: Transaction, head: Head) -> StoredAttempt:
            recalled = self._recall(tx, self._require(head))
            attempts[:] = [StoredAttempt(tx, head, recalled, partial(work, tx), dry_run)]
            return attempts[0]

        if dry_run:
            read_whole(self._database, attempt)
        else:
            with writing(self._database) as writer:
                writer.commit(lambda tx: attempt(tx, writer.head).write(tx, kind))
            if self._memory and attempts[0].change.revision:
                self._memory.put(self._database, writer.head.stamp, attempts[0].written())
        change = attempts[0].change
        for remark in (*change.notes, *change.result.warnings):
            log.warning(remark)
        return change


def _undo_option(name: str, value: Any) -> int:
    domain = CHANGES["undo"].field(name).domain
    assert domain
    return int(checked_option(name, domain, value))
