"""Tells the type of a predicate from all of its values, and reads each value as that type."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from kg_rz.graph.statements import short
from kg_rz.graph.values import dates, names, numbers, phones, places
from kg_rz.graph.values.dates import Moment
from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.text import is_identifier, text_key, tidy

_PHONE_WORDS = {"phone", "telephone", "tel", "fax", "mobile", "cellphone", "telefon"}
_WEBSITE_WORDS = {"website", "homepage", "web", "url", "domain"}
_COUNTRY_WORDS = {"country", "nation", "land", "citizenship"}
_PERSON_WORDS = set(
    """author editor writer creator founder director ceo cfo cto chair chairman president mayor
    manager owner person spouse father mother composer artist actor coach inventor architect
    translator fullname""".split()  # noqa: SIM905
)
_TRUTH = dict.fromkeys(["true", "yes", "y", "t", "1"], "true")
_TRUTH |= dict.fromkeys(["false", "no", "n", "f", "0"], "false")
_PLAIN_NUMBER = re.compile(r"[+-]?\d*[.,]?\d*")
_LIST_MARK = re.compile(r"[,;/|&]| and ")
#: A costly reader is first tried on this many values, spread over all.
_SAMPLE = 200


def _truth(text: str) -> Parsed | None:
    return Parsed(Meaning(_TRUTH[text.lower()])) if text.lower() in _TRUTH else None


#: For each type, what reads one value. A value that it cannot read is compared as text.
READERS: dict[str, Callable[[str], Parsed | None]] = {
    "date": dates.parse,
    "number": numbers.parse,
    "phone": phones.parse,
    "name": names.parse,
    "country": places.country,
    "website": places.website,
    "boolean": _truth,
    "version": lambda text: Parsed(Meaning(re.sub(r"^v(?=\d)", "", tidy(text).casefold()))),
    "code": lambda text: None,
    "text": lambda text: None,
    "exact": lambda text: Parsed(Meaning(text)),
}


def read(
    predicate: str, texts: Sequence[str], kind: str | None = None
) -> tuple[str, list[Parsed | None]]:
    """The type of a predicate with these distinct values, unless it is given; and each one read.

    >>> read("release", ["1.10", "1.1", "1.9.2"])[0], read("weight", ["1.10", "1.1"])[0]
    ('version', 'number')
    """
    known: dict[tuple[str, str], Parsed | None] = {}

    def as_kind(kind: str, some: Iterable[str]) -> list[Parsed | None]:
        for text in (some := list(some)):
            if (kind, text) not in known:
                known[kind, text] = READERS[kind](text)
        return [known[kind, text] for text in some]

    kind = kind or _kind_of(_words(predicate), texts, as_kind)
    parsed = as_kind(kind, texts)
    if kind == "name":
        return kind, names.with_lost_commas(texts, parsed)
    return kind, _without_padding(parsed) if kind == "date" else parsed


def as_text(text: str) -> Meaning:
    """The meaning of a value that is not of its predicate's type."""
    return Meaning(text_key(text))


def _kind_of(
    words: set[str],
    texts: Sequence[str],
    as_kind: Callable[[str, Iterable[str]], list[Parsed | None]],
) -> str:
    """`words` are those of the predicate's name."""
    sample = texts[:: len(texts) // _SAMPLE + 1]

    def mostly(found: Iterable[object]) -> bool:
        return bool(sample) and 2 * sum(map(bool, found)) >= len(sample)

    if words & _WEBSITE_WORDS and mostly(as_kind("website", sample)):
        return "website"
    if words & _COUNTRY_WORDS and mostly(as_kind("country", sample)):
        return "country"
    if mostly(is_identifier(text) and "/" in text for text in sample):
        return "text"
    lowered = {text.lower() for text in texts[: len(_TRUTH) * 4]}
    if lowered <= _TRUTH.keys() and len(texts) < len(_TRUTH) * 4 and lowered - {"0", "1"}:
        return "boolean"
    is_phone = words & _PHONE_WORDS or 4 * sum(map(phones.looks_like_phone, sample)) >= len(sample)
    if is_phone and mostly(as_kind("phone", sample)):
        return "phone"
    if "version" in words:
        return "version"
    # A year alone is as much a number, so it takes another value to show that these are dates.
    telling = [text for text in texts if not _PLAIN_NUMBER.fullmatch(text)]
    has_date = any(as_kind("date", telling[:: len(telling) // _SAMPLE + 1]))
    if has_date and mostly(as_kind("date", sample)):
        return "date"
    if mostly(
        a or numbers.is_version(t) for a, t in zip(as_kind("number", sample), sample, strict=True)
    ):
        read_as = dict(zip(texts, as_kind("number", texts), strict=True))
        others = [text for text, found in read_as.items() if not found]
        if 100 * sum(map(numbers.is_version, others)) >= len(texts):
            return "version"
        return "code" if numbers.are_codes(texts, others) else "number"
    if words & _PERSON_WORDS or _shows_names(texts, as_kind):
        return "name" if mostly(as_kind("name", sample)) else "text"
    return "text"


def _shows_names(
    texts: Sequence[str], as_kind: Callable[[str, Iterable[str]], list[Parsed | None]]
) -> bool:
    """Whether names stand in two orders among the values, as `Ada Lovelace` and `Lovelace, Ada`."""
    if 20 * sum(map(bool, map(_LIST_MARK.search, texts))) < len(texts):
        return False
    some = texts[: 10 * _SAMPLE]
    spellings = {
        (found.meaning.key, text_key(text).replace(" and ", " "))
        for text, found in zip(some, as_kind("name", some), strict=True)
        if found and isinstance(found.meaning, names.Names) and not found.meaning.is_run_on
    }
    reordered = sum(count > 1 for count in Counter(key for key, _ in spellings).values())
    return reordered > 0 and 50 * reordered >= len(some)


def _words(predicate: str) -> set[str]:
    found = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", short(predicate))
    return {word.lower().removesuffix("s") for word in found}


def _without_padding(parsed: list[Parsed | None]) -> list[Parsed | None]:
    """Programs fill a date up with `00:00:00`. That says nothing, if no value has other digits."""
    clocks = {
        found.meaning.fields[4:] for found in parsed if found and isinstance(found.meaning, Moment)
    }
    if not any(any(clock) for clock in clocks):
        cut = Moment.without_clock
    elif not any(second for _, _, second in clocks):
        cut = Moment.without_seconds
    else:
        return parsed

    def shortened(meaning: Meaning) -> Meaning:
        is_padded = isinstance(meaning, Moment) and meaning.fields.hour is not None
        return cut(meaning) if isinstance(meaning, Moment) and is_padded else meaning

    if cut is Moment.without_seconds and all(second is None for _, _, second in clocks):
        return parsed
    return [
        found
        and replace(
            found,
            meaning=shortened(found.meaning),
            options=found.options and {k: shortened(one) for k, one in found.options.items()},
        )
        for found in parsed
    ]
