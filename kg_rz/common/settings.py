"""Each parameter of a run, with its default, range and help. The command line is made from this."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.common.constants import EXTRACTORS
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import (
    BELOW_ONE,
    EFFORT,
    FLAG,
    NOT_NEGATIVE,
    OPEN_UNIT,
    THRESHOLD,
    TOP,
    UNIT,
    Domain,
    choice,
    count,
)
from kg_rz.common.wording import did_you_mean


def _setting(default: Any, domain: Domain, purpose: str) -> Any:
    return dataclasses.field(default=default, metadata={"domain": domain, "help": purpose})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The parameters of a run. An impossible value is refused here, before any work starts."""

    alpha: float = _setting(0.6, OPEN_UNIT, "Share of confidence that comes from the edges (α).")
    eta: float = _setting(0.5, NOT_NEGATIVE, "Force of a contradiction against a support (η).")
    flow: str = _setting(
        "along", choice("along", "paper"), "Influence runs along the arrows, or against them."
    )
    prior: str = _setting(
        "credibility", choice("credibility", "structure"), "What a belief starts from."
    )
    credibility_weight: float = _setting(1.0, UNIT, "Share of credibility in the prior (λ).")
    baseline: float = _setting(0.5, UNIT, "Prior of a belief with no credibility (b₀).")
    calibrate: bool = _setting(False, FLAG, "Learn from agreement which sources to trust.")
    tolerance: float = _setting(1e-6, OPEN_UNIT, "Confidence has settled when it moves no more.")
    max_steps: int = _setting(2000, count(1), "Steps after which propagation gives up.")
    theta: float | str = _setting(
        "neutral", THRESHOLD, "Least confidence to rely on: neutral, a number, or q0.75."
    )
    extractor: str = _setting("grow", choice(*EXTRACTORS), "How zones are found.")
    effort: float = _setting(1.0, EFFORT, "How long `largest` searches; 2 is twice as long.")
    closure: bool = _setting(False, FLAG, "A zone takes in what its members support.")
    rivals: int = _setting(0, count(0), "Most zones to regrow from beliefs that were left out.")
    min_size: int = _setting(2, count(1), "Fewest beliefs in a listed zone.")
    score: str = _setting("mass", choice("mass", "mean", "quality"), "How zones are ranked.")
    cut_penalty: float = _setting(0.0, NOT_NEGATIVE, "Cost of contradictions that leave a zone.")
    loss_penalty: float = _setting(0.0, NOT_NEGATIVE, "Cost of supports that leave a zone.")
    tau: float = _setting(0.3, BELOW_ONE, "Zones coexist while they overlap by less (τ).")
    top: int | None = _setting(None, TOP, "Most zones to list.")
    tau_keep: float = _setting(0.5, UNIT, "Overlap by which a zone carries on an earlier one.")
    score_margin: float = _setting(0.05, NOT_NEGATIVE, "Gain in score that displaces no zone.")
    mass_margin: float = _setting(0.05, NOT_NEGATIVE, "Gain in mass that does displace one.")

    def __post_init__(self) -> None:
        for name, value in parsed(vars(self)).items():
            object.__setattr__(self, name, value)
        if self.tau > self.tau_keep:
            raise SettingsError(
                f"{option('tau')} must be from 0 to {option('tau_keep')}, which is "
                f"{self.tau_keep:g}, not {self.tau:g}. Lower {option('tau')}, or give "
                f"{option('tau_keep')} from {self.tau:g} to 1."
            )

    @property
    def neutral(self) -> float:
        """The confidence of a claim about which nothing is known: (1 − α)·b₀."""
        return (1 - self.alpha) * self.baseline

    def replace(self, **changes: Any) -> Self:
        """A copy with some settings changed."""
        return dataclasses.replace(self, **parsed(changes))


DOMAINS = {field.name: field.metadata["domain"] for field in dataclasses.fields(Settings)}
NAMES = tuple(DOMAINS)


def parsed(given: Mapping[str, Any]) -> dict[str, Any]:
    """Some settings, each checked by itself."""
    values = {}
    for name, value in given.items():
        if name not in NAMES:
            mend = did_you_mean(str(name), NAMES) or f"There are: {', '.join(NAMES)}."
            raise SettingsError(f"There is no setting or option {name!r}. {mend}")
        values[name] = checked_option(name, DOMAINS[name], value)
    return values


def checked_option(name: str, domain: Domain, value: Any) -> Any:
    try:
        return domain.parse(value)
    except (ValueError, OverflowError):
        problem = f"{option(name)} must be {domain.description}, not {value!r}."
        raise SettingsError(problem) from None


def default_text(field: "dataclasses.Field[Any]") -> str:
    """How the help and the docs spell a setting's default."""
    return (
        "all" if field.default is None else "off" if field.default is False else str(field.default)
    )
