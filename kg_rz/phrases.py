"""Small pieces of English for messages."""

from collections.abc import Collection
from itertools import islice


def counted(number: int, noun: str) -> str:
    """`1 belief`, `2,000 beliefs`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(value: object, width: int = 60) -> str:
    """A user's value, cut to `width`, with control characters made visible."""
    text = str(value)
    return repr(text if len(text) <= width else text[: width - 1] + "…")


def some(values: Collection[object], most: int = 3) -> str:
    """The first few values, and how many more there are."""
    listed = ", ".join(quoted(value) for value in islice(values, most))
    return listed if len(values) <= most else f"{listed} and {len(values) - most:,} more"
