"""Keeps what the models have computed in an SQLite file, so that nothing is computed twice.

Each batch is committed as it arrives, so a run that is killed resumes where it stopped. The file
holds hashes of the texts, and not the texts themselves.
"""

import hashlib
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np

from kg_rz.common import folders
from kg_rz.common.progress import log
from kg_rz.text_relations.models import Floats

_KEYS_IN_A_QUERY = 5000


class Cache:
    """Rows of numbers by key. If the file cannot be used, this says so once and keeps nothing."""

    def __init__(self) -> None:
        folder = folders.cache()
        self._path: Path | None = folder and folder / "text" / "scores.sqlite"

    def get(self, keys: Sequence[bytes]) -> dict[bytes, Floats]:
        found: dict[bytes, Floats] = {}
        for start in range(0, len(keys), _KEYS_IN_A_QUERY):
            own = keys[start : start + _KEYS_IN_A_QUERY]
            query = f"SELECT key, numbers FROM results WHERE key IN ({','.join('?' * len(own))})"
            with self._opened() as file:
                found |= {k: np.frombuffer(v, np.float32) for k, v in file.execute(query, own)}
        return found

    def put(self, keys: Sequence[bytes], rows: Floats) -> None:
        with self._opened() as file:
            values = zip(keys, (row.tobytes() for row in rows), strict=True)
            file.executemany("INSERT OR IGNORE INTO results VALUES (?, ?)", values)

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect()) as file, file:
                yield file
        except sqlite3.Error as error:  # as when the disk is full
            self._give_up(error)

    def _connect(self) -> sqlite3.Connection:
        file = None
        try:
            if self._path:
                self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            file = sqlite3.connect(self._path or ":memory:", timeout=60)
            file.execute("PRAGMA synchronous = NORMAL")
            file.execute("CREATE TABLE IF NOT EXISTS results (key BLOB PRIMARY KEY, numbers BLOB)")
        except (OSError, sqlite3.Error) as error:
            if file:
                file.close()
            self._give_up(error)
            return self._connect()
        return file

    def _give_up(self, error: Exception) -> None:
        log.warning(
            f"Scores are not kept, since {self._path} cannot be used: {error}. Delete it, or set "
            "KG_RZ_CACHE to another folder."
        )
        self._path = None


def key_of(*texts: str) -> bytes:
    data = "\0".join(texts).encode(errors="backslashreplace")
    return hashlib.blake2s(data, digest_size=16).digest()
