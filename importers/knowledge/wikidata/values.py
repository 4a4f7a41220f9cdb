"""Wikidata's values, spelt as people write them, so that they compare with other sources."""

import re
from datetime import date
from typing import NamedTuple

from kg_rz.graph.statements import ANY_VALUE, WIKIDATA, XSD

from ...builders.statement_graph import NUMBER, STRING

JULIAN = "Q1985786"
_YEAR, _MONTH, _DAY = 9, 10, 11
_TIME = re.compile(r"([+-]?\d{1,16})-(\d\d)-(\d\d)(?:T.*)?")
#: The symbols of the usual units. Any other stays an id, and is compared only with itself.
_UNITS = dict(
    pair.split("=")
    for pair in """Q11573=m Q828224=km Q174728=cm Q174789=mm Q3710=ft Q218593=inch Q253276=mi
    Q11570=kg Q41803=g Q191118=tonne Q100995=lb Q25343=m² Q712226=km² Q35852=ha Q232291=mi²
    Q81292=acre Q25517=m³ Q11582=L Q11574=s Q7727=min Q25235=h Q573=day Q577=year Q25267=°C
    Q11579=K Q42289=°F Q180154=km/h Q182429=m/s Q25236=W Q3320608=kW Q6982035=MW Q11229=%
    Q4917=USD Q4916=EUR Q25224=GBP Q8146=JPY Q25344=CHF""".split()  # noqa: SIM905
)


class Value(NamedTuple):
    """`kind` is a datatype, a `@language`, or None for an entity."""

    text: str
    kind: str | None = STRING
    unit: str | None = None


#: There is a value, and nobody knows it.
UNKNOWN = Value("unknown")
#: There is none, which denies every value.
NO_VALUE = Value(ANY_VALUE, ANY_VALUE)


def bare(iri: str) -> str:
    """An entity of Wikidata goes by its id, like Q42, in every format."""
    return iri.removeprefix(WIKIDATA)


def quantity(amount: str, unit: str | None) -> Value:
    name = bare(unit or "1")
    return Value(
        amount.removeprefix("+"), NUMBER, None if name in ("1", "Q199") else _UNITS.get(name, name)
    )


def time(
    text: str, precision: int, *, is_julian: bool = False, has_year_zero: bool = False
) -> Value:
    """A time with only the digits that its `precision` vouches for: 9 a year, 10 a month, 11 a day.

    With 8, the year 1821 is `1820s`. A Julian day becomes the Gregorian one. RDF `has_year_zero`,
    so there the year −43 is 44 BC.
    """
    if not (found := _TIME.fullmatch(text)):
        return Value(text)
    year, month, day = map(int, found.groups())
    precision = min(precision, _DAY if day else _MONTH if month else _YEAR)
    if year <= 0 and has_year_zero and precision >= _YEAR:
        year -= 1
    era, size = " BC" * (year < 0), abs(year)
    if precision < _YEAR:
        return Value(_span(size, precision) + era)
    if is_julian and precision == _DAY and 0 < year < 9999:
        year, month, day = _gregorian(year, month, day)
        size = year
    parts = [str(size) if era else f"{size:04}", f"{month:02}", f"{day:02}"][
        : precision - _YEAR + 1
    ]
    kind = STRING if era else XSD + ("gYear", "gYearMonth", "date")[len(parts) - 1]
    return Value("-".join(parts) + era, kind)


def _span(year: int, precision: int) -> str:
    if precision == _YEAR - 1:
        return f"{year // 10 * 10:04}s"
    if precision < _YEAR - 3:
        return str(year)
    length, name = (100, "century") if precision == _YEAR - 2 else (1000, "millennium")
    number = max(year - 1, 0) // length + 1
    ending = (
        "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    )
    return f"{number}{ending} {name}"


def _gregorian(year: int, month: int, day: int) -> tuple[int, int, int]:
    """Count the days from March, which puts each leap day at the end of its year."""
    whole, months = divmod(12 * year + month - 3, 12)
    days = 365 * whole + whole // 4 + (153 * months + 2) // 5 + day - 308
    found = date.fromordinal(max(days, 1))
    return found.year, found.month, found.day
