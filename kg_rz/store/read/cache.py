"""Keeps a graph that was read or written, until anything else is committed to its database.

Any commit ends that, by whichever client. The graph's stamp alone would not do, since an edit in
plain Cypher does not change the stamp.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from kg_rz.store.driver.database import Database
from kg_rz.store.read import cache_files
from kg_rz.store.read.head import Head

_T = TypeVar("_T")


class Memory:
    """A least-recently-used cache with one value for each graph. Threads can share it.

    That of a service keeps graphs of any size. Any other keeps only large ones, and also leaves
    them in a file for the next command.
    """

    def __init__(self, graphs: int = 1, *, of_a_service: bool = False) -> None:
        self._most, self._of_a_service, self._lock = graphs, of_a_service, threading.Lock()
        self._kept: OrderedDict[str, tuple[object, Any]] = OrderedDict()
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    def takes(self, head: Head) -> bool:
        return self._of_a_service or head.is_large

    def get(self, database: Database, head: Head, make: Callable[[], _T]) -> _T:
        """The graph's cached value, or else the result of `make()`, which is then cached.

        Thread-safe: concurrent callers share one load of the graph.
        """
        if not self.takes(head):
            return make()
        with self._lock:
            turn = self._turns.setdefault(database.graph, threading.Lock())
        with turn:
            commit = database.last_commit()
            if (value := self._find(head, commit)) is None:
                self._keep(head, commit, value := make(), is_new=True)
        return cast(_T, value)

    def peek(self, database: Database, head: Head) -> Any:
        """The graph's cached value, or None."""
        return self._find(head, database.last_commit()) if self.takes(head) else None

    def put(self, database: Database, head: Head, make: Callable[[], object]) -> None:
        """Cache the value for what a writer has just committed, which saves reading it back."""
        if self.takes(head) and not head.is_busy:
            self._keep(head, database.last_commit(), make(), is_new=True)

    def forget(self, head: Head) -> None:
        with self._lock:
            self._kept.pop(head.graph, None)
        cache_files.remove(head.graph)

    def _find(self, head: Head, commit: str) -> Any:
        known, value = self._kept.get(head.graph, (None, None))
        if known != (commit, head.stamp):
            value = (
                cache_files.read(head.graph, f"{commit} {head.stamp}") if head.is_large else None
            )
        if value is not None:
            self._keep(head, commit, value, is_new=False)
        return value

    def _keep(self, head: Head, commit: str, value: object, *, is_new: bool) -> None:
        with self._lock:
            self._kept[head.graph] = (commit, head.stamp), value
            self._kept.move_to_end(head.graph)
            while len(self._kept) > self._most:
                self._kept.popitem(last=False)
        if is_new and not self._of_a_service:
            cache_files.write(head.graph, f"{commit} {head.stamp}", value)
