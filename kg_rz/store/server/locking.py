"""One process at a time in a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from kg_rz.common.errors import DatabaseError
from kg_rz.common.progress import log


@contextmanager
def exclusive(folder: Path, variable: str, activity: str) -> Iterator[None]:
    """Make `folder` for its owner alone, and hold its lock, which ends with the process.

    `variable` is the one that moves the folder, and `activity` what another holder is doing.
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
