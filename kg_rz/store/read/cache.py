"""Caches a value computed from a stored graph, until anything is committed to its database."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from kg_rz.store.driver.database import Database

_T = TypeVar("_T")


class Memory:
    """A least-recently-used cache with one value for each graph. Threads can share it.

    Any commit to the database invalidates it. The graph's stamp alone would not do, since an edit
    in plain Cypher does not change the stamp.
    """

    def __init__(self, graphs: int) -> None:
        self._most, self._lock = graphs, threading.Lock()
        self._kept: OrderedDict[str, tuple[object, Any]] = OrderedDict()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    def get(self, database: Database, stamp: str, make: Callable[[], _T]) -> _T:
        """The graph's cached value, or else the result of `make()`, which is then cached.

        Thread-safe: concurrent callers share one load of the graph.
        """
        with self._lock:
            turn = self._turns.setdefault(database.graph, threading.Lock())
        with turn:
            key = database.last_commit(), stamp
            known, value = self._kept.get(database.graph, (None, None))
            self._keep(database.graph, key, value := value if known == key else make())
        return cast(_T, value)

    def put(self, database: Database, stamp: str, value: object) -> None:
        """Cache the value for what a writer has just committed, which saves reading it back."""
        self._keep(database.graph, (database.last_commit(), stamp), value)

    def _keep(self, graph: str, key: object, value: object) -> None:
        with self._lock:
            self._kept[graph] = key, value
            self._kept.move_to_end(graph)
            while len(self._kept) > self._most:
                self._kept.popitem(last=False)
