"""Results that are too many for one transaction.

The commit stores them packed, which is small. Afterwards they are carried out a batch at a time,
by the writer or else by the next command, while the graph still says that it is busy.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from kg_rz.common.progress import Advance
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import pack, unpack

#: The rows of results that a commit writes itself. Each takes up to 3 kB of the server's heap.
ROOM = 300_000
_BATCH = 10_000


class Commit(Transaction):
    """The transaction of a change. Once one statement is put off, so are all that follow."""

    def __init__(self, tx: Transaction, room: int) -> None:
        super().__init__(tx.inner, tx.graph)
        self.room, self.put_off = room, 0

    def write_results(self, name: str, columns: Mapping[str, Sequence[Any]], done: Advance) -> None:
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
        """Run a statement that reads the results."""
        if self.put_off:
            self._put_off(name, parameters)
        else:
            self.rows(name, **parameters)

    def _put_off(self, name: str, parameters: dict[str, Any]) -> None:
        self.rows("put_off", position=self.put_off, statement=pack([name, parameters]))
        self.put_off += 1


def carry_out(position: int, tx: Transaction) -> None:
    """One statement, unless that has been done."""
    for row in tx.rows("take_put_off", position=position):
        name, parameters = unpack(row["statement"])
        tx.rows(name, **parameters)
