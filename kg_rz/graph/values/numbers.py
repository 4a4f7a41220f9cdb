"""Numbers, with their separators, exponents and units. They are compared exactly."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from kg_rz.common.constants import DECIMAL_COMMA, DECIMAL_POINT
from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.text import tidy
from kg_rz.graph.values.units import Unit, currency_of, unit_of

_DIGITS = r"[0-9]+(?:[.,' ][0-9]+)*\.?|\.[0-9]+"
_AMOUNT = re.compile(
    rf"""(?P<sign>[+-]?)\ ?(?P<currency>US\$|[$€£¥₹]|[A-Z]{{3}}\ )?\ ?(?P<inner_sign>-?)
        (?P<digits>{_DIGITS})(?:[eE](?P<power>[+-]?[0-9]{{1,3}})(?![^\W\d]))?
        (?:\ ?(?P<scale>(?i:thousand|million|billion|trillion|mn|bn))\b)?
        (?P<gap>\ ?)(?P<unit>[^\d\s.,+-][^\s]*(?:\ [^\d\s]+)?)?""",
    re.VERBOSE,
)
_TWO_PARTS = re.compile(r"([0-9]+ ?(?:[a-z]+|'))[ ,]*([0-9]+(?:\.[0-9]+)? ?(?:[a-z]+|\"))")
_GROUPS = r"[1-9]\d{{0,2}}(?:(?:{0}\d{{3}})+|(?:{0}\d\d)+{0}\d{{3}})"
_WRITTEN = {
    DECIMAL_POINT: re.compile(rf"(?:\d*|{_GROUPS.format('''[,' ]''')})(?:\.\d*)?"),
    DECIMAL_COMMA: re.compile(rf"(?:\d+|{_GROUPS.format('''[.' ]''')})(?:,\d+)?"),
}
_SCALES = {"thousand": 3, "million": 6, "mn": 6, "billion": 9, "bn": 9, "trillion": 12}
#: Letters that scale a number, as in 5k and $1.2M. A small m is a million only of money.
_SCALE_LETTERS = {"k": 3, "K": 3, "M": 6, "B": 9}
#: A single letter that touches its number is a unit only if it is one of these: 12A is a house.
_TOUCHING = "mgshlLtWV%°'\"$€£"
_VERSION = re.compile(r"[vV]?\d+(?:\.\d+){2,}(?:[-+]?\w+)?|[vV]\d+\.\d+")
_DOTTED = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_MOST_TRIED = 20
_E_CODE = re.compile(r"\d+[eE]\d+")
_CODE = re.compile(r"(?=.*\d)(?=.*[A-Za-z])[A-Za-z\d]+")


@dataclass(frozen=True)
class Quantity(Meaning):
    """The `amount` is in the `unit` as it was written, if any was."""

    amount: Fraction
    unit: Unit | None = None

    @classmethod
    def of(cls, amount: Fraction, unit: Unit | None = None) -> "Quantity":
        if unit is None:
            return cls(str(amount), amount)
        return cls(f"{amount * unit.factor + unit.offset} {unit.base}".rstrip(), amount, unit)

    @property
    def precision(self) -> int:
        return 0 if self.unit is None else 1 + (self.unit.base not in ("$", "¥"))

    @property
    def grain(self) -> Hashable:
        return self.unit and self.unit.base

    def agrees(self, other: Meaning) -> bool:
        """`5` agrees with `5 km`, and `$5` with `5 USD`."""
        if not isinstance(other, Quantity) or self.amount != other.amount:
            return False
        if self.unit is None or other.unit is None:
            return True
        return self.unit.may_be(other.unit) or other.unit.may_be(self.unit)

    def expressed_in(self, unit: Unit | None) -> float:
        """The amount in another unit, or NaN if that measures something else."""
        amount = self.amount
        if self.unit and unit:
            if self.unit.base != unit.base:
                return float("nan")
            amount = (amount * self.unit.factor + self.unit.offset - unit.offset) / unit.factor
        return float(amount) if abs(amount) < 10**300 else float("nan")


def parse(text: str) -> Parsed | None:
    """The number or the quantity that a text is, or None.

    >>> parse("1.2E6").meaning.key, parse("5 km").meaning.key == parse("5000m").meaning.key
    ('1200000', True)
    >>> {convention: one.key for convention, one in parse("1,200").options.items()}
    {'point': '1200', 'comma': '6/5'}
    """
    if len(text) > 100:
        return None
    if text.isascii() and text.isdigit():
        return Parsed(Quantity(str(int(text)), Fraction(int(text))))
    if parts := _TWO_PARTS.fullmatch(text := tidy(text)):
        return _sum(*map(parse, parts.groups()))
    if not (found := _AMOUNT.fullmatch(text)) or not (measured := _unit_and_power(found)):
        return None
    (unit, power), digits = measured, found["digits"]
    scale = (-1 if "-" in found["sign"] + found["inner_sign"] else 1) * Fraction(10) ** power
    options: dict[str, Meaning] = {
        convention: Quantity.of(_amount(digits, convention) * scale, unit)
        for convention, pattern in _WRITTEN.items()
        if pattern.fullmatch(digits)
    }
    if len(set(options.values())) == 2:
        return Parsed(Meaning(text), options=options)
    for convention, meaning in options.items():
        return Parsed(meaning, shows=convention if len(options) == 1 else None)
    return None


def are_codes(texts: Sequence[str], others: Sequence[str]) -> bool:
    """Whether `texts` that read as numbers are rather codes, going by the `others` that do not.

    `2E3` is a code beside `4B7`.
    """
    return any(map(_E_CODE.fullmatch, texts)) and any(map(_CODE.fullmatch, others))


def meant_as_written(
    texts: Sequence[str], of_one_source: Callable[[Collection[str]], bool]
) -> str | None:
    """The type "code" or "version", if zeros that a number could do without tell these texts apart.

    They do if one source writes both `0` and `00`, or both `1.1` and `1.10`, among texts that are
    all as plain as those. `of_one_source` says whether one source writes two of some texts.
    """
    padded = [t for t in texts if len(t) > 1 and (t[0] == "0" or (t[-1] == "0" and "." in t))]
    if not padded or not all(map(_DOTTED.fullmatch, texts)):
        return None
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for text in texts:
        whole, _, part = text.partition(".")
        if not part:
            alike["code", whole.lstrip("0")].append(text)
        elif part.strip("0") and len(part) < 3:
            alike["version", text.rstrip("0")].append(text)
    groups = [(kind, group) for (kind, _), group in alike.items() if len(group) > 1]
    # A whole number among them shows that they are amounts, since a version keeps its `.0`.
    groups = [g for g in groups if g[0] == "code" or all("." in text for text in texts)]
    return next((kind for kind, group in groups[:_MOST_TRIED] if of_one_source(group)), None)


def is_version(text: str) -> bool:
    """Whether a text that is no number is a version, like `1.9.2`."""
    return _VERSION.fullmatch(text) is not None


def _amount(digits: str, convention: str) -> Fraction:
    mark = "." if convention == DECIMAL_POINT else ","
    whole, _, part = re.sub(rf"[^\d{mark}]", "", digits).partition(mark)
    return Fraction(int(whole + part), 10 ** len(part))


def _unit_and_power(found: re.Match[str]) -> tuple[Unit | None, int] | None:
    """The unit, and the power of ten that scales the digits. None if the rest is no unit."""
    power = int(found["power"] or 0) + _SCALES.get((found["scale"] or "").lower(), 0)
    first, _, second = (symbol := found["unit"] or "").partition(" ")
    money = (found["currency"] or "").strip() or second
    currency = currency_of(money) if money else None
    if currency and first in ("", "m", *_SCALE_LETTERS):
        return currency, power + (_SCALE_LETTERS[first.upper()] if first else 0)
    if found["currency"]:  # as in $5 USD
        named = currency_of(symbol)
        return (named, power) if currency and named and currency.may_be(named) else None
    if not symbol:
        return None, power
    if not found["gap"] and symbol in _SCALE_LETTERS:
        return None, power + _SCALE_LETTERS[symbol]
    if not found["gap"] and len(symbol) == 1 and symbol not in _TOUCHING:
        return None
    return (unit, power) if (unit := unit_of(symbol)) else None


def _sum(*parts: Parsed | None) -> Parsed | None:
    """`5 ft 10 in`, or `1h 30min`."""
    large, small = (part and part.meaning for part in parts)
    if not (isinstance(large, Quantity) and isinstance(small, Quantity)):
        return None
    if not (large.unit and small.unit and large.unit.base == small.unit.base):
        return None
    amount = large.amount + small.amount * small.unit.factor / large.unit.factor
    return Parsed(Quantity.of(amount, large.unit))
