"""Keeps Python's garbage collector out of the way while millions of objects are made."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause the collector, which would keep rescanning the objects that the block makes."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.freeze()  # with `unfreeze`, moves them to the oldest generation unscanned
            gc.unfreeze()
            gc.enable()
