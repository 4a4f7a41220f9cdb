"""Small pieces of English for messages."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable
from itertools import islice
from typing import Any

from kg_rz.common.fronts import option

# What varies among notes of one kind: a leading file name, quoted values, numbers and plurals.
_PARTICULARS = re.compile(r"""^[^'"]*?\.\w+: |'[^']*'|"[^"]*"|\S+\.\w+|and \S+ more|[\d,\s]|s\b""")


def counted(number: int, noun: str) -> str:
    """`1 belief`, `2,000 beliefs`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(value: object, width: int = 60) -> str:
    """A user's value, cut to `width`, with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= width else text[: width - 1] + "…")


def called(name: str, text: object) -> str:
    """How a sentence names a belief: by its id, and by its text too if the id has a digit.

    An id like `gutter` speaks for itself, while one like `n17` does not.
    """
    if isinstance(text, str) and text != name and re.search(r"\d", name):
        return f"{quoted(text)} [{name}]"
    return quoted(name)


def condensed(notes: Iterable[str], most: int = 3) -> list[str]:
    """Shorten a list of notes: more than `most` of one kind become the first and a count.

    Notes are of one kind if they differ only in names and numbers.
    """
    kinds: dict[str, list[str]] = {}
    for note in notes:
        kinds.setdefault(_PARTICULARS.sub("", note[:1000]), []).append(note)
    return [
        note
        for alike in kinds.values()
        for note in (
            alike
            if len(alike) <= most
            else [
                f"{alike[0]} ({len(alike) - 1:,} more notes like this; {option('json')} lists all.)"
            ]
        )
    ]


def some(values: Collection[Any], most: int = 3, spell: Callable[[Any], str] = quoted) -> str:
    """The first few values, and how many more there are."""
    listed = ", ".join(spell(value) for value in islice(values, most))
    return listed if len(values) <= most else f"{listed} and {len(values) - most:,} more"


def either(words: Iterable[str]) -> str:
    """`a`, `a or b`, `a, b or c`."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def did_you_mean(name: str, known: Iterable[str], spell: Callable[[str], str] = str) -> str | None:
    """The question that offers the known name nearest to a misspelt one, if any is near."""
    close = difflib.get_close_matches(name, list(known), n=1)
    return f"Did you mean {spell(close[0])}?" if close else None
