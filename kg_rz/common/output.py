"""What is written for others. A file is written whole, or what was there is left."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, Self

from kg_rz.common.errors import InputError


@dataclass(frozen=True)
class Output:
    """An export or a report: its `format`, its `data`, and how many beliefs and edges it has."""

    format: str
    data: bytes = field(repr=False)
    beliefs: int
    edges: int

    @property
    def text(self) -> str:
        """For all formats but PNG."""
        return self.data.decode()

    def saved(self, file: str | os.PathLike[str] | None) -> Self:
        if file is not None:
            save(file, self.data)
        return self


def save(file: str | os.PathLike[str], data: bytes) -> None:
    with replacing(file) as draft:
        draft.write(data)


@contextmanager
def replacing(file: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of this one once the block has ended well."""
    path = Path(file)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as opened:
                yield opened
            return
        draft = path.resolve().with_name(f".{uuid.uuid4().hex}.part")
        try:
            with draft.open("wb") as opened:
                yield opened
                opened.flush()
                os.fsync(opened.fileno())
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another place to save it.") from None
