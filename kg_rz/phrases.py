"""Small pieces of English for messages."""

import re
from collections.abc import Collection, Iterable
from itertools import islice

# A file's name in front, values in quotes, numbers, and the plurals that go with them.
_PARTICULARS = re.compile(r"""^[^'"]*?\.\w+: |'[^']*'|"[^"]*"|\S+\.\w+|and \S+ more|[\d,\s]|s\b""")


def counted(number: int, noun: str) -> str:
    """`1 belief`, `2,000 beliefs`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(value: object, width: int = 60) -> str:
    """A user's value, cut to `width`, with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= width else text[: width - 1] + "…")


def condensed(notes: Iterable[str], most: int = 3) -> list[str]:
    """The notes, but where many differ only in names and numbers, the first with their count."""
    kinds: dict[str, list[str]] = {}
    for note in notes:
        kinds.setdefault(_PARTICULARS.sub("", note), []).append(note)
    return [
        note
        for alike in kinds.values()
        for note in (
            alike
            if len(alike) <= most
            else [f"{alike[0]} ({len(alike) - 1:,} more notes like this; --json lists all.)"]
        )
    ]


def some(values: Collection[object], most: int = 3) -> str:
    """The first few values, and how many more there are."""
    listed = ", ".join(quoted(value) for value in islice(values, most))
    return listed if len(values) <= most else f"{listed} and {len(values) - most:,} more"
