"""Finds the accepted beliefs that clash with an accepted one through what they support.

No two accepted beliefs contradict each other directly. But if a supports c, and b contradicts c or
supports something that does, then whoever reads supports as implications cannot hold both a and b.
"""

from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis.infer import Chains
from kg_rz.analysis.workings import Workings
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.inference import Theory
from kg_rz.core.threshold import projection

_LISTED = 5


def of(workings: Workings, belief: int) -> tuple[pd.DataFrame, str]:
    """The nearest such beliefs, each with its chain, and a sentence on them or an empty text."""
    accepted, network = is_accepted(workings.solution.status), workings.solution.network
    if not (accepted[belief] and network.support.nnz and network.contradiction.nnz):
        return pd.DataFrame(columns=Chains.COLUMNS), ""
    theory, chains = workings.derived(_reasoning)
    reach = theory.entailed(np.array([belief]))
    failing = reach.order[reach.order >= theory.size]
    failing = failing[accepted[failing - theory.size]]
    table = chains.table(reach, failing[:_LISTED])
    if table.empty:
        return table, ""
    nearest = table.to_dict("records")[0]
    whom = (
        "itself"
        if nearest["id"] == workings.ids[belief]
        else f"the accepted belief {workings.called(nearest['id'])}"
    )
    more = f" It clashes so with {len(failing) - 1:,} more." * (len(failing) > 1)
    return table, f" Yet it clashes indirectly with {whom}: {_told(workings, nearest)}.{more}"


def _reasoning(workings: Workings) -> tuple[Theory, Chains]:
    network = workings.solution.network
    theory = Theory(network, projection(network), np.ones(network.size, dtype=bool))
    return theory, Chains(workings, theory)


def _told(workings: Workings, clash: dict[Any, Any]) -> str:
    steps = zip(clash["steps"], clash["chain"][1:], strict=True)
    told = [f"{step} {workings.called(name)}" for step, name in steps]
    if len(told) > 4:
        told = [*told[:2], f"leads on, by {len(told) - 3:,} more steps, to a belief", told[-1]]
    return f"it {', which '.join(told)}".replace("a belief, which", "a belief that")
