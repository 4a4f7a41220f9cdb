"""Countries by their codes and names, and addresses on the web."""

import re
from functools import cache

from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.text import text_key

_LANGUAGES = ("de", "fr", "es", "it", "pt", "nl", "en")
_EVERYDAY_NAMES = {
    "usa": "US",
    "united states of america": "US",
    "uk": "GB",
    "czech republic": "CZ",
}
_WEBSITE = re.compile(r"(?i)(?:https?://)?(?:www\.)?((?:[\w-]+\.)+[a-z]{2,}(?::\d+)?)([/?#]\S*)?")


def country(text: str) -> Parsed | None:
    """The country that a two-letter code or a name stands for, or None.

    >>> [country(text).meaning.key for text in ("de", "Germany", "Allemagne")]
    ['DE', 'DE', 'DE']
    """
    code = _countries().get(text_key(text))
    return Parsed(Meaning(code)) if code else None


def website(text: str) -> Parsed | None:
    """An address without `https://`, `www.` and a final slash. Its path keeps its letter case.

    >>> website("https://www.Example.org/About/").meaning.key
    'example.org/About'
    """
    found = _WEBSITE.fullmatch(text)
    return found and Parsed(Meaning(found[1].lower() + (found[2] or "").rstrip("/")))


@cache
def _countries() -> dict[str, str]:
    from babel import Locale

    names = {
        text_key(name): code
        for language in _LANGUAGES
        for code, name in Locale(language).territories.items()
        if code.isalpha() and code != "ZZ"
    }
    return names | {code.lower(): code for code in names.values()} | _EVERYDAY_NAMES
