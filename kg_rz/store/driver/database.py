"""The connection to Neo4j. It runs transactions on one graph, and retries those that break.

Each transaction has the metadata `app` and `graph`, which `SHOW TRANSACTIONS` displays.
"""

import asyncio
import copy
import errno
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Self, TypeVar

import neo4j
from neo4j import exceptions

from kg_rz.common.errors import DatabaseError
from kg_rz.common.progress import Advance
from kg_rz.graph.signs import SUPPORT
from kg_rz.store.driver.address import Address
from kg_rz.store.driver.cypher_files import cypher
from kg_rz.store.driver.failures import (
    OutOfMemoryError,
    UnansweredError,
    is_out_of_memory,
    restated,
)

_T = TypeVar("_T")
#: The most rows sent with one query, and in one transaction of a large load.
BATCH = 20_000
_MANAGED_RETRY_SECONDS = 5
_TRIES = 3
_ROWS_IN_A_PAGE = 150_000

# With no handler at all, Python would print each of the driver's retries as a warning.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Transaction:
    """Runs the queries under `cypher/` by their file names, with `$graph` filled in."""

    def __init__(self, inner: neo4j.ManagedTransaction | neo4j.Transaction, graph: str) -> None:
        self.inner, self.graph = inner, graph

    def rows(self, name: str, sign: int = SUPPORT, /, **parameters: Any) -> list[neo4j.Record]:
        """All the rows that a query returns. With `chosen`, its `BELIEFS` are those ids."""
        text = cypher(name, sign, by_id="chosen" in parameters)
        return list(self.inner.run(text, parameters, graph=self.graph))

    def pages(self, name: str, /, **parameters: Any) -> list[Any]:
        """All `rows` of a query that collects one page of them, since a record costs much time.

        Each page has to skip the earlier ones, so the pages grow.
        """
        found: list[Any] = []
        while True:
            limit = max(_ROWS_IN_A_PAGE, len(found) // 4)
            found += (page := self.one(name, skip=len(found), limit=limit, **parameters)["rows"])
            if len(page) < limit:
                return found

    def one(self, name: str, /, **parameters: Any) -> neo4j.Record:
        """The single row that a query returns."""
        return self.rows(name, **parameters)[0]

    def write(
        self, name: str, columns: Mapping[str, Sequence[Any]], done: Advance | None = None
    ) -> None:
        """Send parallel columns in batches, and make sure that each row was written."""
        total = len(next(iter(columns.values())))
        for start in range(0, total, BATCH):
            batch = {key: column[start : start + BATCH] for key, column in columns.items()}
            sent = min(BATCH, total - start)
            self.expect(sent, name, self.one(name, **batch)["written"])
            if done:
                done(sent)

    def expect(self, sent: int, name: str, written: int) -> None:
        """Fail unless every row was written. Cypher silently skips a row whose MATCH fails."""
        if written != sent:
            raise DatabaseError(
                f"{sent:,} rows were sent to {name.replace('_', ' ')}, but {written:,} were "
                f"written: something else is changing the graph {self.graph!r}. "
                "This change was not made; try it again."
            )


class Database:
    """One graph in one database. `address` is None if the driver is the user's own."""

    def __init__(
        self, driver: neo4j.Driver, name: str | None, graph: str, address: Address | None = None
    ) -> None:
        self.driver, self.name, self.graph, self.address = driver, name, graph, address
        #: The metadata of its transactions.
        self.tags: dict[str, Any] = {"app": "kg-rz", "graph": graph}

    def tagged(self, **tags: Any) -> Self:
        """The same database, whose transactions have this metadata too."""
        marked = copy.copy(self)
        marked.tags = self.tags | tags
        return marked

    @classmethod
    def open(cls, address: Address, graph: str) -> Self:
        """Connect, and find out at once whether that works."""
        auth = None if address.password is None else (address.username, address.password)
        try:
            if not address.uri.lower().startswith(("bolt", "neo4j")):
                raise ValueError(address.uri)  # most often the address of Neo4j Browser
            driver = neo4j.GraphDatabase.driver(
                address.uri, auth=auth, telemetry_disabled=True, connection_timeout=15
            )
        except (exceptions.ConfigurationError, ValueError):
            raise DatabaseError(
                f"NEO4J_URI is {_without_login(address.uri)!r}, which the driver cannot use. Write "
                "it like bolt://localhost:7687 or neo4j+s://host, with the login in "
                "NEO4J_USERNAME and NEO4J_PASSWORD."
            ) from None
        database = cls(driver, address.database, graph, address)
        try:
            database.verify()
        except DatabaseError:
            driver.close()
            raise
        return database

    def verify(self) -> None:
        """Fail at once if the server is gone, where a transaction would try for half a minute."""
        with self.explained():
            self.driver.verify_connectivity()

    def close(self) -> None:
        """Close the driver, unless it is the user's own."""
        if self.address:
            self.driver.close()

    def read(self, work: Callable[[Transaction], _T], seconds: float | None = None) -> _T:
        """Run `work` in a transaction that cannot write. It may be run more than once."""
        return self._in_session(lambda session: session.execute_read(self._unit(work, seconds)))

    def write(self, work: Callable[[Transaction], _T], repeatable: bool = True) -> _T:
        """Run `work` in a transaction and commit. It may be run more than once.

        If the connection breaks during the commit, its outcome is unknown. `work` is then run again
        only if it is `repeatable`; otherwise UnansweredError is raised.
        """
        return self._in_session(partial(self._write, work), _TRIES if repeatable else 1)

    def run(self, text: str, parameters: dict[str, Any], write: bool = False) -> list[neo4j.Record]:
        """All rows of a query that runs by itself; see `alone`."""
        return self.alone(text, parameters, list, write)

    def alone(
        self, text: str, parameters: dict[str, Any], take: Callable[[neo4j.Result], _T], write: bool
    ) -> _T:
        """Run a query once, in no transaction of ours, and `take` its result.

        Administration cannot share a transaction, and `CALL … IN TRANSACTIONS` makes its own.
        """
        query, values = neo4j.Query(text, self.tags), {"graph": self.graph} | parameters
        with self.explained(), self.session(write) as session:
            return take(session.run(query, values))

    def last_commit(self) -> str:
        """The database's latest bookmark, which changes with each commit by any client."""

        def ask(session: neo4j.Session) -> str:
            session.execute_read(lambda inner: inner.run("RETURN 1").consume())
            return " ".join(sorted(session.last_bookmarks().raw_values))

        return self._in_session(ask)

    @contextmanager
    def held_open(self, first: Callable[[Transaction], object]) -> Iterator[Transaction]:
        """Run `first` in a transaction that stays open until the block ends, and is rolled back.

        It has no time limit, so the locks that `first` takes are held for the whole block.
        """

        def begin(session: neo4j.Session, tries: int) -> neo4j.Transaction:
            try:
                inner = session.begin_transaction(metadata=self.tags, timeout=0)
                first(Transaction(inner, self.graph))
            except (exceptions.ServiceUnavailable, exceptions.SessionExpired):
                if tries == 1:
                    raise
                return begin(session, tries - 1)
            return inner

        with self.explained(), self.session() as session:
            inner = begin(session, _TRIES)
            try:
                yield Transaction(inner, self.graph)
            except Exception:
                _abandon(inner)
                raise
            _abandon(inner)

    @contextmanager
    def session(self, write: bool = True) -> Iterator[neo4j.Session]:
        """Open a session. All share bookmarks, so on a cluster each sees what the last wrote."""
        patience: dict[str, Any] = {}
        if self.address and self.address.managed:
            # The driver's long default allows for a cluster electing a leader. The managed server
            # is a single one: if it does not answer, it has died.
            patience["max_transaction_retry_time"] = _MANAGED_RETRY_SECONDS
        with self.driver.session(
            database=self.name,
            default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
            bookmark_manager=self.driver.execute_query_bookmark_manager,
            notifications_min_severity="OFF",
            **patience,
        ) as session:
            try:
                yield session
            except KeyboardInterrupt:
                # Ctrl-C in the middle of a Bolt message leaves the connection unusable. The driver
                # closes it without sending anything more only if the session is cancelled.
                session.__exit__(asyncio.CancelledError, None, None)  # type: ignore[no-untyped-call]
                raise

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn the driver's errors into ours."""
        try:
            yield
        except (exceptions.DriverError, exceptions.Neo4jError) as error:
            raise restated(error, self.address, self.name) from error

    def _in_session(self, use: Callable[[neo4j.Session], _T], tries: int = _TRIES) -> _T:
        """Call `use` with a session. Unlike the driver, retry after a commit that got no answer."""
        try:
            with self.explained(), self.session() as session:
                try:
                    return use(session)
                except OSError as error:  # the driver leaks this if cut off while connecting
                    if error.errno != errno.ENOTCONN:
                        raise
                    return use(session)
        except UnansweredError as unanswered:
            if tries == 1:
                raise
            try:
                return self._in_session(use, tries - 1)
            except DatabaseError as error:
                # If Neo4j stays unreachable, report the commit whose outcome is unknown.
                is_away = isinstance(error.__cause__, exceptions.DriverError)
                if not is_away:
                    raise
                raise unanswered from error.__cause__

    def _write(self, work: Callable[[Transaction], _T], session: neo4j.Session) -> _T:
        """Run and commit `work`: first in an explicit transaction, then with the driver's retries.

        Left to itself, the driver would also retry a commit that can never fit in the server's
        heap.
        """
        try:
            inner = session.begin_transaction(metadata=self.tags)
            try:
                outcome = work(Transaction(inner, self.graph))
            except Exception:
                _abandon(inner)
                raise
            inner.commit()
            return outcome
        except (exceptions.DriverError, exceptions.Neo4jError) as error:
            if not error.is_retryable() or is_out_of_memory(error):
                raise
        try:
            return session.execute_write(self._unit(work))
        except (exceptions.ServiceUnavailable, exceptions.SessionExpired) as error:
            if "defunct" not in str(error) or not error.is_retryable():
                raise
            self.verify()
            cause = "Neo4j breaks the connection each time, as when it has too little memory"
            raise OutOfMemoryError(cause) from error

    def _unit(
        self, work: Callable[[Transaction], _T], seconds: float | None = None
    ) -> Callable[[neo4j.ManagedTransaction], _T]:
        @neo4j.unit_of_work(metadata=self.tags, timeout=seconds)
        def unit(inner: neo4j.ManagedTransaction) -> _T:
            try:
                return work(Transaction(inner, self.graph))
            except exceptions.TransientError as error:
                if is_out_of_memory(error):
                    raise OutOfMemoryError from error
                raise

        return unit


def _abandon(inner: neo4j.Transaction) -> None:
    """Roll back, ignoring errors: without a connection, the server has rolled back already."""
    with suppress(exceptions.DriverError, exceptions.Neo4jError):
        inner.close()


def _without_login(uri: str) -> str:
    return re.sub(r"(?<=//).*@", "…@", uri)
