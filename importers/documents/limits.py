"""Limits on the size and the nesting of a file, far above what real files need."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from kg_rz.common import constants

MB = 1_000_000
#: The most bytes in a file, or in all the files of an archive.
SIZE = 2000 * MB
#: Compressed data may unpack to `FREE` bytes, or to `GROWTH` times its size if that is more.
FREE, GROWTH = 64 * MB, 200
#: The most characters in a line. In JSON and XML, where a file may be one line, in a value.
LINE = 16 * MB
DEPTH = constants.DEPTH
#: The most columns and cells in a table. A spreadsheet may save all of its 16,384 columns.
COLUMNS, CELLS = 20_000, 100_000_000

_PACKED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": lambda source: gzip.GzipFile(fileobj=source),
    rb"BZh[1-9]1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ\0": lzma.LZMAFile,
}
#: What is raised when compressed data cannot be unpacked, and what to say then.
DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError)
DAMAGED = "the compressed data is damaged or cut short. Get the file again."
TOO_DEEP = f"this is nested more than {DEPTH} levels deep, as no graph needs. Flatten it."


class LimitError(Exception):
    """A limit is exceeded. The caller adds the file's name, and raises an `InputError`."""


def require_size(size: int) -> None:
    if size > SIZE:
        raise LimitError(
            f"this has more than {SIZE // MB:,} MB, which is the most for one file. Split it, and "
            "load the parts one after another."
        )


def require_growth(packed: int, size: int) -> None:
    if size > max(FREE, GROWTH * packed):
        raise LimitError(
            f"this unpacks to more than {GROWTH} times its size, as a compression bomb does. If "
            "you trust it, unpack it yourself."
        )
    require_size(size)


def require_zip(archive: zipfile.ZipFile, packed: int) -> None:
    """Check a zip's unpacked size, before a library that has no limit unpacks it.

    Each member is read here, since one that understates its size then fails its checksum.
    """
    require_growth(packed, sum(member.file_size for member in archive.infolist()))
    for member in archive.infolist():
        try:
            member_of(archive, member)
        except zipfile.BadZipFile:
            raise LimitError("the archive is damaged or cut short. Get it again.") from None


def member_of(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Unpack one member of a zip, and no more of it than its declared size."""
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def unpacked(data: bytes) -> bytes:
    """Unpack gzip, bzip2 or xz, checking the limits on the way. Return other data as it is."""
    require_size(len(data))
    if (opener := _opener(data)) is None:
        return data
    source, whole = io.BytesIO(data), io.BytesIO()
    try:
        with opener(source) as stream:
            while piece := stream.read(MB):
                require_growth(source.tell(), whole.tell() + len(piece))
                whole.write(piece)
    except DAMAGE:
        raise LimitError(DAMAGED) from None
    return whole.getvalue()


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """A file as a stream, which is unpacked as it is read. Its size has no limit."""
    with path.open("rb") as file:
        if opener := _opener(file.peek(10)):
            with opener(file) as stream:
                yield stream
        else:
            yield file


def _opener(start: bytes) -> Callable[[IO[bytes]], Any] | None:
    return next((it for magic, it in _PACKED.items() if re.match(magic, start)), None)


def overlong(text: str, separator: str) -> int | None:
    """Where a stretch of more than `LINE` characters without the separator starts."""
    start = 0
    while len(text) - start > LINE:
        if (last := text.rfind(separator, start, start + LINE + 1)) < 0:
            return start
        start = last + 1
    return None


def is_too_deep(values: list[Any]) -> bool:
    """Whether one of these JSON values has more than `DEPTH` levels."""
    for _level in range(DEPTH + 1):
        values = [value for value in values if type(value) in (dict, list)]
        if not values:
            return False
        values = [v for outer in values for v in (outer.values() if type(outer) is dict else outer)]
    return True
