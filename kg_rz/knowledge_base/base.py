"""The connection to one graph, and what all operations on it share."""

import os
import re
from collections.abc import Callable
from typing import Self, TypeVar

from kg_rz.common.errors import NoGraphError, SettingsError, StoredGraphError
from kg_rz.common.fronts import command, option
from kg_rz.common.progress import log
from kg_rz.common.wording import quoted, some
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.commit.writer import Writer
from kg_rz.store.driver.database import Database, Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.cache import Memory
from kg_rz.store.read.head import READY, Head
from kg_rz.workflows.run import Recalled, recall

_T = TypeVar("_T")
_GRAPH_NAME = re.compile(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{1,200}")


class Base:
    """Holds the connection. A `memory` of graphs may be shared with others."""

    def __init__(
        self,
        graph: str | None,
        open_database: Callable[[str], Database],
        memory: Memory | None = None,
    ) -> None:
        self.graph = (os.environ.get("KG_RZ_GRAPH") or "default") if graph is None else graph
        require_name("A graph's name", self.graph)
        self._open_database, self._memory = open_database, memory or Memory()
        self._opened: Database | None = None

    @property
    def _database(self) -> Database:
        """Opened at first use, so that a wrong call is refused before a server is started."""
        self._opened = self._opened or self._open_database(self.graph)
        return self._opened

    @property
    def browser(self) -> str | None:
        """The URL of Neo4j Browser for the managed database, or None for any other database.

        Example:
            >>> kb = kg_rz.connect()
            >>> kb.browser
            'http://127.0.0.1:.../browser/?dbms=bolt://neo4j@127.0.0.1:...'
        """
        return self._database.address.browser if self._database.address else None

    def open(self) -> Self:
        """Connect, unless the connection is open. `connect` does this, and so does any operation.

        Returns:
            This knowledge base.

        Raises:
            DatabaseError: If Neo4j cannot be started or reached, or refuses the login.

        Example:
            >>> kb = kg_rz.connect()
            >>> kb.close()
            >>> kb.open() is kb
            True
        """
        self._database  # noqa: B018
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection, as the end of a `with` block does. A later call opens it again.

        The managed database keeps running, and a driver that was given to `connect` stays open.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.close()
            >>> kb.figures()["beliefs"]
            31
        """
        if self._opened:
            self._opened.close()
        self._opened = None

    def _computed(self, tx: Transaction, head: Head) -> Recalled:
        """The graph and its results: from the cache if that is current, or else from Neo4j."""
        return self._memory.get(self._database, head, lambda: recall(tx, head))

    def _cache(self, writer: Writer, written: Callable[[], Recalled]) -> None:
        """Cache what the writer has committed, once it is done."""
        writer.afterwards.append(lambda: self._memory.put(self._database, writer.head, written))

    def _answer(self, work: Callable[[Transaction, Head], _T]) -> _T:
        """Call `work` on a consistent view of a graph that has results. Warn if they are stale."""

        def checked(tx: Transaction, head: Head) -> tuple[_T, Head]:
            return work(tx, self._require_run(head)), head

        answer, head = read_whole(self._database, checked)
        self._warn_if_stale(head)
        return answer

    def _warn_if_stale(self, head: Head) -> None:
        if head.state != READY:
            log.warning(
                f"These results are older than the last load. Renew them with {command('run')}."
            )

    def _require_run(self, head: Head) -> Head:
        if not self._require(head).has_run:
            raise StoredGraphError(
                f"The graph {self.graph!r} has no results yet. Compute them with {command('run')}."
            )
        return head

    def _require(self, head: Head) -> Head:
        if head.exists:
            return head
        others = self._database.read(lists.graphs)["name"].tolist()
        choice = f", or choose with {option('graph')} from {some(others, 10)}" if others else ""
        raise NoGraphError(
            f"There is no graph {self.graph!r}. Make it with {command('load')}{choice}."
        )


def require_name(what: str, name: str) -> None:
    if not (isinstance(name, str) and name.strip() and _GRAPH_NAME.fullmatch(name)):
        raise SettingsError(f"{what} is text of 1 to 200 printable characters, not {quoted(name)}.")
