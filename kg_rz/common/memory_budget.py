"""How much memory there is, how Neo4j and Python share it, and what is too large for it."""

import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from kg_rz.common.errors import InputError, SettingsError

#: The shares of the memory for the managed Neo4j. The rest is for the kg-rz process.
HEAP, PAGE_CACHE = 1 / 3, 1 / 6
#: The bytes that an edge, a belief and a source's claim take in Python, at the peak of a load.
EDGE, BELIEF, CLAIM = 180, 900, 300
#: The bytes for an edge that a change touches, whose properties are held both before and after.
CHANGED_EDGE = 3500
_GB = 2**30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@cache
def memory() -> int:
    """The machine's memory in bytes, or the container's limit if that is lower."""
    import psutil

    sizes = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            sizes.append(int(Path(path).read_text("ascii")))
    return min(sizes)


def room() -> float:
    """The bytes that a graph may take in Python."""
    if not (given := os.environ.get("KG_RZ_MEMORY", "").strip()):
        return memory() * (1 - HEAP - PAGE_CACHE)
    if not (size := re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([mg])b?", given.lower())):
        raise SettingsError(f"KG_RZ_MEMORY must be a size like 12g or 500m, not {given!r}.")
    return float(size[1]) * (_GB if size[2] == "g" else _GB >> 10)


def shortage(needed: float, smaller: str = "Split it into several graphs") -> str | None:
    """The end of an error message if `needed` bytes are too many, and otherwise None."""
    if needed <= room():
        return None
    return (
        f"would take about {needed / _GB:.2g} GB of memory, and kg-rz may use {room() / _GB:.2g} "
        f"here. {smaller}, use a larger machine, or allow more with KG_RZ_MEMORY."
    )


def require_room(beliefs: int, edges: int, claims: int = 0) -> None:
    if problem := shortage(beliefs * BELIEF + edges * EDGE + claims * CLAIM):
        raise InputError(f"A graph of {beliefs:,} beliefs and {edges:,} edges {problem}")
