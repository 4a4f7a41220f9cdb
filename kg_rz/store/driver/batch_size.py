"""Batches that become smaller until they fit in the server's heap."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from kg_rz.store.driver.failures import OutOfMemoryError

_T = TypeVar("_T")
_SMALLEST = 100


@dataclass
class BatchSize:
    """The number of rows in a batch, which only ever shrinks. Threads can share it."""

    rows: int

    def fit(self, work: Callable[[int], _T]) -> _T:
        """Call `work(rows)`. While the server runs out of memory, halve `rows` and try again."""
        while True:
            rows = self.rows
            try:
                return work(rows)
            except OutOfMemoryError:
                if rows < _SMALLEST:
                    raise
                self.rows = min(self.rows, rows // 2)
