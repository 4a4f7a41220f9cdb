"""People's names, and lists of them, in either order: `Ada Lovelace` is `Lovelace, Ada`."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.text import tidy, without_accents

#: The words of one name, given names first.
Person = tuple[str, ...]

_ROLE = re.compile(
    r"(?:\bby )?\((?:authors?|editors?|eds?|edt)\.?\)|\bedited by\b|, (?:editors?|eds\.?|ed\.)$"
)
_BETWEEN_PEOPLE = re.compile(r"[;/|&]|\band\b")
_BETWEEN_WORDS = re.compile(r"[\s.()\"_-]+")
_SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "iv"})
_SPELLED_OUT = {"junior": "jr", "senior": "sr", "jnr": "jr", "snr": "sr"}
_TITLES = frozenset({"dr", "prof", "phd"})
_PARTICLES = frozenset(
    {"van", "von", "de", "der", "den", "da", "di", "del", "la", "le", "du", "st"}
)
_MOST_PEOPLE = 50
_HABIT = 5


@dataclass(frozen=True)
class Names(Meaning):
    """One or more people. The order of a list says nothing.

    `is_run_on` says that the text does not show where one name ends and the next begins.
    """

    people: tuple[Person, ...]
    is_run_on: bool

    @property
    def precision(self) -> int:
        letters = sum(len(word) for person in self.people for word in person)
        return 2 * letters + (not self.is_run_on)

    @property
    def grain(self) -> Hashable:
        return self.key

    def agrees(self, other: Meaning) -> bool:
        """`A. Lovelace` and `Ada Lovelace` both agree with `Ada K. Lovelace`."""
        if not isinstance(other, Names):
            return False
        if (self.is_run_on or other.is_run_on) and self._words == other._words:
            return self._initials <= other._initials or other._initials <= self._initials
        return self._surnames == other._surnames and all(map(_same, self.people, other.people))

    @cached_property
    def _surnames(self) -> list[Person]:
        return [_split(person)[1] for person in self.people]

    @cached_property
    def _words(self) -> list[str]:
        return sorted(word for person in self.people for word in person if len(word) > 1)

    @cached_property
    def _initials(self) -> Counter[str]:
        return Counter(word for person in self.people for word in person if len(word) == 1)


def parse(text: str) -> Parsed | None:
    """The people that a text names, or None if it has digits or no letters.

    >>> parse("Davis, Sammy, Jr.; Lovelace, Ada").meaning.key
    'sammy davis jr; ada lovelace'
    >>> parse("Ada Lovelace and Sammy Davis Jr").meaning.key
    'sammy davis jr; ada lovelace'
    """
    if any(map(str.isdigit, text)):
        return None
    plain = _ROLE.sub(";", without_accents(tidy(text)).casefold().replace("'", ""))
    people: list[Person] = []
    is_run_on = False
    for chunk in _BETWEEN_PEOPLE.split(plain):
        pieces = _pieces(chunk)
        found = _people(pieces)
        is_run_on |= found is None or any(_length(person) > 3 for person in found)
        people += [sum(pieces, ())] if found is None else found
    if not 0 < len(people) <= _MOST_PEOPLE:
        return None
    # "Ann, Bob" reads as one person, so a list of bare names has to be compared word by word.
    is_run_on |= len(people) > 1 and any(len(person) == 1 for person in people)
    people = _once_each(sorted(people, key=lambda person: _split(person)[::-1]))
    return Parsed(Names("; ".join(map(" ".join, people)), tuple(people), is_run_on))


def with_lost_commas(texts: Sequence[str], parsed: list[Parsed | None]) -> list[Parsed | None]:
    """Read `Lovelace Ada` as `Lovelace, Ada`, if the values show a habit of leaving the comma out.

    They do if several names stand both ways. A name that also stands as `Ada, Lovelace` stays.
    """
    with_comma = {
        _sequence(t): one for t, one in zip(texts, parsed, strict=True) if one and "," in t
    }
    certain = {one.meaning.key for one in with_comma.values()}
    found = {
        at: with_comma[sequence]
        for at, (text, one) in enumerate(zip(texts, parsed, strict=True))
        if one and one.meaning.key not in certain and (sequence := _sequence(text)) in with_comma
    }
    return [found.get(at, one) for at, one in enumerate(parsed)] if len(found) >= _HABIT else parsed


def _sequence(text: str) -> Person:
    return tuple(re.findall(r"\w+", without_accents(text).casefold()))


def _once_each(people: list[Person]) -> list[Person]:
    """Sorted people without repeats, as in `Ada Lovelace; Ada K. Lovelace`. The fuller stays."""
    return [
        person
        for person, following in zip(people, [*people[1:], None], strict=True)
        if not (following and _is_repeat(person, following))
    ]


def _is_repeat(one: Person, other: Person) -> bool:
    return one[0] == other[0] and _split(one)[1] == _split(other)[1] and _same(one, other)


def _pieces(chunk: str) -> list[Person]:
    """The words between each two commas. A suffix joins the piece before it."""
    pieces: list[Person] = []
    for piece in chunk.split(","):
        words = (_SPELLED_OUT.get(word, word) for word in _BETWEEN_WORDS.split(piece))
        own = tuple(word for word in words if word and word not in _TITLES)
        if pieces and set(own) <= _SUFFIXES:
            pieces[-1] += own
        elif own:
            pieces.append(own)
    return pieces


def _people(pieces: Sequence[Person]) -> list[Person] | None:
    """A comma parts two people, or a surname from given names. None if that cannot be told."""
    are_whole = all(len(_split(piece)[0]) > 0 and _ends_in_word(piece) for piece in pieces)
    if len(pieces) < 2 or (are_whole and (len(pieces) > 2 or pieces[0][0] not in _PARTICLES)):
        return list(pieces)
    if len(pieces) % 2:
        return None
    pairs = list(zip(pieces[::2], pieces[1::2], strict=True))
    if len(pairs) > 1 and any(_length(surname) > 1 for surname, _ in pairs):
        return None
    return [tuple(sorted(given + surname, key=_SUFFIXES.__contains__)) for surname, given in pairs]


def _ends_in_word(person: Person) -> bool:
    return len(_split(person)[1][0]) > 1


def _length(person: Person) -> int:
    """Its words, but for initials, particles and suffixes."""
    return sum(len(w) > 1 and w not in _PARTICLES and w not in _SUFFIXES for w in person)


def _split(person: Person) -> tuple[Person, Person]:
    """The given names, and the surname with its suffix."""
    at = -2 if len(person) > 1 and person[-1] in _SUFFIXES else -1
    return person[:at], person[at:]


def _same(one: Person, other: Person) -> bool:
    """Whether given names differ only by initials: one for a name, or a middle one left out."""
    short, full = sorted((_split(one)[0], _split(other)[0]), key=len)
    fits = (a == b or a == b[0] or a[0] == b for a, b in zip(short, full, strict=False))
    return bool(short) == bool(full) and all(fits) and all(len(w) == 1 for w in full[len(short) :])
