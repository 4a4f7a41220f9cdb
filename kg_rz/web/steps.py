"""Keeps the long steps that are under way for each graph, so that a page can show progress."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from kg_rz.common.progress import Advance


class Steps:
    """Workers write it from their threads. Each of its updates is one step for Python."""

    def __init__(self) -> None:
        self._running: dict[object, tuple[str, dict[str, Any]]] = {}

    @contextmanager
    def shown(self, graph: str, label: str, total: int | None) -> Iterator[Advance]:
        """A display for `progress.shown_on`, once `graph` is bound."""
        step: dict[str, Any] = {"label": label, "done": 0, "total": total}
        self._running[key := object()] = graph, step
        try:
            yield lambda amount: step.update(done=step["done"] + amount)
        finally:
            del self._running[key]

    def of(self, graph: str) -> list[dict[str, Any]]:
        return [dict(step) for name, step in self._running.copy().values() if name == graph]
