"""One connection and one cache of graphs, for a long-running process such as the HTTP service."""

import threading

from kg_rz.common.errors import DatabaseError
from kg_rz.knowledge_base import KnowledgeBase, locate
from kg_rz.store.driver.database import Database
from kg_rz.store.read.cache import Memory

_GRAPHS_IN_MEMORY = 4


class Shared:
    """Hands out knowledge bases that share a connection and a cache. Thread-safe."""

    def __init__(self, env_file: str | None) -> None:
        self._env_file, self._lock = env_file, threading.Lock()
        self._memory = Memory(_GRAPHS_IN_MEMORY, of_a_service=True)
        self._opened: Database | None = None

    def graph(self, name: str) -> KnowledgeBase:
        """A knowledge base on the shared connection. The caller need not close it."""
        return KnowledgeBase(name, self._database, self._memory)

    def check(self) -> None:
        """Make sure that the server answers, and that the database which is to be used does too."""
        self._database("").run("RETURN 1", {})

    def close(self) -> None:
        with self._lock:
            if self._opened:
                self._opened.close()
            self._opened = None

    def _database(self, graph: str) -> Database:
        """The shared connection, reopened if it is broken.

        That restarts a managed database that was stopped, perhaps on another port.
        """
        with self._lock:
            if self._opened:
                try:
                    self._opened.verify()
                except DatabaseError:
                    self._opened.close()
                    self._opened = None
            self._opened = opened = self._opened or Database.open(locate(self._env_file), graph)
        return Database(opened.driver, opened.name, graph)
