"""Reads files of rules, studies and logins. These are short, so a large one is refused."""

import os
from pathlib import Path

from kg_rz.common.errors import InputError

_MOST_BYTES = 1_000_000


def read(path: str | os.PathLike[str], mend: str) -> bytes:
    """The file's bytes. `mend` is the advice that ends the error if it cannot be read."""
    try:
        with Path(path).open("rb") as file:
            return checked(str(path), file.read(_MOST_BYTES + 1), mend)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. {mend}") from None


def checked(name: str, data: bytes, mend: str) -> bytes:
    if len(data) > _MOST_BYTES:
        raise InputError(
            f"{name}: this has more than 1 MB, too much for a file of its kind. {mend}"
        )
    return data


def decoded(data: bytes) -> str:
    """Decode UTF-8, or UTF-16 with a byte order mark. Anything else is a `UnicodeDecodeError`."""
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
