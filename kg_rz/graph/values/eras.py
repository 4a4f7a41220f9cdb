"""Times that the calendar of `dates` does not hold: decades, centuries, and dates before year 1."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

from kg_rz.graph.values.meaning import Meaning

_BEFORE = r"(?P<before> ?b\.?c\.?(?:e\.?)?)"
_DECADE = re.compile(rf"(?:the )?(\d{{3}}0|\d{{1,2}}0(?='?s ?(?:b|ad)))'?s(?:{_BEFORE}| ad)?")
_ORDINAL = re.compile(rf"(?:the )?(\d\d?)(?:st|nd|rd|th|\.)[ -](century|millennium){_BEFORE}?")
_EARLY_DATE = re.compile(rf"(\d{{1,11}})(?:-(\d\d)(?:-(\d\d))?)?{_BEFORE}")
_DAYS_IN_A_YEAR = 365.2425


@dataclass(frozen=True)
class Era(Meaning):
    """The first and the last of a run of `years`, which are negative before year 1.

    `within` has the month and the day of a single year, as far as they are written.
    """

    years: tuple[int, int]
    within: tuple[int, ...] = ()

    @property
    def precision(self) -> int:
        """A year has 4, as in `dates`; a decade 3, a century 2, and a millennium 1."""
        length = self.years[1] - self.years[0]
        return 4 + 2 * len(self.within) - (length > 0) - (length > 10) - (length > 100)

    @property
    def grain(self) -> Hashable:
        return self.years[1] - self.years[0], len(self.within)

    def agrees(self, other: Meaning) -> bool:
        """Whether one of the two lies within the other."""
        if not (theirs := getattr(other, "years", None)):
            return False
        shared = max(self.years[0], theirs[0]), min(self.years[1], theirs[1])
        parts = zip(self.within, getattr(other, "within", ()), strict=False)
        return shared in (self.years, theirs) and all(one == another for one, another in parts)

    def span(self) -> tuple[float, float]:
        """Where it starts and ends, in days since the year 1."""
        first, last = (year - (year > 0) for year in self.years)
        return first * _DAYS_IN_A_YEAR + 1, (last + 1) * _DAYS_IN_A_YEAR + 1


def parse(text: str) -> Era | None:
    """The era that a text in lower case names, or None.

    >>> parse("1820s").years, parse("19th century").years, parse("44 bc").years
    ((1820, 1829), (1800, 1900), (-44, -44))
    """
    within: tuple[int, ...] = ()
    if found := _DECADE.fullmatch(text):
        # The 1800s may be a century. Whatever agrees with the decade agrees with that too.
        first = int(found[1])
        last = first + (9 if first % 100 else 99)
    elif found := _ORDINAL.fullmatch(text):
        # People disagree on whether 1900 belongs to the 19th century, so it belongs to both.
        length = 100 if found[2] == "century" else 1000
        first, last = (int(found[1]) - 1) * length, int(found[1]) * length
    elif found := _EARLY_DATE.fullmatch(text):
        first = last = int(found[1])
        within = tuple(int(part) for part in found.groups()[1:3] if part)
    else:
        return None
    years = (-last, -first) if found["before"] else (first, last)
    return Era(f"{years} {within}", years, within)
