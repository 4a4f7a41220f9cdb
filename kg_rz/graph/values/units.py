"""Units of measure, through Pint, and currencies. Conversions are exact."""

import re
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

_SYMBOL = re.compile(r"(?:[^\W\d]|[°%‰²³/·*^ ]|(?<=\^)-?[1-4])+")
_CURRENCY_WORDS = {"€": "EUR", "£": "GBP", "US$": "USD", "₹": "INR", "$": "$", "¥": "¥"}
_CURRENCY_WORDS |= {"euro": "EUR", "euros": "EUR", "dollar": "$", "dollars": "$"}
#: The currencies that a sign can stand for.
_SIGNS = {"$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"}, "¥": {"JPY", "CNY"}}
#: What people write in any letter case, and what Pint knows by another name.
_USUAL = {unit.lower(): unit for unit in ("km", "kg", "cm", "ft", "mi", "lb", "oz", "kW", "kWh")}
_USUAL |= {"lbs": "lb", "ha": "hectare", "kph": "km/h", "kmh": "km/h", "mph": "mph", "'": "ft"}
_USUAL |= {"hrs": "hour", "mins": "minute", "secs": "second", "yrs": "year", '"': "inch"}


class Unit(NamedTuple):
    """An amount x of it is `factor`·x + `offset` of the `base` units."""

    base: str
    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)
    is_currency: bool = False

    def may_be(self, other: "Unit") -> bool:
        """Whether this is a sign, like $, that can stand for the other currency."""
        return other.base in _SIGNS.get(self.base, ())


@lru_cache(maxsize=10_000)
def unit_of(symbol: str) -> Unit | None:
    """The unit with this symbol or name, or None. Case counts: mW is not MW.

    >>> unit_of("km").factor, unit_of("MW").factor / unit_of("mW").factor
    (Fraction(1000, 1), Fraction(1000000000, 1))
    """
    if money := currency_of(symbol):
        return money
    symbol = _USUAL.get(symbol.lower().rstrip("."), symbol.rstrip(".")).replace("º", "°")
    symbol = re.sub(
        r"^(?:sq\.? ?|square )(\w+)$", r"\1^2", re.sub(r"(?<=[mt])([23])$", r"^\1", symbol)
    )
    if len(symbol) > 30 or symbol.count("^") > 2 or "**" in symbol or not _SYMBOL.fullmatch(symbol):
        return None
    # Only a whole word, like Metres, is the same in another case.
    return _measure(symbol) or (_measure(symbol.lower()) if len(symbol) > 3 else None)


def currency_of(symbol: str) -> Unit | None:
    """No currency is converted into another."""
    code = _CURRENCY_WORDS.get(symbol) or _CURRENCY_WORDS.get(symbol.lower())
    if not code and re.fullmatch("[A-Z]{3}", symbol):
        from babel.numbers import is_currency

        code = symbol if is_currency(symbol) else None
    return Unit(code, is_currency=True) if code else None


def _measure(symbol: str) -> Unit | None:
    try:
        unit = _registry().parse_units(symbol)
        zero, one = (_registry().Quantity(Fraction(n), unit).to_base_units() for n in (0, 1))
        offset, factor = Fraction(zero.magnitude), Fraction(one.magnitude - zero.magnitude)
    except Exception:  # Pint's parser raises errors of many kinds for what is no unit
        return None
    base = " ".join(f"{name}^{power}" for name, power in sorted(one.unit_items()))
    return Unit(base, factor, offset) if factor else None


@cache
def _registry() -> Any:
    """It takes half a second to make, which only values with units have to wait for."""
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)
