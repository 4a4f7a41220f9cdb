"""Dates and times, at whatever precision they are written.

The clock and the zone are cut off first, which leaves few distinct dates for dateutil to read.
"""

import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from kg_rz.common.constants import DAY_FIRST, MONTH_FIRST
from kg_rz.graph.values import eras, time_zones
from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.text import tidy, without_accents

_CLOCK = re.compile(
    r"""(?:(?<=\d)T|(?<![\d:+]))(?P<hour>\d{1,2})
        (?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?(?![\d:])
          |(?:\.(?P<dotted>\d\d))?(?=\ ?[AaPp]\.?[Mm]\b))
        (?:\ ?(?P<half>[AaPp]\.?[Mm]\.?(?![a-z])|[ap](?![a-z])|[AP]\b|noon|midnight))?""",
    re.VERBOSE,
)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?(\d\d?)(?:[-/.月] ?(\d\d?)日?|月)?|年)?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-/](\d{4})")
#: Two dates before one clock time, as in `2011-12-01 11/30 5:20 PM`, leave its day open.
_TWO_DATES = re.compile(r"\d{1,4}[-/]\d\d?[-/]\d{1,4} \d\d?/\d\d?")
_WEEKDAY = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?)\b\.?"
)
_FILLER = re.compile(r"\b(?:at|on|of|the|de|del|um|le|den)\b|(?<=\d)(?:st|nd|rd|th|er)\b")
_WORD = re.compile(r"[^\W\d]+")
#: What may follow a time without changing it, like `(Estimated)`. A bound, like `or later`, may
#: not.
_REMARK = re.compile(r"\([^\d()]*\)|\*|(?<=[\d\s])[^\W\d]+(?: [^\W\d]+)?$")
_BOUND = re.compile(r"\b(?:or|to|and|before|after|later|earlier|until|onwards?|bc|bce)\b")
_MONTHS = "january february march april may june july august september october november december"
_LANGUAGES = ("de", "fr", "es", "it", "pt", "nl", "sv", "da", "nb", "tr", "ru")


class Fields(NamedTuple):
    """The parts of a date and a time, with None for those that are not written."""

    century: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    hour: int | None = None
    minute: int | None = None
    second: float | None = None


@dataclass(frozen=True)
class Moment(Meaning):
    """A year, a day, a time of day, or all of them. The fields are local time.

    `unordered` holds the day and the month as written, where it is unknown which is which.
    """

    fields: Fields
    zone: time_zones.Zone | None = None
    unordered: tuple[int, int] | None = None

    @classmethod
    def of(
        cls, fields: Fields, zone: time_zones.Zone | None, unordered: tuple[int, int] | None = None
    ) -> "Moment":
        """One instant has the same key in every zone."""
        if zone and zone.offset is not None and None not in fields[:6]:
            return cls(f"{_in_utc(fields, zone.offset)} UTC", fields, zone)
        return cls(f"{tuple(fields)} {zone} {unordered}", fields, zone, unordered)

    @property
    def precision(self) -> int:
        written = sum(part is not None for part in self.fields) + bool(self.unordered)
        return 2 * written + (self.zone is not None)

    @cached_property
    def grain(self) -> Hashable:
        return *(part is None for part in self.fields), self.zone, bool(self.unordered)

    def agrees(self, other: Meaning) -> bool:
        if not isinstance(other, Moment):
            return isinstance(other, eras.Era) and other.agrees(self)
        ours, theirs = self.fields, other.fields
        if self.unordered != other.unordered and self._has_month and other._has_month:
            return False
        if self.zone and other.zone and self.zone != other.zone:
            offsets = self.zone.offset, other.zone.offset
            if offsets[0] is not None and offsets[1] is not None:
                ours, theirs = _in_utc(ours, offsets[0]), _in_utc(theirs, offsets[1])
            elif not self.zone.may_be(other.zone):
                return False
        both = [
            a == b for a, b in zip(ours, theirs, strict=True) if a is not None and b is not None
        ]
        return bool(both) and all(both)

    @property
    def years(self) -> tuple[int, int] | None:
        """Its year as the first and the last of a run, for comparing it with an era."""
        century, year = self.fields[:2]
        return None if century is None or year is None else (100 * century + year,) * 2

    def without_clock(self) -> "Moment":
        return Moment.of(Fields(*self.fields[:4]), None, self.unordered)

    def without_seconds(self) -> "Moment":
        return Moment.of(Fields(*self.fields[:6]), self.zone, self.unordered)

    def span(self) -> tuple[float, float] | None:
        """Where it starts and ends, in days since the year 1. None if it has no year."""
        century, year, month, day, hour, minute, second = self.fields
        if century is None or year is None:
            return None
        year += 100 * century
        start = date(year, month or 1, day or 1).toordinal()
        if day is None:
            following = (year, month + 1) if month and month < 12 else (year + 1, 1)
            return start, date(*min(following, (9999, 12)), 1).toordinal()
        if hour is None:
            return start, start + 1
        offset = self.zone.offset or 0 if self.zone else 0
        at = start + (60 * (60 * hour + (minute or 0) - offset) + (second or 0)) / 86_400
        return at, at + (60 if second is None else 1) / 86_400

    @property
    def _has_month(self) -> bool:
        return bool(self.unordered or self.fields.month)


