"""Phone numbers. Every digit counts, and a number with no country code is the coarser value."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.text import tidy

_PHONE = re.compile(
    r"(?i)(?:tel[.:]? ?)?(\(?\+?[\d\s()./-]{6,30}?)(?:,? ?(?:x|ext\.?|extension|#) ?(\d{1,6}))?",
    re.ASCII,
)
#: Shapes that nothing but a phone number has.
_UNMISTAKABLE = re.compile(
    r"\+\d{1,3}[ (.-][\d ()./-]{6,}|\(\d{2,5}\) ?\d[\d .-]{5,}|(1[ .-])?\d{3}[ ./-]+\d{3}[.-]\d{4}"
)


@dataclass(frozen=True)
class Phone(Meaning):
    """`digits` are those after the `country` code, or all of them if there is no such code."""

    country: int | None
    digits: str
    extension: str

    @property
    def precision(self) -> int:
        return int(self.country is not None)

    @property
    def grain(self) -> Hashable:
        return self.country is None

    def agrees(self, other: Meaning) -> bool:
        """Whether one number is how the other is dialled within its country."""
        if not isinstance(other, Phone) or self.grain == other.grain:
            return False
        local, full = (self, other) if self.country is None else (other, self)
        if local.extension != full.extension or not local.digits.endswith(full.digits):
            return False
        import phonenumbers

        assert full.country
        region = phonenumbers.region_code_for_country_code(full.country)
        trunk = phonenumbers.ndd_prefix_for_region(region, True)
        return local.digits.removesuffix(full.digits) in ("", trunk, str(full.country))


def looks_like_phone(text: str) -> bool:
    return _UNMISTAKABLE.match(text) is not None


def parse(text: str) -> Parsed | None:
    """The phone number that a text is, or None.

    >>> parse("+44 (0)20 7946 0018").meaning.agrees(parse("020/7946-0018").meaning)
    True
    """
    if not (found := _PHONE.fullmatch(tidy(text))):
        return None
    digits, extension, country = re.sub(r"\D", "", found[1]), found[2] or "", None
    if not 6 <= len(digits) <= 17:
        return None
    # 1-202-555-0142 has the country code of North America, though without its plus.
    is_american = re.fullmatch(r"1\D+[2-9]\d\d\D+\d{3}\D\d{4}", found[1])
    if "+" in found[1] or digits.startswith("00") or is_american:
        import phonenumbers

        try:
            number = phonenumbers.parse("+" + digits.removeprefix("00"))
        except phonenumbers.NumberParseException:
            return None
        country, digits = number.country_code, phonenumbers.national_significant_number(number)
    key = f"+{country} " * bool(country) + digits + f" x{extension}" * bool(extension)
    return Parsed(Phone(key, country, digits, extension))
