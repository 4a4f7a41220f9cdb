"""A file lock that lets one process at a time work in a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from kg_rz.common.errors import DatabaseError
from kg_rz.common.progress import log


@contextmanager
def exclusive(folder: Path, variable: str, activity: str) -> Iterator[None]:
    """Create `folder`, private to its owner, and hold its lock. A process that dies releases it.

    The other two arguments are for messages. `variable` is the environment variable that sets the
    folder, and `activity` is what another holder of the lock would be doing.
    """
    lock = FileLock(folder / "lock")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0.5)
        except Timeout:
            log.warning("Waiting for another command that is %s.", activity)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
    except OSError as error:
        raise DatabaseError(
            f"{error.filename or folder}: {error.strerror or error}. "
            f"Put that right, or set {variable} to a folder that you can write to."
        ) from None
