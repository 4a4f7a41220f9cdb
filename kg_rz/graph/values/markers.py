"""Markers for "no value", such as `NULL` and `n/a`, told from real values that look like them."""

import re
from collections.abc import Sequence

from kg_rz.graph.values.text import tidy

_ALWAYS = frozenset(
    r"""n/a n.a. n.a #n/a #na <na> nat \n (null) <null> [null] (blank) (empty) (none) <none>
    undefined unknown unk tbd tba tbc n/d n.d. #value! #ref! #div/0! 0000-00-00""".split()  # noqa: SIM905
) | {"0000-00-00 00:00:00"}
#: Phrases like `not available`, `no data` and `not provided by the maker`.
PHRASE = re.compile(
    r"\b(?:not (?:yet )?(?:available|applicable|provided|known|specified|stated|given|reported"
    r"|recorded|listed|set)|no (?:data|value|information|info)|unspecified)\b"
)
_ONLY_MARKS = re.compile(r"[-?._]+")
#: Each of these is also a word, a name or a code: Namibia is NA, and a surname may be Null.
_DOUBTFUL = frozenset({"na", "null", "nan", "none", "nil", "missing", "unavailable", "nd"})


def may_be_marker(text: str) -> bool:
    """Whether a text looks like a marker, before the predicate's other values are considered."""
    if len(text) > 60:
        return False
    word = tidy(text).casefold()
    return bool(
        word in _ALWAYS or word in _DOUBTFUL or _ONLY_MARKS.fullmatch(word) or _is_phrase(word)
    )


def _is_phrase(word: str) -> bool:
    """A list in which only the first entry is `not available` still has a value."""
    return bool(PHRASE.match(word)) and not re.search(r"[;,]|/ ", word)


def is_real_value(text: str, others: Sequence[str], is_text: bool) -> bool:
    """Whether a text that `may_be_marker` fits so well among the `others` that it is a value.

    `is_text` is False if the others are dates, numbers or the like, among which no word fits.

    >>> is_real_value("NA", ["ZA", "BW"], True), is_real_value("NA", ["Ash", "Elm"], True)
    (True, False)
    """
    word = tidy(text)
    if word == "-":
        return "+" in others
    if not is_text or word.casefold() not in _DOUBTFUL:
        return False
    if word.casefold() in ("na", "nd"):
        codes = sum(len(other) <= 2 and other.isalpha() for other in others)
        return 2 * codes > len(others)
    # Programs write NULL, null, NaN and nan. Any other is a word, as in "allergy: none".
    return word not in ("NULL", "null", "NaN", "nan", "NAN")
