"""Exports and reports, and saving files atomically: a failed write leaves the old file intact."""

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
    """A file's content, as `KnowledgeBase.export` and `KnowledgeBase.report` return it.

    Attributes:
        format: The name of its format, like "graphml" or "svg".
        data: The content, as bytes.
        beliefs, edges: How many of each it holds.

    Example:
        >>> kb = kg_rz.connect()
        >>> _ = kb.demo()
        >>> output = kb.export(format="graphml")
        >>> output.beliefs, output.edges, output.data[:5]
        (31, 34, b'<?xml')
    """

    format: str
    data: bytes = field(repr=False)
    beliefs: int
    edges: int

    @property
    def text(self) -> str:
        """The data, decoded as UTF-8. For PNG, which is not text, it raises `UnicodeDecodeError`.

        Example:
            >>> kg_rz.Output("csv", b"id,confidence", beliefs=0, edges=0).text
            'id,confidence'
        """
        return self.data.decode()

    def saved(self, file: str | os.PathLike[str] | None) -> Self:
        """Save the data in a file. If that fails, a file that was there is left as it was.

        Args:
            file: The path. Its ending does not change the format. With None, nothing is saved.

        Returns:
            This output.

        Raises:
            InputError: If the file cannot be written.

        Example:
            >>> from pathlib import Path
            >>> output = kg_rz.Output("csv", b"id,confidence", beliefs=0, edges=0)
            >>> _ = output.saved("copy.csv")
            >>> Path("copy.csv").read_text()
            'id,confidence'
        """
        if file is not None:
            save(file, self.data)
        return self


def save(file: str | os.PathLike[str], data: bytes) -> None:
    with replacing(file) as draft:
        draft.write(data)


@contextmanager
def replacing(file: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a temporary file, which replaces `file` if the block ends without an error."""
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
