"""What is written for others. A file is written whole, or what was there is left."""

import os
import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from kg_rz.errors import InputError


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
    path = Path(file)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        draft = path.resolve().with_name(f".{uuid.uuid4().hex}.part")
        try:
            draft.write_bytes(data)
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another place to save it.") from None
