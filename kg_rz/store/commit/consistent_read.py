"""Consistent reads, which Neo4j does not give by itself since it has no snapshot isolation.

A read is optimistic: it compares the graph's stamp before and after, and retries if that changed.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from neo4j import exceptions

from kg_rz.common.errors import DatabaseError
from kg_rz.common.progress import log
from kg_rz.store.commit import lock
from kg_rz.store.commit.writer import writing
from kg_rz.store.driver.database import Database, Transaction
from kg_rz.store.driver.failures import ForbiddenError
from kg_rz.store.read.head import Head

_T = TypeVar("_T")
#: After this many optimistic tries, a read takes the writers' lock.
_TRIES = 3
_PAUSE = 0.2


class _OvertakenError(Exception):
    """A writer was at work during a read."""


def read_whole(
    database: Database, work: Callable[[Transaction, Head], _T], seconds: float | None = None
) -> _T:
    """Run `work` on a consistent state of the graph, which holds no half-written commit.

    `work` may be run more than once. `seconds` limits each try.
    """

    def attempt(tx: Transaction) -> _T:
        before = Head.read(tx)
        if before.is_busy:
            raise _OvertakenError
        try:
            outcome = work(tx, before)
        except exceptions.DriverError:
            raise
        except Exception:
            # Reading a half-written graph can raise any error. It is real if nothing was written.
            if database.read(Head.read).stamp == before.stamp:
                raise
            raise _OvertakenError from None
        if Head.read(tx).stamp != before.stamp:
            raise _OvertakenError
        return outcome

    for _try in range(_TRIES):
        with suppress(_OvertakenError):
            return database.read(attempt, seconds)
    with suppress(ForbiddenError), writing(database) as writer:
        return database.read(lambda tx: work(tx, writer.head), seconds)
    # A user who may only read cannot take the lock, and so waits until nobody holds it.
    log.warning("Waiting for another command that is writing to the graph %r.", database.graph)
    last, since = None, time.monotonic()
    while time.monotonic() - since < lock.SILENCE:
        with suppress(_OvertakenError):
            return database.read(attempt, seconds)
        time.sleep(_PAUSE)
        if (head := database.read(Head.read)) != last:
            last, since = head, time.monotonic()
    raise DatabaseError(
        f"The graph {database.graph!r} has been busy for {lock.SILENCE:g} s with no progress, and "
        "this user may not clear up after a writer that died. Try again, or have a user who may "
        "write run any command on it."
    )
