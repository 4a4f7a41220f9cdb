"""The small words of English, and the names in a sentence."""

import re

from kg_rz.common.english import SMALL_WORDS

_WORD = re.compile(r"[^\W\d_]+")


def names_in(text: str) -> list[str]:
    """The words with a capital letter, but for those that have it only to start a sentence.

    >>> names_in("The bowl that Ann made in Oslo.")
    ['Ann', 'Oslo']
    """
    words = _WORD.findall(text)
    return [word for word in words if word[0].isupper() and word.casefold() not in SMALL_WORDS]


def is_in(name: str, text: str) -> bool:
    """Whether the text has this word, or a longer form of it.

    >>> is_in("Mel", "It is Melanie's."), is_in("Ann", "He is planning.")
    (True, False)
    """
    ending = r"\b" if len(name) < 3 else ""
    return bool(re.search(rf"\b{re.escape(name)}{ending}", text, re.IGNORECASE))
