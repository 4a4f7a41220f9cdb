"""Reports progress and warnings, without a reporter being passed from function to function.

Warnings go to the `kg_rz` logger. Progress goes to the display that `shown_on` has set, if any.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

log = logging.getLogger("kg_rz")

Advance = Callable[[int], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def step(label: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """Mark a step that may take long. Call what it yields with each amount that is done."""
    display = _display.get()
    return display(label, total) if display else nullcontext(lambda _amount: None)


@contextmanager
def shown_on(display: Display) -> Iterator[None]:
    """Show the steps inside this block on `display`."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def collected() -> Iterator[list[str]]:
    """Yield a list that gets the warnings which this thread logs inside the block."""
    thread, found = threading.get_ident(), list[str]()

    def keep(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            found.append(record.getMessage())
        return True

    log.addFilter(keep)
    try:
        yield found
    finally:
        log.removeFilter(keep)


@contextmanager
def unlogged() -> Iterator[None]:
    """Inside this block, the warnings of this thread are not logged."""
    thread = threading.get_ident()

    def is_of_another(record: logging.LogRecord) -> bool:
        return record.thread != thread

    log.addFilter(is_of_another)
    try:
        yield
    finally:
        log.removeFilter(is_of_another)
