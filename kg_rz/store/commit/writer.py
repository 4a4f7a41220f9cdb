"""Gives a graph one writer at a time, and makes each load, run or change atomic.

The graph's `:BeliefGraph` node, its *head*, coordinates this. Each write of the head gives it a new
random *stamp*. Every transaction ends by checking that the stamp is still the one that its writer
last saw, which fences off a writer that has lost the lock.

Usually all is written in one transaction, by `Writer.commit`. Two cases need more:

- A large load is *staged*. It notes on the head which beliefs and edges it will add, and adds them
  in batches before the commit. If the writer dies, the next command deletes them again.
- Results that do not fit in the commit are written after it; see `backlog.py`.

Neo4j has no snapshot isolation, so a reader can see part of even a single commit. The head
therefore says that the graph is busy from before the first write shows until after the last does.
"""

import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from kg_rz.common import progress
from kg_rz.common.errors import DatabaseError
from kg_rz.store.commit import backlog, erase, upgrade
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.lock import locked
from kg_rz.store.driver.database import Database, Transaction
from kg_rz.store.driver.failures import OutOfMemoryError
from kg_rz.store.driver.schema import ensure_schema
from kg_rz.store.driver.values import pack, unpack
from kg_rz.store.read.head import COMMITTING, DROPPING, FORMAT, LOADING, Head

_T = TypeVar("_T")
#: New properties for the graph's node. None removes one.
HeadUpdate = dict[str, Any]

LANES = 2
#: Removes the properties that the head has only while the graph is busy.
_PASSING: HeadUpdate = dict.fromkeys(
    ["staged", "backlog", *(f"lane_{lane}" for lane in range(LANES))]
)
#: The head keeps the tokens of this many recent commits. A writer whose connection broke during a
#: commit looks for its token there, to learn whether the commit succeeded.
_RECEIPTS = 32


class _FencedError(DatabaseError):
    def __init__(self, graph: str) -> None:
        super().__init__(
            f"This command lost its lock on the graph {graph!r}, and something else has changed "
            "the graph since. This change was not made; run the command again."
        )


