"""The settings of a run. The command line takes their defaults, ranges and help from here."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from kg_rz.common.constants import CONNECTIONS, EXTRACTORS, SEMANTICS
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
    """The parameters of a run. All are optional keyword arguments, and cannot be set afterwards.

    By default, confidence is the fixed point of x = clip((1 − α)·b + α·Mᵀ·x), where b is the prior,
    and M holds the supports minus η times the contradictions. A zone is a connected, balanced set
    of beliefs whose confidence is at least θ. The overlap of two zones is the number of beliefs in
    both, divided by the number in either.

    Attributes:
        semantics: The rule by which edges move confidence. "paper" is the one above, and the only
            one that uses α and η. "evidence" gives the share of the evidence that is in favour.
            "df-quad" and "quadratic-energy" are those of quantitative argumentation.
        alpha: α, the share of confidence that comes from the edges. Above 0 and below 1.
        eta: η, the force of a contradiction compared with a support. From 0 up.
        flow: "along" if an edge's source influences its target; "paper" for the reverse.
        prior: What a belief starts from: its "credibility", or the weight of its outgoing supports
            ("structure").
        credibility_weight: λ, the share of credibility in the prior, from 0 to 1. The rest is
            `baseline`.
        baseline: b₀, the prior of a belief with no credibility. From 0 to 1.
        calibrate: Whether to learn the credibility of sources from how they agree.
        tolerance: Confidence has settled once no value moves by more than this in a step.
        max_steps: The number of steps after which a run raises `ConvergenceError`.
        theta: θ, the least confidence with which a belief is accepted or in a zone: "neutral" (see
            `neutral`), a number from 0 to 1, or a quantile like "q0.75".
        extractor: How zones are found. "grow" favours the most confident beliefs, "cohesive" finds
            communities of support, "largest" seeks the most beliefs, and "peel" is the paper's
            Algorithm 1.
        connect: What holds a zone together: "signed" edges alone; also the "entities" that
            statements share; or "all", which is those and neutral edges.
        effort: Multiplies the number of steps for which "largest" searches. Above 0, up to 10,000.
        closure: Whether a zone takes in the beliefs at or above θ that its members support. A zone
            that this would unbalance is dropped.
        rivals: The most further zones to grow from confident beliefs that are in none.
        min_size: The fewest beliefs in a listed zone.
        score: How zones are ranked: by the sum of confidence ("mass"), its "mean", or the mean
            times the share of pairs that an edge joins ("quality").
        cut_penalty, loss_penalty: What a zone's score loses for each unit of contradiction (cut),
            and of support (loss), that leads out of it. From 0 up.
        tau: τ. A zone is not listed if it overlaps a better one by this much. From 0 to `tau_keep`,
            and below 1.
        top: The most zones to list, or None for all.
        tau_keep: The overlap from which a zone counts as continuing one of the previous run.
        score_margin, mass_margin: Such a zone is not displaced by one that gains at most
            `score_margin` in score and less than `mass_margin` in the sum of confidence.

    Raises:
        SettingsError: A value is out of its range.

    Example:
        >>> settings = kg_rz.Settings(theta=0.45, min_size=1)
        >>> kg_rz.analyze("examples/damp-wall", settings).members["id"].tolist()
        ['gutter', 'landlord-pays', 'dry-first']
    """

    semantics: str = _setting(
        "paper", choice(*SEMANTICS), "The rule by which edges move confidence."
    )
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
    connect: str = _setting("entities", choice(*CONNECTIONS), "What holds a zone together.")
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
        """The confidence of a belief with no credibility and no edges.

        That is (1 − α)·b₀ under the semantics "paper", and b₀ under the others.

        Example:
            >>> kg_rz.Settings(alpha=0.5).neutral
            0.25
        """
        return (1 - self.alpha) * self.baseline if self.semantics == "paper" else self.baseline

    def replace(self, **changes: Any) -> Self:
        """Make a copy with other values for some settings.

        Args:
            **changes: The new values, by the names of the settings.

        Returns:
            The copy.

        Raises:
            SettingsError: A name is unknown, or a value is out of its range.

        Example:
            >>> settings = kg_rz.Settings(alpha=0.5).replace(theta="q0.75")
            >>> settings.alpha, settings.theta
            (0.5, 'q0.75')
        """
        return dataclasses.replace(self, **parsed(changes))


DOMAINS = {field.name: field.metadata["domain"] for field in dataclasses.fields(Settings)}
NAMES = tuple(DOMAINS)


def parsed(given: Mapping[str, Any]) -> dict[str, Any]:
    """Check and convert each of these settings. Limits that involve two are not checked here."""
    values = {}
    for name, value in given.items():
        if name not in NAMES:
            mend = did_you_mean(str(name), NAMES) or f"There are: {', '.join(NAMES)}."
            raise SettingsError(f"There is no setting or option {name!r}. {mend}")
        values[name] = checked_option(name, DOMAINS[name], value)
    return values


def checked_option(name: str, domain: Domain, value: Any) -> Any:
    """Return the value as `domain` parses it, or raise a `SettingsError` that names the option."""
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
