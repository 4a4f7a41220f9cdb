"""Defers the writing of results that are too many for one transaction.

The commit then stores the queries' names and their rows compressed, as the *backlog*. Afterwards
the writer runs them one batch at a time; if it dies, the next command does. The graph stays marked
as busy until the backlog is done.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from kg_rz.common.progress import Advance
from kg_rz.graph.statements import ITEM_RESULTS
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import pack, unpack

#: The most result rows that a commit writes directly. Each takes up to 3 kB of the server's heap.
ROOM = 300_000
_BATCH = 10_000
#: The most verdicts that one transaction renews on a user's own graph.
_AT_ONCE = 50_000
# A backlog that an earlier release stored lacks these columns. An empty list sets nothing.
_NEWER_COLUMNS: dict[str, list[Any]] = {name: [] for name in (*ITEM_RESULTS, "about", "dispute")}


class Commit(Transaction):
    """The transaction of a commit, which puts results off to the backlog once `room` is used up.

    After one query is put off, all later queries on results are too, so that they run in order.
    """

    def __init__(self, tx: Transaction, room: int) -> None:
        super().__init__(tx.inner, tx.graph)
        self.room, self.put_off = room, 0

    def write_results(self, name: str, columns: Mapping[str, Sequence[Any]], done: Advance) -> None:
        """Write these rows with the query `name`: now if they fit, and otherwise in the backlog."""
        total = len(next(iter(columns.values())))
        if total <= self.room and not self.put_off:
            self.room -= total
            self.write(name, columns, done)
            return
        for start in range(0, total, _BATCH):
            self._put_off(
                name, {k: column[start : start + _BATCH] for k, column in columns.items()}
            )
        done(total)

    def after_results(self, name: str, **parameters: Any) -> None:
        """Run a query that reads the results: now, or last in the backlog if there is one."""
        if self.put_off:
            self._put_off(name, parameters)
        else:
            self.rows(name, **parameters)

    def after_results_until_done(self, name: str) -> None:
        """As `after_results`, for a query that writes up to `$limit` rows and is to write all."""
        if self.put_off or not self.room or self.one(name, limit=_AT_ONCE)["written"] == _AT_ONCE:
            self._put_off(name, {"limit": _AT_ONCE})

    def _put_off(self, name: str, parameters: dict[str, Any]) -> None:
        self.rows("put_off", position=self.put_off, statement=pack([name, parameters]))
        self.put_off += 1


def carry_out(position: int, tx: Transaction) -> bool:
    """Run and delete the backlog's query at this position. Does nothing if it has already run.

    A query that has reached its `$limit` stays, and then True is returned.
    """
    for row in tx.rows("take_put_off", position=position):
        name, parameters = unpack(row["statement"])
        answer = tx.rows(name, **_NEWER_COLUMNS | parameters)
        if "limit" in parameters and answer[0]["written"] == parameters["limit"]:
            tx.rows("put_off", position=position, statement=row["statement"])
            return True
    return False