class Writer:
    """Writes to a graph while its lock is held. Get one from `writing`."""

    def __init__(self, database: Database) -> None:
        self.database = database
        # On a cluster this goes to the leader, and its bookmark keeps later reads up to date.
        self.head = database.write(Head.read)
        self._stamps = {self.head.stamp}
        #: What is to be done once all is written, while the lock is still held.
        self.afterwards: list[Callable[[], object]] = []

    def commit(self, work: Callable[[Commit], HeadUpdate | None]) -> None:
        """Run `work` in one transaction, as the graph's next revision.

        `work` returns the head's new properties, or None if it found nothing to write. If the
        server runs out of memory, `work` is tried again with all results put off to the backlog.
        """
        token, tries = _token(), []

        def whole(room: int, tx: Transaction) -> HeadUpdate | None:
            tries.append(commit := Commit(tx, room))
            if (changes := work(commit)) is None:
                return None
            self._mark(state=COMMITTING)
            receipts = [*self.head.properties.get("receipts", []), token][-_RECEIPTS:]
            own = {"revision": self.head.revision + 1, "receipts": receipts}
            return changes | _PASSING | own | {"backlog": commit.put_off or None}

        try:
            self._write(partial(whole, backlog.ROOM), token=token)
        except OutOfMemoryError:
            if not tries or tries[-1].room == backlog.ROOM:  # the results were not to blame
                raise
            self._write(partial(whole, 0), token=token)

    def stage(self, beliefs: list[Any], origins: list[str]) -> None:
        """Note that these beliefs, and all edges of these files, are about to come in batches."""
        self._mark(state=LOADING, staged=pack({"beliefs": beliefs, "origins": origins}))

    def batch(self, work: Callable[[Transaction], _T], lane: int = 0) -> _T:
        """Run `work` as one transaction of a staged load, a backlog or a deletion.

        A *lane* is one sequence of batches. Different lanes may run at the same time.
        """
        outcome: list[_T] = []

        def part(tx: Transaction) -> HeadUpdate:
            outcome.append(work(tx))
            return {}

        self._write(part, receipt=f"lane_{lane}")
        return outcome[-1]

    def drop(self) -> None:
        """Begin to delete the graph. `settle` carries it out, now or in the next command."""
        self._mark(state=DROPPING)

    def settle(self) -> None:
        """End the busy state: finish a drop, undo an uncommitted load, or run the backlog."""
        dropping = self.head.state == DROPPING
        if dropping:
            erase.everything(self.database, self.batch)
        elif staged := self.head.properties.get("staged"):
            erase.staged(self.database, self.batch, **unpack(staged))
        elif left := self.head.properties.get("backlog"):
            with progress.step("Writing results in batches", left) as done:
                for position in range(left):
                    while self.batch(partial(backlog.carry_out, position)):
                        pass
                    done(1)
        if dropping or not self.head.revision:
            self.database.write(lambda tx: tx.rows("delete_head", expected=self.head.stamp))
            self.head = self.database.read(Head.read)
        else:
            self._mark(state=self.head.resting_state, **_PASSING)

    def take_over(self) -> None:
        """Settle what another writer left. A new stamp first fences it off, in case it is alive."""
        while True:
            self.catch_up()
            if not self.head.is_busy:
                return
            with suppress(_FencedError):  # it is alive, and has just written again
                self._mark()
                break
        self.settle()

    def catch_up(self) -> bool:
        """Read the head again. Returns False if another writer has written since this one."""
        self.head = self._settled_head()
        return self.head.stamp in self._stamps

    def _settled_head(self) -> Head:
        """Read the head, after waiting for any commit that is under way."""

        def read(tx: Transaction) -> Head:
            tx.rows("await_commit")
            return Head.read(tx)

        return self.database.write(read)

    def _mark(self, **changes: Any) -> None:
        self._write(lambda _tx: changes)

    def _write(
        self,
        work: Callable[[Transaction], HeadUpdate | None],
        receipt: str = "stamp",
        token: str = "",
    ) -> None:
        """Commit `work` exactly once, and only if no other writer has changed the stamp.

        The transaction stores `token` in the head's property `receipt`. A retry after a broken
        connection looks for it there, and so does not repeat a commit that succeeded.
        """
        token = token or _token()
        self._stamps.add(token)
        sent: HeadUpdate = {}

        def attempt(tx: Transaction) -> None:
            if sent:  # a retry: the last try may have been committed though no answer came
                found = self._settled_head().properties
                if token in (found.get(receipt), *found.get("receipts", [])):
                    return
            if (changes := work(tx)) is None:
                sent.clear()
                return
            sent.update(
                {"format": FORMAT, "revision": self.head.revision, **changes, receipt: token}
            )
            if not tx.one("fence", expected=self.head.stamp, changes=sent)["written"]:
                raise _FencedError(self.head.graph)

        self.database.write(attempt)
        if receipt == "stamp":
            properties = {k: v for k, v in (self.head.properties | sent).items() if v is not None}
            self.head = Head(self.head.graph, properties, exists=True)


@contextmanager
def writing(database: Database) -> Iterator[Writer]:
    """Hold the graph's write lock, and yield its `Writer`.

    On entry, this waits for the lock and cleans up after any writer that died. On exit, it settles
    the graph, so that it is no longer busy.
    """
    database.read(Head.read)  # a newer format is refused before anything is touched
    ensure_schema(database)
    with locked(database) as marked:
        writer = Writer(marked)
        if writer.head.is_busy:
            progress.log.warning("Clearing up after an interrupted command on %r.", database.graph)
            writer.take_over()
        upgrade.make_room(database, writer.head)
        try:
            yield writer
        except BaseException:
            # If this fails too, the first error is the one to show, and the next command clears up.
            with suppress(DatabaseError):
                database.verify()
                if writer.catch_up() and writer.head.is_busy:
                    writer.settle()
            raise
        try:
            if writer.head.is_busy:
                writer.settle()
        except DatabaseError:
            if writer.head.state != COMMITTING:
                raise
            progress.log.warning("The change is made. The next command will finish storing it.")
        else:
            for work in writer.afterwards:
                # The change is made, so losing the connection now is no failure of the command.
                with suppress(DatabaseError):
                    work()


def _token() -> str:
    return uuid.uuid4().hex[-16:]
