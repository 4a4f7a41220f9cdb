"""Each parameter of a run, with its default, range and help. The command line is made from this."""

import dataclasses
import difflib
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.errors import SettingsError


@dataclass(frozen=True)
class Domain:
    """The values that a setting may take. `parse` raises ValueError for any other."""

    description: str
    parse: Callable[[Any], Any]
    placeholder: str = "NUMBER"


def _number(description: str, allows: Callable[[float], bool]) -> Domain:
    def parse(value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, numbers.Real | str):
            raise ValueError(value)
        if not (math.isfinite(number := float(value)) and allows(number)):
            raise ValueError(value)
        return number

    return Domain(description, parse)


def _count(least: int) -> Domain:
    whole = _number(f"a whole number from {least} up", lambda n: n >= least and n.is_integer())
    return Domain(whole.description, lambda value: int(whole.parse(value)), "N")


def _choice(*choices: str) -> Domain:
    def parse(value: Any) -> str:
        return choices[choices.index(str(value).lower())]

    return Domain("one of " + ", ".join(choices), parse, "|".join(choices))


_UNIT = _number("a number from 0 to 1", lambda x: 0 <= x <= 1)
_OPEN_UNIT = _number("a number between 0 and 1, both excluded", lambda x: 0 < x < 1)
_NOT_NEGATIVE = _number("a number from 0 up", lambda x: x >= 0)


def _threshold(value: Any) -> float | str:
    word = str(value).strip().lower()
    if word == "neutral":
        return word
    if word.startswith("q"):
        return f"q{_UNIT.parse(word[1:])}"
    return float(_UNIT.parse(value))


_THRESHOLD = Domain("neutral, a number from 0 to 1, or a quantile like q0.75", _threshold, "θ")


def _setting(default: Any, domain: Domain, purpose: str) -> Any:
    return dataclasses.field(default=default, metadata={"domain": domain, "help": purpose})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The parameters of a run. An impossible value is refused here, before any work starts."""

    alpha: float = _setting(0.6, _OPEN_UNIT, "Share of confidence that comes from the edges (α).")
    eta: float = _setting(0.5, _NOT_NEGATIVE, "Force of a contradiction against a support (η).")
    flow: str = _setting(
        "along", _choice("along", "paper"), "Influence runs along the arrows, or against them."
    )
    prior: str = _setting(
        "credibility", _choice("credibility", "structure"), "What a belief starts from."
    )
    credibility_weight: float = _setting(1.0, _UNIT, "Share of credibility in the prior (λ).")
    baseline: float = _setting(0.5, _UNIT, "Prior of a belief with no credibility (b₀).")
    tolerance: float = _setting(1e-6, _OPEN_UNIT, "Confidence has settled when it moves no more.")
    max_steps: int = _setting(2000, _count(1), "Steps after which propagation gives up.")
    theta: float | str = _setting(
        "neutral", _THRESHOLD, "Least confidence to rely on: neutral, a number, or q0.75."
    )
    extractor: str = _setting("grow", _choice("grow"), "How zones are found.")
    min_size: int = _setting(2, _count(1), "Fewest beliefs in a listed zone.")
    score: str = _setting("mass", _choice("mass"), "How zones are ranked.")

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            domain, value = field.metadata["domain"], getattr(self, field.name)
            try:
                object.__setattr__(self, field.name, domain.parse(value))
            except ValueError:
                problem = f"{option_name(field.name)} must be {domain.description}, not {value!r}."
                raise SettingsError(problem) from None

    @property
    def neutral(self) -> float:
        """The confidence of a claim about which nothing is known: (1 − α)·b₀."""
        return (1 - self.alpha) * self.baseline

    def replace(self, **changes: Any) -> Self:
        """A copy with some settings changed."""
        for name in changes.keys() - set(NAMES):
            close = difflib.get_close_matches(name, NAMES, n=1)
            mend = f"Did you mean {close[0]}?" if close else f"There are: {', '.join(NAMES)}."
            raise SettingsError(f"There is no setting or option {name!r}. {mend}")
        return dataclasses.replace(self, **changes)


NAMES = tuple(field.name for field in dataclasses.fields(Settings))


def option_name(setting: str) -> str:
    """How the command line spells a setting."""
    return "--" + setting.replace("_", "-")
