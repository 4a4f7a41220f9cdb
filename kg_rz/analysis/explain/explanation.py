"""`explain`: why a belief has its confidence and its status, and what would turn the verdict."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis.explain import causes, clashes, proposed, spellings, testimony, turns, verdict
from kg_rz.analysis.workings import Workings
from kg_rz.common import notebook
from kg_rz.common.jsonable import jsonable
from kg_rz.core.confidence.propagation import DECIMALS
from kg_rz.core.confidence.sensitivity import Linearised


@dataclass(frozen=True)
class Explanation:
    """Why a belief has its confidence and its status. `KnowledgeBase.explain` returns one.

    The confidence is exactly `prior_share + contributions["amount"].sum() + clipped`.

    Attributes:
        id, text: The belief.
        confidence, status, accepted: Its results.
        credibility, authority: Its credibility and its fixed confidence, or None for either.
        semantics: The name of the rule by which the confidence was computed.
        range: The least and the greatest confidence that a solution can give it, if those differ.
            Otherwise None.
        dispute: 1 if its supports and contradictions weigh the same, and 0 if it has only one kind.
        outweighed: Whether its objections keep it from being accepted.
        objections: A table of the beliefs that contradict it and that it does not contradict in
            turn: `id`, `text`, `confidence`, `status` and the objection's `weight`, heaviest first.
        clashes: For an accepted belief, a table of up to five accepted ones that it cannot be held
            with if supports are read as implications: `id`, `text`, `confidence`, `status`, and the
            `chain` and `steps` that lead there, as in `Inference`.
        subject, predicate, object: What it says, if it is a statement, and otherwise None.
        sources: The sources that count for it: those that assert its value in any spelling, or a
            coarser value.
        spellings: A table of the statements whose sources those are: `id`, `subject`, `object`,
            `sources`, and the `relation` to this one, which is "same value", "coarser value" or
            "close value". Its first row is the statement that the rest of the explanation is about.
            Any other spelling only takes that one's confidence and status.
        testimony: A table of who gives this value and each rival: the value's `id` and `object`,
            the `source`, its `credibility`, the `weight` of its vote on this item, the source that
            it `copies` if any, `why` it is trusted that far, its own `spelling` of the value, and
            the value's `probability`.
        swing: The fewest sources that would turn the item's vote by changing sides.
        prior_share: The part of the confidence that comes from its own prior.
        contributions: A table of the beliefs whose edges act on it, largest effect first: `id`,
            `text`, `confidence`, `status`, and the `amount` that each adds or takes away.
        apportioning: None if those amounts are terms of the semantics' own formula. Otherwise a
            text that says how the whole effect of the edges was shared out among them.
        clipped: What the bounds 0 and 1, or an authority, add to the sum.
        causes: A table of the credibilities that move it most, however far away: `kind` ("belief",
            "authority" or "source"), `id`, `text`, `credibility`, `sensitivity`, `rescaling` and
            the strongest `path` of ids. `sensitivity` is the derivative of the confidence while
            the graph's highest credibility is fixed; add `rescaling` for the whole derivative.
        threshold: θ, the least confidence that an accepted belief needs.
        margin: The confidence minus θ.
        rivals: A table of the beliefs that it conflicts with: `id`, `text`, `confidence`, `status`,
            `decisive` (whether that one beats it or ties with it), `subject`, `predicate`, `object`
            and `sources`.
        zones: A table of each `zone` that it is in, and its `side` there.
        witness: The ids of the unbalanced cycle that keeps it out of the zones, or an empty list.
        reasons: Two texts: why it is accepted or not, and which zones it is in or why in none.
        turns: Single changes that flip whether it is accepted, each confirmed by a run: at most one
            of the `kind` "credibility" and one of the kind "edge". Each has a `summary`, a `change`
            for `KnowledgeBase.apply`, the value `before`, and the new `confidence` and `status`.
        proposed: A table of the edges to it that `link` made: the `id` and `text` of the belief
            that each comes from, its `type`, and the `model` with its `score` and `reason`.

    Example:
        >>> kb = kg_rz.connect()
        >>> _ = kb.demo()
        >>> why = kb.explain("replaster")
        >>> why.prior_share, why.contributions["amount"].round(3).tolist(), round(why.confidence, 3)
        (0.24, [0.088, -0.072], 0.256)
        >>> why.turns[0]["change"]
        {'op': 'revise', 'id': 'dry-first', 'credibility': 0.3}
    """

    id: str
    text: str | None
    confidence: float
    status: str
    accepted: bool
    credibility: float | None
    authority: float | None
    subject: str | None
    predicate: str | None
    object: str | None
    sources: list[str]
    spellings: pd.DataFrame
    testimony: pd.DataFrame
    swing: list[str]
    prior_share: float
    contributions: pd.DataFrame
    clipped: float
    causes: pd.DataFrame
    threshold: float
    margin: float
    rivals: pd.DataFrame
    zones: pd.DataFrame
    witness: list[str]
    reasons: list[str]
    turns: list[dict[str, Any]]
    semantics: str
    range: tuple[float, float] | None
    dispute: float
    outweighed: bool
    objections: pd.DataFrame
    clashes: pd.DataFrame
    apportioning: str | None
    proposed: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=proposed.COLUMNS))

    def _repr_html_(self) -> str:
        told = ["object", "probability", "source", "spelling", "weight", "why"]
        sentences = [
            f"It is {self.status}, with a confidence of {self.confidence:.3f}, of which "
            f"{self.prior_share:.3f} comes from its prior.",
            *self.reasons,
            *(f"It would be {turn['status']} after: {turn['summary']}." for turn in self.turns),
        ]
        tables = {
            "Who says what": self.testimony[told],
            "What its edges add or take away": self.contributions,
            "Rivals": self.rivals[["id", "text", "confidence", "status"]],
            "Proposed by a model": self.proposed,
        }
        return notebook.page(self.text or self.id, sentences, tables)

    def to_json(self, limit: int | None = None) -> dict[str, Any]:
        """Give the explanation as a dictionary. Its tables stay DataFrames.

        Args:
            limit: The most rows in `contributions`, `rivals`, `objections` and `proposed`. By
                default all.

        Returns:
            Every attribute; `counts`, with the full lengths of the first two of those; and `rest`,
            the summed amount of the contributions that were left out.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> data = kb.explain("replaster", turns=False).to_json(limit=1)
            >>> data["counts"], round(data["rest"], 3)
            ({'contributions': 2, 'rivals': 1}, -0.072)
        """
        lists = {"contributions": self.contributions, "rivals": self.rivals}
        rest = 0.0 if limit is None else float(self.contributions["amount"][limit:].sum())
        counts = {name: len(rows) for name, rows in lists.items()}
        return (
            vars(self)
            | {name: rows[:limit] for name, rows in lists.items()}
            | {"objections": self.objections[:limit], "proposed": self.proposed[:limit]}
            | {"counts": counts, "rest": rest}
        )

    def __repr__(self) -> str:
        return f"<Explanation: {self.id!r} is {self.status}>"


def explain(
    workings: Workings,
    name: str,
    most: int | None,
    run: Callable[[dict[str, Any]], Workings] | None,
    zones: pd.DataFrame | None = None,
    links: Callable[[str], pd.DataFrame] | None = None,
) -> Explanation:
    """Explain the belief `name`, with at most `most` causes.

    `run` gives the results after a trial change. Without it, no turns are searched for.
    `zones` are the belief's own, if `workings` is of only a part of the graph. `links` reads the
    edges that a model proposed for a belief, if the graph is a stored one.
    """
    asked, solution = workings.number(name), workings.solution
    belief = workings.leader(asked)
    network, standing = solution.network, solution.standing
    linear = workings.derived(_linearised)
    (row,) = workings.describe(np.array([asked])).to_dict("records")

    givers, amounts = linear.contributions(belief)
    contributions = workings.describe(givers).assign(amount=amounts + 0.0)
    contributions = contributions.sort_values("amount", key=lambda a: -a.abs(), kind="stable")
    cut = 0.0 if linear.free[belief] else float(standing.confidence[belief] - linear.raw[belief])
    rivals = verdict.rivals(workings, belief)
    if zones is None:
        zones = workings.member_table[solution.atlas.zones.indices == belief][["zone", "side"]]
    witness, said = workings.witness(belief), testimony.of(workings, belief)
    (terms,) = jsonable(workings.terms(np.array([asked])))
    clashing, on_clashes = clashes.of(workings, belief)
    spans = workings.ranges.loc[workings.ranges.index == belief, ["low", "high"]].to_numpy()
    span = (float(spans[0, 0]), float(spans[0, 1])) if len(spans) else None
    why = verdict.of_status(workings, belief, rivals) + on_clashes
    why += verdict.of_range(*span) if span else ""
    by_model = proposed.of(workings, belief, links(workings.ids[belief]) if links else None)
    why += proposed.told(by_model)
    return Explanation(
        id=row["id"],
        text=None if pd.isna(row["text"]) else row["text"],
        confidence=row["confidence"],
        status=row["status"],
        accepted=verdict.accepts(workings, row["id"]),
        credibility=_stated(network.credibility[belief]),
        authority=_stated(network.authority[belief]),
        **terms,
        spellings=spellings.of(workings, belief),
        testimony=said,
        swing=testimony.swing(workings, belief, said),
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
            spellings.relation(workings, asked) + why,
            verdict.of_zones(workings, belief, zones, witness),
        ],
        turns=turns.find(workings, linear, belief, run) if run else [],
        semantics=workings.settings.semantics,
        range=span,
        dispute=float(workings.belief_table["dispute"].iloc[belief]),
        outweighed=bool(solution.scales.is_outweighed[belief]),
        objections=verdict.objections(workings, belief),
        clashes=clashing,
        apportioning=workings.semantics.apportioning,
        proposed=by_model,
    )


def _linearised(workings: Workings) -> Linearised:
    solution = workings.solution
    return Linearised(solution.network, solution.standing.confidence, workings.settings)


def _stated(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
