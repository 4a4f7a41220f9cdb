"""How much memory there is, and how it is shared between Neo4j and Python."""

from contextlib import suppress
from pathlib import Path

#: The shares of the managed server. The rest is for the command that holds a graph.
HEAP, PAGE_CACHE = 1 / 3, 1 / 6
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory() -> int:
    """The bytes of the machine, or of the container if that has fewer."""
    import psutil

    sizes = [psutil.virtual_memory().total]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            sizes.append(int(Path(path).read_text("ascii")))
    return min(sizes)
