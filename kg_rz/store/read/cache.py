"""Keeps what was made from a graph for as long as nothing is committed to its database."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from kg_rz.store.driver.database import Database

_T = TypeVar("_T")


class Memory:
    """One value for each of the last few graphs. Threads can share it.

    An edit in plain Cypher leaves no trace on the graph's node, so any commit at all counts.
    """

    def __init__(self, graphs: int) -> None:
        self._most, self._lock = graphs, threading.Lock()
        self._kept: OrderedDict[str, tuple[object, Any]] = OrderedDict()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    def get(self, database: Database, stamp: str, make: Callable[[], _T]) -> _T:
        """Those who ask at the same time wait for the one who makes it."""
        with self._lock:
            turn = self._turns.setdefault(database.graph, threading.Lock())
        with turn:
            key = database.last_commit(), stamp
            known, value = self._kept.get(database.graph, (None, None))
            self._keep(database.graph, key, value := value if known == key else make())
        return cast(_T, value)

    def put(self, database: Database, stamp: str, value: object) -> None:
        """What a writer knows that it has just committed."""
        self._keep(database.graph, (database.last_commit(), stamp), value)

    def _keep(self, graph: str, key: object, value: object) -> None:
        with self._lock:
            self._kept[graph] = key, value
            self._kept.move_to_end(graph)
            while len(self._kept) > self._most:
                self._kept.popitem(last=False)
