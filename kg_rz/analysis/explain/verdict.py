"""Puts into sentences why a belief is accepted or not, and why it is in a zone or not."""

import numpy as np
import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.common.wording import counted, some
from kg_rz.core.acceptance import CONTESTED, DEFEATED, DOUBTFUL, SUPPORTED, is_accepted
from kg_rz.core.arrays import Matrix
from kg_rz.core.confidence.propagation import incoming
from kg_rz.core.objections import one_way
from kg_rz.core.threshold import projection
from kg_rz.graph.statements import DEPRECATED, PREFERRED, RANK


def accepts(workings: Workings, name: str) -> bool:
    return bool(is_accepted(workings.solution.status)[workings.number(name)])


def rivals(workings: Workings, belief: int) -> pd.DataFrame:
    """The beliefs that on balance contradict this one, most confident first.

    `decisive` marks those that keep it from being accepted, by defeating it or by a tie.
    """
    status, level = workings.solution.status, workings.solution.standing.level
    joined = workings.derived(_projection)[[belief]]
    others = joined.indices[joined.data < 0]
    others = others[np.argsort(level[others], kind="stable")]
    beat = (
        is_accepted(status[others]) & (level[others] < level[belief]) & (status[belief] == DEFEATED)
    )
    tie = (
        (status[others] == CONTESTED)
        & (level[others] == level[belief])
        & (status[belief] == CONTESTED)
    )
    return workings.describe(others).assign(decisive=beat | tie).join(workings.terms(others))


def objections(workings: Workings, belief: int) -> pd.DataFrame:
    """The beliefs that object to this one, with the `weight` of each objection, heaviest first."""
    row = workings.derived(_objections)[[belief]]
    weight = row.data * workings.solution.standing.confidence[row.indices]
    order = np.argsort(-weight.round(9), kind="stable")[: np.count_nonzero(weight)]
    return workings.describe(row.indices[order]).assign(weight=weight[order])


def _objections(workings: Workings) -> Matrix:
    return incoming(one_way(workings.solution.network, workings.semantics), workings.settings)


def _projection(workings: Workings) -> Matrix:
    return projection(workings.solution.network)


def of_status(workings: Workings, belief: int, rivals: pd.DataFrame) -> str:
    """Say why the belief has its status."""
    status, standing = workings.solution.status[belief], workings.solution.standing
    theta, decisive = f"θ = {workings.threshold:.3g}", rivals[rivals["decisive"]]
    gap, foes = abs(standing.confidence[belief] - workings.threshold), decisive["id"].tolist()
    rank = workings.beliefs.iloc[[belief]].reindex(columns=[RANK]).iloc[0, 0]
    if (values := workings.solution.network.values) and values.is_empty[belief]:
        is_marker = (
            workings.beliefs.iloc[[belief]].reindex(columns=["no_value"]).eq(True).iloc[0, 0]
        )
        why = "its item has too many values, and it is not among those with the most sources"
        why = "it only marks a missing value" if is_marker else why
        why = "its rank is deprecated" if rank == DEPRECATED else why
        return f"It is not accepted, since {why}."
    if (trust := workings.attribution.trust) and trust.checks.is_checked[belief]:
        if not trust.checks.is_true[belief]:
            return "It is not accepted, since another value of its item was confirmed."
        if status == SUPPORTED and workings.solution.network.credibility[belief] == 1:
            return "It is accepted, since it was confirmed."
    is_outweighed = workings.solution.scales.is_outweighed[belief]
    if status == DOUBTFUL:
        also = f" It is also outweighed: {_outweighing(workings, belief)}." if is_outweighed else ""
        return f"It is not accepted, since it is {gap:.3g} below {theta}.{also}"
    if status == DEFEATED and foes:
        lead = decisive["confidence"].iloc[0] - standing.confidence[belief]
        more = f", and is one of {len(foes):,} that do" if len(foes) > 1 else ""
        beaten = f"accepted rival {workings.called(foes[0])} beats it by {lead:.3g}{more}."
    if is_outweighed:
        also = f" And the {beaten}" if status == DEFEATED and foes else ""
        return (
            f"It is not accepted, since it is outweighed: {_outweighing(workings, belief)}.{also}"
        )
    if status == CONTESTED:
        return f"It is not accepted, since it ties with its rival {some(foes, 2, workings.called)}."
    if status == DEFEATED and not foes and (parts := workings.solution.network.parts) is not None:
        own = parts[[belief]].indices
        if fallen := workings.ids[own[~is_accepted(workings.solution.status[own])]].tolist():
            named = some(fallen, 2, workings.called)
            return f"It is not accepted, since a premise or a conclusion of it is not: {named}."
    if status == DEFEATED and not foes:
        return "It is not accepted, since on balance it contradicts itself."
    if status == DEFEATED:
        return f"It is not accepted, since the {beaten}"
    place = f"{gap:.3g} above {theta}" if gap > standing.noise else f"at {theta}"
    named = some(rivals["id"], 2, workings.called)
    feud = f"none of its rivals is accepted ({named})" if named else "has no rival"
    backing = (
        "" if status == SUPPORTED else " Nothing lifts it above neutral, so it is only assumed."
    )
    if rank == PREFERRED and named:
        backing += " Its rank is preferred, which puts it ahead of values with more sources."
    return f"It is accepted, since it is {place} and {feud}.{backing}"


def _outweighing(workings: Workings, belief: int) -> str:
    scales, against = workings.solution.scales, objections(workings, belief)
    backing = scales.backing[belief]
    other_side = (
        "and nothing supports it"
        if not backing
        else "as much as its support"
        if scales.is_even[belief]
        else f"and its support only {backing:.3g}"
    )
    named = some(against["id"], 2, workings.called)
    whose = (
        f"the objection by {named} weighs"
        if len(against) == 1
        else f"{len(against):,} objections ({named}) weigh"
    )
    return f"{whose} {scales.against[belief]:.3g}, {other_side}"


def of_range(low: float, high: float) -> str:
    return (
        f" Its confidence is not proved to be the only one: another solution may give it anything "
        f"from {low:.3g} to {high:.3g}."
    )


def of_zones(workings: Workings, belief: int, zones: pd.DataFrame, witness: list[str]) -> str:
    """Say which zones the belief is in, or why it is in none."""
    standing = workings.solution.standing
    if len(zones):
        places = (f"zone {zone}, on side {side}" for zone, side in zones.to_numpy().tolist())
        return f"It is in {'; and in '.join(places)}."
    if witness:
        numbers = workings.ids.get_indexer(pd.Index(witness))
        signs = standing.signed[numbers, np.roll(numbers, -1)]
        steps = (f"{n} {'[+]' if s > 0 else '[-]'}" for n, s in zip(witness, signs, strict=True))
        return (
            f"It is in no zone, since it would close an unbalanced cycle: {' '.join(steps)} "
            f"{witness[0]}."
        )
    if not standing.confident[belief]:
        return "Only beliefs at or above θ are in zones."
    if not (neighbours := standing.signed[[belief]].nnz):
        links = "edge" if workings.solution.network.anchors is None else "edge or entity"
        return f"It is in no zone, since no {links} joins it to another belief at or above θ."
    return (
        f"It is in no zone, though it is joined to {counted(neighbours, 'belief')} at or above θ: "
        "the extractor and the settings of the atlas leave it out."
    )
