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
from kg_rz.store.read import lists, overview
from kg_rz.store.read.head import Head
from kg_rz.workflows import files, ratings

if TYPE_CHECKING:  # these import numba, which is slow to load and not needed for reading
    from kg_rz.workflows.change.draft import Draft
    from kg_rz.workflows.change.operations import Operation
    from kg_rz.workflows.change.outcome import Outcome
    from kg_rz.workflows.change.report import Change
    from kg_rz.workflows.change.stored import StoredAttempt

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

        Args:
            beliefs: Beliefs mapped to strengths from 0 to 1, or a list for a strength of 1.
            source: Sources, in the same forms. Every belief that they assert is shocked.
            dry_run, **values: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            kappa, rho: The share of support that is lost, and the contradiction's force. Both 0.5.
            delta: The most that the contraction factor may rise by. The shock is damped to fit.

        Returns:
            The `Change`. Its `shocks` has the strengths that were applied.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.shock({"gutter": 0.8}).shifts["id"].tolist()[:2]
            ['fix-gutter', 'landlord-pays']
        """
        return self._one("shock", dry_run, {"beliefs": beliefs, "sources": source, **values})

    def add(self, id: str | None = None, *, dry_run: bool = False, **values: Any) -> "Change":
        """Add a belief, or an edge between two beliefs.

        Args:
            id: The new belief's id. Leave it out to add an edge.
            dry_run, **values: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            text, credibility, authority: Its text, its credibility, and a fixed confidence.
            supports, contradicts: A belief, or a list of beliefs, that it gets edges to.
            edge, type: A new edge as `(source, target)`; "support", "contradiction" or "neutral".
            weight: The weight of each new edge. By default 1.

        Returns:
            The `Change`.

        Raises:
            ChangeError: If a belief has this id already.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.add("drill", credibility=0.9, supports="rising").accepted
            ['drill', 'inject']
        """
        return self._one("add", dry_run, values, id)

    def revise(self, id: str | None = None, *, dry_run: bool = False, **values: Any) -> "Change":
        """Change a belief, an edge, or the credibility of a source.

        Args:
            id: The belief. Leave it out to revise an `edge` or a `source`.
            dry_run, **values: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            text, credibility, authority: The belief's new values, as for `add`. None removes one.
            edge, type, weight: An edge as `(source, target)`, and its new type or weight.
            was: The edge's present type, to choose among several.
            source: A source, which gets the `credibility`.

        Returns:
            The `Change`.

        Raises:
            ChangeError: If the two beliefs have edges of several types, and `was` is not given.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.revise("dry-first", credibility=0.2).accepted
            ['replaster']
        """
        return self._one("revise", dry_run, values, id)

    def retract(self, *ids: str, dry_run: bool = False, **values: Any) -> "Change":
        """Remove beliefs with their edges, or the edges from one belief to another.

        Args:
            *ids: The beliefs. Leave them out to retract an `edge`.
            dry_run, **values: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            id: Another way to give `ids`.
            edge, type: The edges as `(source, target)`, and the type to remove. By default all.

        Returns:
            The `Change`.

        Raises:
            ChangeError: If a belief has a relationship of your own, which would be lost with it.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.retract("gutter").dropped
            ['gutter', 'fix-gutter']
        """
        return self._one("retract", dry_run, values, ids or None)

    def resolve(
        self, strategy: str, id: str | None = None, *, dry_run: bool = False, **values: Any
    ) -> "Change":
        """Handle contradictions by one of three strategies.

        Args:
            strategy: "pluralism" lets rival zones coexist, "suppression" weakens the edges from
                doubtful beliefs, and "steering" moves credibilities in favour of one belief.
            id: For steering, that belief.
            dry_run, **values: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            rivals, tau: For pluralism, the most rival zones (3), and the bound on their overlap.
            decay: For suppression, the share of influence that is lost (0.5).
            over, strength: For steering, the rivals that lose (by default all), and how far the
                credibilities move, 0 to 1 (by default the least tenth that gets `id` accepted).

        Returns:
            The `Change`.

        Raises:
            ChangeError: If `id` has no rival, or does not conflict with a belief in `over`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.resolve("steering", "inject").dropped
            ['fix-gutter']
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
        """Run reasoners in each zone, and apply their proposals in place of the last call's.

        Args:
            reasoner: One or more of "closure", "promote", a plug-in's name, or a function (see
                `Zone`). By default all that are registered.
            dry_run, **values: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            mix: The share of a proposed credibility in the new one (0.5). The rest is the old one.
            reset: Only withdraw the last call's proposals.

        Returns:
            The `Change`. Its `proposals` says which were applied.

        Raises:
            ChangeError: If a reasoner raises an exception.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.reason("closure").summary
            'reason with closure: 9 proposals'
        """
        return self._one("reason", dry_run, {"reasoner": reasoner, **values})

    def calibrate(self, reset: bool = False, *, dry_run: bool = False) -> "Change":
        """Learn from their agreement which sources to trust, in this run and in later ones.

        Args:
            reset: Forget what was learnt, and stop learning. Stated credibilities stay either way.
            dry_run: Only report the change.

        Returns:
            The `Change`. A graph without sources raises `NotFoundError`.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.load("examples/village.csv", single_valued="built")
            >>> kb.calibrate().shifts["text"].tolist()
            ['the school built 1902', 'the school built 1920']
        """
        return self._one("calibrate", dry_run, {"reset": reset})

    def sources(
        self,
        set: Mapping[str, Any] | files.File | None = None,
        *,
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """List the sources, most credible first.

        Args:
            set: Credibilities to set first, as one change: a mapping from source to a number from
                0 to 1 (None removes one), or the path of a table of `source` and `credibility`.
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A table of `id`, `credibility`, `stated` (not learnt, nor a default), `statements` (how
            many it asserts) and `accepted` (the share of those that are accepted). `accuracy` is
            how often it seems right, within `accuracy_low` and `accuracy_high` at 95%. `checked`
            and `checked_right` count its confirmed items. With calibration, `copies` is the source
            that it is most like, with their `likeness`; and `independence` is what its vote counts
            for, from 0 to 1.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.load("examples/village.csv", single_valued="built")
            >>> kb.sources({"parish register": 0.9})["credibility"].tolist()
            [0.9, 0.5, 0.5]
        """

        def listed(most: int | None, start: int = 0) -> pd.DataFrame:
            def work(tx: Transaction, head: Head) -> pd.DataFrame:
                self._require(head)
                first = overview.page(head, "sources", most, start)
                return lists.sources(tx, most, start) if first is None else first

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
        """Make several changes in order, as one revision: either all of them, or none.

        Args:
            changes: Dictionaries or JSON lines, or the path or the bytes of a file of them. Each
                has an `op` ("shock", "add", "revise", "retract", "reason", "calibrate", "confirm",
                "remember" or a strategy of `resolve`) and its arguments. A malformed one raises
                `InputError`.
            dry_run, encoding: Whether only to report the change; the file's encoding.

        Returns:
            One `Change` for all.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.apply([{"op": "retract", "id": "moss"}, {"op": "add", "id": "ivy"}]).summary
            "retract 'moss'; add 'ivy'"
        """
        from kg_rz.workflows.change import scripts

        return self._several(scripts.read(changes, encoding), dry_run)

    def stream(self, lines: Iterable[Any], window: float) -> Iterator["Change"]:
        """Apply changes as they arrive. An error ends the stream; earlier windows stay applied.

        Args:
            lines: Dictionaries or JSON lines, as for `apply`. Another thread reads them.
            window: For how many seconds, from 0 to 86400, lines are collected into one revision.

        Yields:
            A `Change` for each window. Changes are applied only while you iterate.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> list(kb.stream(['{"op": "retract", "id": "moss"}'], window=1))
            [<Change: retract 'moss'>]
        """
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
        """Take back the newest changes that have not been undone, or one chosen change.

        Args:
            steps, revision: How many changes to take back; or else the revision of a single one.
            dry_run: Only report the change.

        Returns:
            The `Change`. Loads and undos cannot be undone.

        Raises:
            ChangeError: If there are too few changes, or what one touched has changed since.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.retract("moss"), kb.undo()
            (<Change: retract 'moss'>, <Change: undo 2: retract 'moss'>)
        """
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

        def attempt(tx: Transaction, head: Head) -> StoredAttempt:
            recalled = self._computed(tx, self._require(head))
            return StoredAttempt(tx, head, recalled, partial(work, tx), dry_run)

        return self._carry_out(kind, attempt, dry_run)

    def _carry_out(
        self, kind: str, attempt: "Callable[[Transaction, Head], StoredAttempt]", dry_run: bool
    ) -> "Change":
        attempts: list[StoredAttempt] = []

        def kept(tx: Transaction, head: Head) -> "StoredAttempt":
            attempts[:] = [attempt(tx, head)]
            return attempts[0]

        if dry_run:
            read_whole(self._database, kept)
        else:
            with writing(self._database) as writer:
                writer.commit(lambda tx: kept(tx, writer.head).write(tx, kind))
                if attempts[0].change.revision and attempts[0].is_whole:
                    self._cache(writer, attempts[0].written)
        return reported(attempts[0].change, attempts[0].is_whole)


def reported(change: "Change", is_whole: bool = True) -> "Change":
    """Log a change's notes, and the warnings of its run if that was of the whole graph."""
    for remark in (*change.notes, *(change.result.warnings if is_whole else ())):
        log.warning(remark)
    return change


def _undo_option(name: str, value: Any) -> int:
    domain = CHANGES["undo"].field(name).domain
    assert domain
    return int(checked_option(name, domain, value))
