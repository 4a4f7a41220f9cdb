"""Wraps a belief's text into the lines of its label, or of its card in a layered map."""

import re
import textwrap
import unicodedata

from kg_rz.analysis.drawing import look

_UNPRINTABLE = re.compile("[\\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]+")
#: Ids that a program made up, like `T12`, `a_1`, `map.json:7` or `Untitled 3`.
_MADE_UP = re.compile(r"Untitled \d+|.*\.\w+:.*|\S*[\d_:/]\S*|[^\sA-Z]+|.{,2}", re.DOTALL)
_LABEL_LETTERS, _CARD_LETTERS = 21, 26


def label(text: str) -> list[str]:
    """At most three short lines, to stand under a dot."""
    return _wrapped(text, _LABEL_LETTERS, 3)


def card(name: str, text: str | None) -> tuple[list[str], int]:
    """The lines of a card, and how many of the first are its title.

    An id that a person wrote as a title, as in Argdown, is the card's title.

    >>> card("Ban cars", "The old town should be closed to cars.")
    (['Ban cars', 'The old town should be', 'closed to cars.'], 1)
    >>> card("T1", "Close it.")
    (['Close it.'], 0)
    """
    if not text or text == name:
        return _wrapped(name, _CARD_LETTERS, 8), 0
    title = [] if _MADE_UP.fullmatch(name) else _wrapped(name, _CARD_LETTERS - 3, 3)
    return title + _wrapped(text, _CARD_LETTERS, 8 - len(title)), len(title)


def extent(lines: list[str]) -> tuple[float, float]:
    """The width and the height that these lines take."""
    return look.LETTER * max(map(_width, lines)), look.LINE * len(lines)


def _wrapped(text: str, letters: int, most: int) -> list[str]:
    """A URL is cut down to its last part, and what does not fit ends in an ellipsis."""
    words = re.sub(r"\b\w+://\S*[/#](?=\S)", "", _UNPRINTABLE.sub(" ", text[:400]))
    capitals = 0.3 * sum(map(str.isupper, words))
    width = round(letters * len(words) / max(1, _width(words) + capitals))
    lines = textwrap.wrap(words, max(width, 1)) or [""]
    return lines if len(lines) <= most else [*lines[: most - 1], lines[most - 1][: width - 1] + "…"]


def _width(line: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in line)
