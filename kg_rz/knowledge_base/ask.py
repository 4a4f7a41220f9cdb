"""The operations that only read."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.common.constants import POLICIES
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted
from kg_rz.knowledge_base.base import Base
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists, user_queries
from kg_rz.store.read.head import Head
from kg_rz.store.write import history

if TYPE_CHECKING:
    from kg_rz.analysis.explain.explanation import Explanation
    from kg_rz.analysis.infer import Inference


class Asking(Base):
    def zones(self, limit: int | None = None, *, offset: int = 0) -> pd.DataFrame:
        """The atlas, best first."""
        return self._answer(lambda tx, _head: lists.zones(tx, limit, offset))

    def leaders(self, zones: Iterable[int]) -> pd.DataFrame:
        """The most confident belief on each side of these zones."""
        ids = sorted({int(zone) for zone in zones})
        return self._answer(lambda tx, _head: lists.leaders(tx, ids))

    def beliefs(
        self,
        containing: str | None = None,
        *,
        status: str | Iterable[str] = (),
        accepted: bool = False,
        zone: int | None = None,
        side: int | None = None,
        where: Mapping[str, Any] | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """The beliefs, most confident first. `containing` is a piece of their id or text.

        `where` has values for other properties, like `{"speaker": "Chair"}`, in any letter case.
        """
        statuses = lists.statuses(status, accepted)
        return self._answer(
            lambda tx, _head: lists.beliefs(
                tx, containing, statuses, zone, side, where or {}, limit, offset
            )
        )

    def conflicts(
        self,
        belief: str | None = None,
        *,
        cycles: bool = False,
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """The pairs that contradict each other: all, or those of one belief.

        With `cycles`, instead the unbalanced cycles that keep confident beliefs out of the zones.
        """

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            name = None if belief is None else lists.find_belief(tx, belief)
            if not cycles:
                return lists.conflicts(tx, name, limit, offset)
            end = lists.row_limit(offset, "offset") + lists.row_limit(limit)
            from kg_rz.analysis.result import Result

            found = Result(self._recall(tx, head)[1]).cycles(None if name else end)
            if name is not None:
                found = found[found["cycle"].map(lambda ids: name in ids).astype(bool)]
            return found[offset:end]

        return self._answer(work).reset_index(drop=True)

    def explain(self, belief: str, *, limit: int | None = 10, turns: bool = True) -> "Explanation":
        """Why a belief has its confidence and its status. `limit` is that of the deep causes.

        `turns=False` spares the search for what would turn the verdict, which takes longest.
        """
        from kg_rz.analysis.explain import explanation
        from kg_rz.workflows.change.attempt import trial

        lists.row_limit(limit)

        def work(tx: Transaction, head: Head) -> "Explanation":
            _, workings = self._recall(tx, head)
            run = partial(trial, workings) if turns else None
            return explanation.explain(workings, belief, limit, run)

        return self._answer(work)

    def infer(
        self,
        *premises: str | Iterable[str],
        policy: str = POLICIES[0],
        zone: int | None = None,
        limit: int | None = None,
    ) -> "Inference":
        """Assume beliefs, and derive inside their zone what follows and what is ruled out.

        The `expansive` policy adds what is only plausible. `zone` chooses among overlapping zones.
        """
        from kg_rz.analysis import infer

        names = [
            str(n) for one in premises for n in (one if isinstance(one, list | tuple) else [one])
        ]
        if not names:
            raise SettingsError("There is nothing to assume. Name at least one belief.")
        if policy not in POLICIES:
            raise SettingsError(
                f"{option('policy')} must be {' or '.join(POLICIES)}, not {quoted(policy)}."
            )
        lists.row_limit(limit)
        return self._answer(
            lambda tx, head: infer.infer(self._recall(tx, head)[1], names, policy, zone, limit)
        )

    def history(
        self, belief: str | None = None, *, limit: int | None = None, offset: int = 0
    ) -> pd.DataFrame:
        """The loads and changes, newest first: all, or those that touched or moved one belief."""

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            self._require(head)
            return history.listed(tx, belief, limit, offset)

        return read_whole(self._database, work)

    def query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        write: bool = False,
        **more: Any,
    ) -> pd.DataFrame:
        """The rows of a Cypher query, or of one of the named ones. `$graph` is filled in.

        The query can only read, unless `write` is set. After a write, `run` again.
        """
        values = {"graph": self.graph, **(parameters or {}), **more}
        text, optional = user_queries.text_of(cypher)
        values = optional | values
        if write:
            self._database.read(Head.read)
            return self._database.write(
                lambda tx: user_queries.rows(tx, text, values), repeatable=False
            )

        def work(tx: Transaction, head: Head) -> tuple[pd.DataFrame, Head]:
            return user_queries.rows(tx, text, values), head

        rows, head = read_whole(self._database, work)
        if head.has_run:
            self._warn_if_stale(head)
        return rows

    @staticmethod
    def cypher(name: str) -> str:
        """The text of a named query."""
        return user_queries.text_of(name)[0]

    @staticmethod
    def queries() -> pd.DataFrame:
        """The named queries, with their `parameters` and a `description`."""
        return user_queries.named()

    def guarded_query(
        self,
        cypher: str,
        parameters: Mapping[str, Any] | None = None,
        *,
        seconds: float = 30,
        rows: int = 10_000,
        characters: int = 20_000_000,
    ) -> pd.DataFrame:
        """Like `query`, for Cypher from others. Its plan must show that it only reads the graph."""
        text, optional = user_queries.text_of(cypher)
        values = optional | {"graph": self.graph, **(parameters or {})}
        limits = user_queries.Limits(seconds, rows, characters)
        return read_whole(
            self._database,
            lambda tx, _head: user_queries.guarded(tx, text, values, limits),
            seconds,
        )

    def graphs(self) -> pd.DataFrame:
        """Every graph in the database. `edges` and `zones` are those of its last run."""
        return self._database.read(lists.graphs)

    def figures(self) -> dict[str, Any]:
        """What the graph's node holds: its state, and the settings and figures of its last run."""
        return read_whole(self._database, lambda _tx, head: self._require(head).properties)
