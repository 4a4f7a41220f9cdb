"""The connection to one graph, and what all operations on it share."""

import os
import re
from collections.abc import Callable
from typing import Self, TypeVar

from kg_rz.common.errors import NotFoundError, SettingsError, StoredGraphError
from kg_rz.common.fronts import command, option
from kg_rz.common.progress import log
from kg_rz.common.wording import quoted, some
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.driver.database import Database, Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.cache import Memory
from kg_rz.store.read.head import READY, Head
from kg_rz.workflows.run import Recalled, recall

_T = TypeVar("_T")
_GRAPH_NAME = re.compile(r"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{1,200}")


class Base:
    def __init__(
        self,
        graph: str | None,
        open_database: Callable[[str], Database],
        memory: Memory | None = None,
    ) -> None:
        self.graph = (os.environ.get("KG_RZ_GRAPH") or "default") if graph is None else graph
        require_name("A graph's name", self.graph)
        self._open_database, self._memory = open_database, memory
        self._opened: Database | None = None

    @property
    def _database(self) -> Database:
        """Opened at first use, so that a wrong call is refused before a server is started."""
        self._opened = self._opened or self._open_database(self.graph)
        return self._opened

    @property
    def browser(self) -> str | None:
        """The address of Neo4j Browser, where it is known."""
        return self._database.address.browser if self._database.address else None

    def open(self) -> Self:
        """Connect now, and so find out whether that works."""
        self._database  # noqa: B018
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """End the connection. The managed database goes on running."""
        if self._opened:
            self._opened.close()
        self._opened = None

    def _recall(self, tx: Transaction, head: Head) -> Recalled:
        """The graph and its result: from memory, if there is one and nothing has changed."""
        if self._memory is None:
            return recall(tx, head)
        return self._memory.get(self._database, head.stamp, lambda: recall(tx, head))

    def _answer(self, work: Callable[[Transaction, Head], _T]) -> _T:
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
        raise NotFoundError(
            f"There is no graph {self.graph!r}. Make it with {command('load')}{choice}."
        )


def require_name(what: str, name: str) -> None:
    if not (isinstance(name, str) and name.strip() and _GRAPH_NAME.fullmatch(name)):
        raise SettingsError(f"{what} is text of 1 to 200 printable characters, not {quoted(name)}.")
