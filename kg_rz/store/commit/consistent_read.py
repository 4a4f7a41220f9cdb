"""Reads that see no half of a change, though Neo4j gives them no snapshot."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from neo4j import exceptions

from kg_rz.store.commit.writer import writing
from kg_rz.store.driver.database import Database, Transaction
from kg_rz.store.read.head import Head

_T = TypeVar("_T")
#: After so many, a read waits for the writers' lock.
_TRIES = 3


class _OvertakenError(Exception):
    """A writer was at work during a read."""


def read_whole(
    database: Database, work: Callable[[Transaction, Head], _T], seconds: float | None = None
) -> _T:
    """Read a graph as it is between two changes, and never in the middle of one."""

    def attempt(tx: Transaction) -> _T:
        before = Head.read(tx)
        if before.is_busy:
            raise _OvertakenError
        try:
            outcome = work(tx, before)
        except exceptions.DriverError:
            raise
        except Exception:
            # Half of a change can look like any fault.
            if database.read(Head.read).stamp == before.stamp:
                raise
            raise _OvertakenError from None
        if Head.read(tx).stamp != before.stamp:
            raise _OvertakenError
        return outcome

    for _try in range(_TRIES):
        with suppress(_OvertakenError):
            return database.read(attempt, seconds)
    with writing(database) as writer:
        return database.read(lambda tx: work(tx, writer.head), seconds)