def parse(text: str) -> Parsed | None:
    """What a text says of a date or a time, or None if it is none.

    >>> parse("21 May 1902").meaning == parse("1902-05-21").meaning
    True
    >>> parse("8:23 PM, Dec 01").meaning.agrees(parse("2011-12-01T20:23-05:00").meaning)
    True
    """
    if len(text) > 80 or not any(map(str.isdigit, text)):
        return None
    text = tidy(text)
    if not (found := _CLOCK.search(text)):
        era = eras.parse(text.lower())
        return Parsed(era) if era else _date(text.lower())
    zone, after = time_zones.cut(text[found.end() :])
    if (clock := _clock(found)) is None or _BOUND.search(after := after.lower()):
        return None
    before = text[: found.start()].lower()
    day = _date(f"{before} {after}", optional=True) or _date(
        f"{before} {_REMARK.sub('', f' {after}')}", optional=True
    )
    if day is None and _TWO_DATES.fullmatch(before.strip()):
        day = _date("", optional=True)
    if day is None:
        return None

    def at_that_time(meaning: Meaning) -> Moment:
        assert isinstance(meaning, Moment)
        return Moment.of(Fields(*meaning.fields[:4], *clock), zone, meaning.unordered)

    options = day.options and {name: at_that_time(one) for name, one in day.options.items()}
    return replace(day, meaning=at_that_time(day.meaning), options=options)


def _clock(found: re.Match[str]) -> tuple[int, int, float | None] | None:
    hour, minute = int(found["hour"]), int(found["minute"] or found["dotted"] or 0)
    second = float(found["second"].replace(",", ".")) if found["second"] else None
    if (half := (found["half"] or "").lower()[:1]) and hour <= 12:
        hour = hour % 12 + 12 * (half in "pn")
    return (hour, minute, second) if hour < 24 and minute < 60 and (second or 0) < 61 else None


@lru_cache(maxsize=100_000)
def _date(text: str, optional: bool = False) -> Parsed | None:
    """`optional` says that there may be no date at all, as beside a clock."""
    text = " ".join(_FILLER.sub(" ", _WEEKDAY.sub(" ", text)).split()).strip(" ,-@()")
    if not text:
        return Parsed(Moment.of(Fields(), None)) if optional else None
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _checked(found[1], *(part and int(part) for part in found.groups()[1:]))
    if found := _MONTH_AND_YEAR.fullmatch(text):
        return _checked(found[2], int(found[1]), None)
    if found := _YEAR_LAST.fullmatch(text):
        # 1.10.12 is rather a version.
        is_version = "." in found[2] and len(found[4]) == 2 and len(text) < 8
        return None if is_version else _in_either_order(int(found[1]), int(found[3]), found[4])
    return _with_month_name(text)


def _in_either_order(first: int, second: int, year: str) -> Parsed | None:
    readings = {
        DAY_FIRST: _checked(year, second, first),
        MONTH_FIRST: _checked(year, first, second),
    }
    options = {order: found.meaning for order, found in readings.items() if found}
    if not options:
        return None
    order, meaning = next(iter(options.items()))
    if len(options) == 1 or first == second:
        return Parsed(meaning, shows=None if first == second else order)
    assert isinstance(meaning, Moment)
    return Parsed(Moment.of(Fields(*meaning.fields[:2]), None, (first, second)), options=options)


def _with_month_name(text: str) -> Parsed | None:
    """dateutil fills in what a text leaves out, so a second reading shows what it does say."""
    words = _WORD.findall(text)
    if len(words) != 1 or not (month := _month(words[0])):
        return None
    from dateutil import parser

    english = re.sub(r"[-.,/']", " ", text.replace(words[0], f" {_MONTHS.split()[month - 1]} "))
    try:
        one, other = (parser.parse(english, default=datetime(y, 1, y % 7)) for y in (2000, 2004))
    except (ValueError, OverflowError):
        return None
    digits = 4 if re.search(r"\d{3}", english) else 2
    year = f"{one.year:04}"[-digits:] if one.year == other.year else None
    return (
        None if one.hour else _checked(year, one.month, one.day if one.day == other.day else None)
    )


def _month(word: str) -> int | None:
    for number, name in enumerate(_MONTHS.split(), 1):
        if word in (name, name[:3], name[:4]):
            return number
    return _foreign_months().get(without_accents(word)) if len(word) > 2 else None


@cache
def _foreign_months() -> dict[str, int]:
    from babel.dates import get_month_names

    return {
        without_accents(name.lower().rstrip(".")): number
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
    }


def _checked(year: str | None, month: int | str | None, day: int | str | None) -> Parsed | None:
    """A year of two digits has no century, and agrees with any."""
    assert not isinstance(month, str) and not isinstance(day, str)
    is_whole = year is not None and len(year) == 4
    try:
        date(
            int(year or 0) if is_whole else 2000,
            1 if month is None else month,
            1 if day is None else day,
        )
    except ValueError:
        return None
    century, within = divmod(int(year), 100) if year else (None, None)
    return Parsed(Moment.of(Fields(century if is_whole else None, within, month, day), None))


def _in_utc(fields: Fields, offset: int) -> Fields:
    """The same fields of the same instant in UTC."""
    year = 100 * (20 if fields.century is None else fields.century) + (fields.year or 0)
    month, day, hour, minute = fields.month or 1, fields.day or 1, fields.hour, fields.minute
    try:
        at = datetime(year, month, day, hour or 0, minute or 0) - timedelta(minutes=offset)
    except (OverflowError, ValueError):  # at the very start or end of the calendar
        return fields
    moved = *divmod(at.year, 100), at.month, at.day, at.hour, at.minute
    kept = (None if old is None else new for old, new in zip(fields, moved, strict=False))
    return Fields._make([*kept, fields.second])
