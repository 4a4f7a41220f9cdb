"""Who gives each value of an item, how far each of them is trusted and why."""

from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis.explain import spellings
from kg_rz.analysis.workings import Workings
from kg_rz.common.wording import counted, quoted
from kg_rz.core.arrays import Ints, row_of_entries
from kg_rz.core.sources.trust import Trust

_COLUMNS = [
    "id",
    "object",
    "source",
    "credibility",
    "weight",
    "copies",
    "why",
    "spelling",
    "probability",
]


def of(workings: Workings, leaf: int) -> pd.DataFrame:
    """A row for each source of a statement and then of each rival, the heaviest votes first."""
    attribution, values = workings.attribution, workings.solution.network.values
    if not (
        attribution.trust and attribution.testimony and values and "object" in workings.beliefs
    ):
        return pd.DataFrame(columns=_COLUMNS)
    rivals = values.rivals[[leaf]].indices
    rivals = rivals[np.argsort(-workings.solution.network.credibility[rivals], kind="stable")]
    said, source = workings.derived(_claims)
    claims = np.flatnonzero(np.isin(said, beliefs := np.append(leaf, rivals)))
    weight, place = (
        attribution.trust.weights[claims],
        pd.Index(beliefs).get_indexer(pd.Index(said[claims])),
    )
    order = np.lexsort((-weight.round(9), place))
    claims, sources = claims[order], attribution.sources.take(source[claims[order]])
    reliance = attribution.trust.reliance[leaf]
    return pd.DataFrame(
        {
            "id": workings.ids.take(said[claims]),
            "object": workings.terms(said[claims])["object"].array,
            "source": sources["id"].array,
            "credibility": sources["credibility"].array,
            "weight": weight[order].round(3),
            "copies": sources["copies"].array,
            "why": [
                _why(workings, attribution.trust, row, reliance)
                for row in sources.to_dict("records")
            ],
            "spelling": spellings.by_source(workings, said[claims], sources["id"].tolist()),
            "probability": workings.solution.network.credibility[said[claims]],
        }
    )


def swing(workings: Workings, leaf: int, testimony: pd.DataFrame) -> list[str]:
    """The fewest sources that would give another value the most votes, if they changed sides.

    For the leading value they go over to its best rival, and for any other they come from the
    leader. None would turn a confirmed item.
    """
    trust, name = workings.attribution.trust, workings.ids[leaf]
    if trust is None or trust.checks.is_checked[leaf] or testimony["id"].nunique() < 2:
        return []
    votes = testimony.groupby("id", sort=False)["weight"].sum()
    other = votes.drop(name, errors="ignore").index[0]
    credibility = workings.solution.network.credibility
    leader, behind = (
        (name, other) if credibility[leaf] >= credibility[workings.number(other)] else (other, name)
    )
    own = testimony[testimony["id"] == leader]
    own = own[~own["source"].isin(testimony["source"][testimony["id"] == behind])]
    moved = 2 * own["weight"].cumsum()
    return list(
        own["source"][
            : int((moved <= votes.get(leader, 0) - votes.get(behind, 0) + 1e-9).sum()) + 1
        ]
    )


def _claims(workings: Workings) -> tuple[Ints, Ints]:
    assert workings.attribution.testimony
    asserts = workings.attribution.testimony.asserts
    return asserts.indices, row_of_entries(asserts)


def _why(workings: Workings, trust: Trust, source: dict[Any, Any], reliance: float) -> str:
    """Where a source's credibility comes from."""
    if source["stated"]:
        return "rated by you"
    reasons = []
    if source["checked"]:
        reasons.append(
            f"right on {source['checked_right']:,} of {counted(source['checked'], 'checked item')}"
        )
    if workings.settings.calibrate:
        reasons.append(
            "seems right {accuracy_low:.0%} to {accuracy_high:.0%} of the time".format_map(source)
        )
    if isinstance(source["copies"], str):
        copying = f"shares its errors with {quoted(source['copies'])}"
        if reliance * (1 - trust.by_checks) >= 0.5:
            copying += f", so it is discounted to {source['independence']:.2f} of a vote"
        reasons.append(copying)
    return "; ".join(reasons) or "nothing is known of it"
