"""The values that a parameter may take, and how each is read from text."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Domain:
    """The values that a setting may take. `parse` raises ValueError for any other."""

    description: str
    parse: Callable[[Any], Any]
    placeholder: str = "NUMBER"


def number(description: str, allows: Callable[[float], bool]) -> Domain:
    def parse(value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real | str):
            raise ValueError(value)
        if not (math.isfinite(found := float(value)) and allows(found)):
            raise ValueError(value)
        return found

    return Domain(description, parse)


def count(least: int) -> Domain:
    whole = number(f"a whole number from {least} up", lambda n: n >= least and n.is_integer())
    # Cap it to fit Neo4j's integers. No graph is large enough for the cap to matter.
    return Domain(whole.description, lambda value: min(int(whole.parse(value)), 2**53), "N")


def choice(*choices: str) -> Domain:
    def parse(value: Any) -> str:
        return choices[choices.index(str(value).lower())]

    return Domain("one of " + ", ".join(choices), parse, "|".join(choices))


UNIT = number("a number from 0 to 1", lambda x: 0 <= x <= 1)
OPEN_UNIT = number("a number between 0 and 1, both excluded", lambda x: 0 < x < 1)
NOT_NEGATIVE = number("a number from 0 up", lambda x: x >= 0)
BELOW_ONE = number("a number from 0 to below 1", lambda x: 0 <= x < 1)
EFFORT = number("a number above 0, and at most 10000", lambda x: 0 < x <= 10_000)


def _flag(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(value)
    return bool(value)


def _top(value: Any) -> int | None:
    return None if value is None or str(value).lower() == "all" else int(count(1).parse(value))


FLAG = Domain("True or False", _flag)
TOP = Domain("a whole number from 1 up, or all", _top, "N|all")


def _threshold(value: Any) -> float | str:
    word = str(value).strip().lower()
    if word == "neutral":
        return word
    if word.startswith("q"):
        return f"q{UNIT.parse(word[1:])}"
    return float(UNIT.parse(value))


THRESHOLD = Domain("neutral, a number from 0 to 1, or a quantile like q0.75", _threshold, "θ")
