"""`explain`: why a belief has its confidence and its status, and what would turn the verdict."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis.explain import causes, turns, verdict
from kg_rz.analysis.workings import Workings
from kg_rz.common.jsonable import jsonable
from kg_rz.core.confidence.propagation import DECIMALS
from kg_rz.core.confidence.sensitivity import Linearised


@dataclass(frozen=True)
class Explanation:
    """`confidence` is `prior_share`, plus the `amount`s of `contributions`, plus `clipped`.

    `clipped` is what the bounds 0 and 1, or an authority, add to the sum.
    """

    id: str
    text: str | None
    confidence: float
    status: str
    accepted: bool
    credibility: float | None
    authority: float | None
    #: What it says, if it is a statement; and those who assert it.
    subject: str | None
    predicate: str | None
    object: str | None
    sources: list[str]
    prior_share: float
    contributions: pd.DataFrame
    clipped: float
    #: The beliefs and sources whose credibility moves it most, each with its strongest `path`.
    causes: pd.DataFrame
    threshold: float
    #: How far it is above θ, or below.
    margin: float
    #: The beliefs that it conflicts with; those that beat it, or tie with it, are `decisive`.
    rivals: pd.DataFrame
    #: Each `zone` that it is in, with its `side`.
    zones: pd.DataFrame
    #: The unbalanced cycle that keeps it out of the zones, if one does.
    witness: list[str]
    #: Why it is in or out, in sentences.
    reasons: list[str]
    #: Single changes that turn the verdict, each confirmed by a run.
    turns: list[dict[str, Any]]

    def to_json(self, limit: int | None = None) -> dict[str, Any]:
        """With a `limit` on contributions and rivals, `rest` is the amount of those left out."""
        lists = {"contributions": self.contributions, "rivals": self.rivals}
        rest = 0.0 if limit is None else float(self.contributions["amount"][limit:].sum())
        counts = {name: len(rows) for name, rows in lists.items()}
        return (
            vars(self)
            | {name: rows[:limit] for name, rows in lists.items()}
            | {"counts": counts, "rest": rest}
        )

    def __repr__(self) -> str:
        return f"<Explanation: {self.id!r} is {self.status}>"


def explain(
    workings: Workings,
    name: str,
    most: int | None,
    run: Callable[[dict[str, Any]], Workings] | None,
) -> Explanation:
    """`most` limits the causes. `run` gives the result after an operation, to confirm a turn."""
    belief, solution = workings.number(name), workings.solution
    network, standing = solution.network, solution.standing
    linear = workings.derived(_linearised)
    (row,) = workings.describe(np.array([belief])).to_dict("records")

    givers, amounts = linear.contributions(belief)
    contributions = workings.describe(givers).assign(amount=amounts + 0.0)
    contributions = contributions.sort_values("amount", key=lambda a: -a.abs(), kind="stable")
    cut = 0.0 if linear.free[belief] else float(standing.confidence[belief] - linear.raw[belief])
    rivals = verdict.rivals(workings, belief)
    zones = workings.members[solution.atlas.zones.indices == belief][["zone", "side"]]
    witness = workings.witness(belief)
    (terms,) = jsonable(workings.terms(np.array([belief])))
    return Explanation(
        id=row["id"],
        text=None if pd.isna(row["text"]) else row["text"],
        confidence=row["confidence"],
        status=row["status"],
        accepted=verdict.accepts(workings, row["id"]),
        credibility=_stated(network.credibility[belief]),
        authority=_stated(network.authority[belief]),
        **terms,
        prior_share=float(linear.own[belief]),
        contributions=contributions.reset_index(drop=True),
        clipped=cut,
        causes=causes.deepest(workings, linear, belief, most),
        threshold=workings.threshold,
        margin=round(row["confidence"] - workings.threshold, DECIMALS),
        rivals=rivals,
        zones=zones.reset_index(drop=True),
        witness=witness,
        reasons=[
            verdict.of_status(workings, belief, rivals),
            verdict.of_zones(workings, belief, zones, witness),
        ],
        turns=turns.find(workings, linear, belief, run) if run else [],
    )


def _linearised(workings: Workings) -> Linearised:
    solution = workings.solution
    return Linearised(solution.network, solution.standing.confidence, workings.settings)


def _stated(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
