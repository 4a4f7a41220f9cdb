"""A graph's write lock: a transaction that stays open, and has a pulse while its client lives.

Neo4j ends the transaction at once if the client's socket closes. If the client just vanishes, as
when its network goes down, the server would wait for hours. So the holder updates the transaction's
metadata every few seconds, and a waiter that sees no update for a minute ends the transaction.
"""

import getpass
import os
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any

from neo4j import exceptions

from kg_rz.common.errors import DatabaseError
from kg_rz.common.progress import log
from kg_rz.store.driver.cypher_files import cypher
from kg_rz.store.driver.database import Database, Transaction

#: The seconds between two pulses, and without one after which a holder counts as gone.
PULSE, SILENCE = 5.0, 60.0
_LOOK, _PATIENCE = 0.5, 8


@contextmanager
def locked(database: Database) -> Iterator[Database]:
    """Wait for the lock, and hold it. Yields the database with its transactions marked as ours.

    A waiter that ends the lock ends those too, since they may hold locks of their own.
    """
    marked = database.tagged(writer=uuid.uuid4().hex)
    holding = marked.tagged(holder=_who(), pulse=0)
    pulses = count(1)

    def acquire(tx: Transaction) -> None:
        # Plan it first: a server that has only just started takes long enough to look like a wait.
        tx.inner.run("EXPLAIN " + cypher("lock"), graph=tx.graph).consume()
        with _repeated(_Waiter(database, marked.tags["writer"]).look, _LOOK):
            tx.rows("lock")

    with holding.held_open(acquire) as tx:

        def pulse() -> None:
            tx.rows("pulse", tags=holding.tags | {"pulse": next(pulses)})

        with _repeated(pulse, PULSE):
            yield marked


class _Waiter:
    """Says who holds the lock, and ends a holder that has no pulse."""

    def __init__(self, database: Database, own: str) -> None:
        self._database, self._own, self._has_spoken = database, own, False
        self._looks = 0
        #: The holder and its pulse when they were first seen so, and the time of that.
        self._seen: tuple[Any, float] = None, 0.0

    def look(self) -> None:
        holder, name = self._holder(), self._database.graph
        self._looks += 1
        # With no holder in sight, the server may only be slow.
        if not self._has_spoken and (holder or self._looks >= _PATIENCE):
            self._has_spoken, who = True, f" It is {holder['holder']}." if holder else ""
            log.warning("Waiting for another command that is writing to the graph %r.%s", name, who)
        if holder != self._seen[0]:
            self._seen = holder, time.monotonic()
        elif holder and time.monotonic() - self._seen[1] > SILENCE:
            self._database.run(cypher("end_writer"), {"writer": holder["writer"]}, write=True)
            log.warning(
                "Took the lock from %s, which was silent for %g s.", holder["holder"], SILENCE
            )
            self._seen = None, 0.0

    def _holder(self) -> dict[str, Any] | None:
        """Its metadata. An earlier release has none, and another user's may not be shown."""
        with suppress(DatabaseError):
            found = self._database.run(cypher("lock_holders"), {"own": self._own})
            return found[0]["tags"] if len(found) == 1 else None
        return None


@contextmanager
def _repeated(action: Callable[[], None], seconds: float) -> Iterator[None]:
    """Call `action` from a thread at this interval, until the block ends."""
    ended = threading.Event()

    def repeat() -> None:
        while not ended.wait(seconds):
            # The command itself finds out if the connection is broken.
            with suppress(exceptions.DriverError, exceptions.Neo4jError, DatabaseError):
                action()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _who() -> str:
    user = "an unknown user"
    with suppress(OSError, KeyError):
        user = getpass.getuser()
    return f"process {os.getpid()} of {user} on {socket.gethostname()}"
