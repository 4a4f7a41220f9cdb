"""The files in which one command leaves a large graph for the next.

Such a file is only ever a shortcut. One that is missing, damaged, outdated or of another version is
passed over, and so is a folder that cannot be written to. A file is a pickle, so it is read only
from a folder that no other user can write to.
"""

import hashlib
import os
import pickle
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common import folders
from kg_rz.common.garbage import uncollected
from kg_rz.graph import columns

_MOST_FILES, _MANY = 3, 1000


def read(graph: str, key: str) -> Any:
    """The value that was written with this key, or None."""
    # Unpickling a damaged file can raise anything.
    with suppress(Exception), uncollected(), _path(graph).open("rb") as file:
        if _is_private(Path(file.name).parent) and file.readline() == _first_line(key):
            return pickle.load(file)
    return None


def write(graph: str, key: str, value: object) -> None:
    """Replace the graph's file at one stroke, and delete the files that are oldest."""
    with suppress(OSError):
        path = _path(graph)
        with suppress(OSError), path.open("rb") as file:
            if file.readline() == _first_line(key):
                return
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not _is_private(path.parent):
            return
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            with (draft := Path(folder, path.name)).open("wb") as file:
                file.write(_first_line(key))
                _Pickler(file, pickle.HIGHEST_PROTOCOL).dump(value)
            draft.replace(path)
        files = sorted(path.parent.glob("**/*.graph"), key=lambda one: -one.stat().st_mtime)
        for old in files[_MOST_FILES:]:
            old.unlink()


def remove(graph: str) -> None:
    with suppress(OSError):
        _path(graph).unlink()


class _Pickler(pickle.Pickler):
    """Saves a large array of objects as its distinct objects and their places, which is quicker."""

    def reducer_override(self, value: Any) -> Any:
        if not (type(value) is np.ndarray and value.dtype == object and value.size > _MANY):
            return NotImplemented
        codes, distinct = columns.by_identity(value.ravel())
        own = distinct.tolist()
        if set(map(type, own)) == {str} and (text := "\0".join(own)).count("\0") == len(own) - 1:
            own = text
        return _restored, (own, codes.astype(np.min_scalar_type(len(distinct))), value.shape)


def _restored(distinct: str | list[Any], codes: columns.Column, shape: tuple[int, ...]) -> Any:
    listed = distinct.split("\0") if isinstance(distinct, str) else distinct
    return columns.objects(listed)[codes].reshape(shape)


def _path(graph: str) -> Path:
    """Raises OSError if the user has turned the files off."""
    if (folder := folders.cache()) is None:
        raise FileNotFoundError(graph)
    return folder / "graphs" / f"{hashlib.sha256(graph.encode()).hexdigest()[:16]}.graph"


def _is_private(folder: Path) -> bool:
    found = folder.stat()
    return sys.platform == "win32" or (found.st_uid == os.getuid() and not found.st_mode & 0o077)


def _first_line(key: str) -> bytes:
    return f"{hashlib.sha256(f'{_version()} {key}'.encode()).hexdigest()}\n".encode()


@cache
def _version() -> str:
    """Changes with any of the code whose objects a file holds."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    edits = [(stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, sources)]
    return f"{sys.version} {np.__version__} {pd.__version__} {edits}"
