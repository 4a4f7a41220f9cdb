"""Text without what only its typist chose: letter case, spacing, punctuation and Latin accents."""

import html
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

# NFKC would turn 10² into 102, and 1½ into 11/2.
_RAISED = re.compile("([\u00b2\u00b3\u00b9\u00bc-\u00be\u2070-\u209f\u2150-\u215f])")
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019\u02bc\u00b4`", "'")
    | dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb", '"')
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff")
)
_IDENTIFIER = re.compile(r"(?:[A-Za-z_][\w+.-]*:|/\w+/)\S+")
_HTML_ENTITY = re.compile(r"&nbsp;?|&#?\w{1,8};")
_NO_LETTERS = bytes(code for code in range(128) if not chr(code).isalnum())
_EMAIL = re.compile(r"[^\s@]+@[^\s@]+")
_WORDS_ONLY = re.compile(r"[a-z0-9 ]*")
_DOTTED = re.compile(r"(?<![\w.])(?:[^\W\d]\.){2,}(?!\w)")
_APOSTROPHE = re.compile(r"(?<=[^\W\d])'(?=[^\W\d])")
_SEPARATOR = re.compile(
    r"""[;:/\\|_()\[\]{}!?、。]
      | [.,](?!\d) | (?<=[^\W\d])[.,]      # but not a decimal mark
      | (?<!\d)['"]                        # but not feet or inches
      | (?<=\S)-+(?=\S) | (?<=\s)-+(?=\s)  # but not a sign, as in -5 or the grade A-
    """,
    re.VERBOSE,
)
# Milli and mega differ only in their case.
_MILLI_OR_MEGA = re.compile(r"[mM](?:[WVAJNB]|Hz|Pa|Wh)")
_LATIN = re.compile(r"LATIN (?:SMALL|CAPITAL) LETTER (?:DOTLESS )?([A-Z])(?: WITH .*)?")


def tidy(text: str) -> str:
    """The text in one Unicode form, with single blanks, and plain dashes and quotes."""
    if "&" in text:  # as in text that was scraped from a web page
        text = _HTML_ENTITY.sub(lambda found: html.unescape(found[0]), text)
    if not text.isascii():
        pieces = _RAISED.split(text.translate(_LOOK_ALIKES))
        pieces[::2] = (unicodedata.normalize("NFKC", piece) for piece in pieces[::2])
        text = "".join(pieces)
    return " ".join(text.split())


def is_identifier(text: str) -> bool:
    """Whether this is an IRI, or a short form of one like `wd:Q42`. Each of its letters counts."""
    return _IDENTIFIER.fullmatch(text) is not None


def text_key(text: str) -> str:
    """The same for all harmless spellings of a text.

    >>> text_key("St. Mary's,  MÜHLBRÜCK"), text_key("st marys - Muhlbruck")
    ('st marys muhlbruck', 'st marys muhlbruck')
    >>> [text_key(text) for text in ("C++", "-5", "1.5", "10²", "k7Qx2", "ガラス")]
    ['c++', '-5', '1.5', '10²', 'k7Qx2', 'ガラス']
    """
    if _WORDS_ONLY.fullmatch(text):
        return " ".join(text.split())
    if is_identifier(text):
        return text
    text = tidy(text)
    if _EMAIL.fullmatch(text):
        return text.casefold()
    plain = _APOSTROPHE.sub("", _DOTTED.sub(lambda found: found[0].replace(".", ""), text))
    words = _SEPARATOR.sub(" ", without_accents(plain).replace("&", " and ")).split()
    return " ".join(map(_folded, words)) or text


def alike(texts: Sequence[str]) -> list[list[int]]:
    """The groups of two or more positions whose texts have the same `text_key`.

    Only texts with the same letters and digits can, and those are much quicker to find.
    """

    def letters(text: str) -> bytes:
        plain = text if text.isascii() and "&" not in text else text_key(text)
        return plain.encode().lower().translate(None, _NO_LETTERS)

    rough = list(map(letters, texts))
    counts = Counter(rough)
    groups: dict[str, list[int]] = defaultdict(list)
    for at in (at for at, key in enumerate(rough) if counts[key] > 1):
        groups[text_key(texts[at])].append(at)
    return [group for group in groups.values() if len(group) > 1]


def predicate_key(name: str) -> str:
    """The same for `Birth date`, `birth_date` and `birthDate`."""
    return name if is_identifier(name) else text_key(name).casefold().replace(" ", "")


def plainness(text: str) -> int:
    """How much a spelling has lost: 0 for `Mühle`, 1 for `Muhle`, and 3 for `MUHLE`."""
    return 2 * (text.isupper() or text.islower()) + text.isascii()


def without_accents(text: str) -> str:
    """Only Latin letters lose their accents. In other scripts a mark makes another letter."""
    return text if text.isascii() else "".join(map(_base_letter, text))


@cache
def _base_letter(letter: str) -> str:
    if not (found := _LATIN.fullmatch(unicodedata.name(letter, ""))):
        return letter
    return found[1] if letter.isupper() else found[1].lower()


def _folded(word: str) -> str:
    """Case is kept in a key like `k7Qx2`, which mixes digits with letters of both cases."""
    if word.islower() or word.isupper() or word.isalpha():
        return word if _MILLI_OR_MEGA.fullmatch(word) and word[0] == "m" else word.casefold()
    return word if any(map(str.isdigit, word)) else word.casefold()
