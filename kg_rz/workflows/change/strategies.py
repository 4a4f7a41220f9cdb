"""The paper's three ways to live with a contradiction ("Adaptive Handling of Contradiction")."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.common.constants import DECAY, RIVALS
from kg_rz.common.errors import ChangeError
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import counted, quoted, some
from kg_rz.core.acceptance import DOUBTFUL, is_accepted
from kg_rz.core.arrays import Floats, Ints
from kg_rz.core.solve import verdicts
from kg_rz.core.threshold import projection
from kg_rz.graph.patch import Edges
from kg_rz.graph.signs import NEUTRAL
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.edits import OWN_CREDIBILITY
from kg_rz.workflows.change.outcome import Outcome

_STRENGTHS = [tenths / 10 for tenths in range(1, 11)]


def pluralism(draft: Draft, rivals: int = RIVALS, tau: float | None = None) -> Outcome:
    """Let up to `rivals` rival zones coexist with the listed ones, now and in later runs."""
    settings = draft.settings
    tau = settings.tau if tau is None else tau
    draft.settings = settings.replace(rivals=rivals, tau=tau, tau_keep=max(tau, settings.tau_keep))
    if rivals and not draft.before.figures()["left_out"] and not settings.rivals:
        draft.note(
            "No unbalanced cycle keeps a belief out of the zones, so there is no rival to grow "
            "yet. Confident opponents share a zone already, on its two sides."
        )
    return Outcome(f"pluralism: up to {counted(rivals, 'rival zone')}")


def suppression(draft: Draft, decay: float = DECAY) -> Outcome:
    """Weaken the edges that leave doubtful beliefs, by the share `decay`.

    Where the semantics normalises weights, those that add up to more than 1 are scaled down to 1
    first, or that would cancel the decay.
    """
    workings = draft.after()
    doubtful = workings.ids[workings.solution.status == DOUBTFUL].tolist()
    edges = draft.leaving(doubtful)
    mass: dict[tuple[str, int], float] = defaultdict(float)
    for (name, _), parallel in edges.items():
        for edge in parallel:
            mass[name, edge.sign] += edge.weight

    is_relative = workings.semantics.is_relative
    scale = {key: max(1, total) if is_relative else 1 for key, total in mass.items()}

    def decayed(share: float) -> Edges:
        return {
            pair: [
                e if e.sign == NEUTRAL else e.scaled((1 - share * decay) / scale[pair[0], e.sign])
                for e in parallel
            ]
            for pair, parallel in edges.items()
        }

    share = draft.damped(decayed)
    count = counted(len({name for name, sign in mass if sign != NEUTRAL}), "doubtful belief")
    return Outcome(f"suppression: a decay of {share * decay:.3g} on {count}")


def steering(
    draft: Draft, id: str, over: Sequence[str] = (), strength: float | None = None
) -> Outcome:
    """Rule for one belief: move its credibility towards the highest, and its rivals' towards 0.

    `strength` is the share of the distance that they move. Without one, the smallest of 0.1, 0.2,
    …, 1 that gets the belief accepted is used.
    """
    workings = draft.after()

    def leading(given: str) -> str:
        return str(workings.ids[workings.leader(workings.number(draft.find(given)))])

    name = leading(id)
    solution, winner = workings.solution, workings.number(name)
    joined = projection(solution.network)[[winner]]
    rivals = workings.ids[joined.indices[joined.data < 0]].tolist()
    names = list(dict.fromkeys(map(leading, over))) or rivals
    if (strangers := sorted(set(names) - set(rivals))) or not names:
        what = some(strangers) or "any belief"
        raise ChangeError(
            f"{quoted(name)} does not conflict with {what}, so there is nothing to rule on. "
            f"{command('conflicts')} lists the pairs that do."
        )
    losers = workings.ids.get_indexer(pd.Index(names))

    for tried in _STRENGTHS if strength is None else [strength]:
        credibility = _steered(workings, winner, losers, tried)
        network = replace(solution.network, credibility=credibility)
        if is_accepted(verdicts(network, draft.settings, solution.standing.confidence))[winner]:
            break
    else:
        draft.note(
            f"The ruling does not get {quoted(name)} accepted: the edges outweigh it. "
            f"{command('explain')} shows which, and an {option('authority')} would overrule them."
        )
    for number in (winner, *losers):
        own = workings.ids[number]
        value = float(credibility[number])
        draft.set_belief(own, draft.belief(own).changed(credibility=value, **OWN_CREDIBILITY))
    return Outcome(
        f"steering: {draft.called(name)} over {some(names, spell=draft.called)}, with strength "
        f"{tried:g}"
    )


def _steered(workings: Workings, winner: int, losers: Ints, strength: float) -> Floats:
    credibility, top = workings.solution.network.credibility.copy(), workings.top_credibility
    start = np.nan_to_num(credibility, nan=workings.settings.baseline * top)
    # Where only ratios count and nothing is stated, the winner has to set the scale.
    rise = strength if (credibility > 0).any() or not workings.semantics.is_relative else 1.0
    credibility[losers] = (start[losers] * (1 - strength)).round(6)
    credibility[winner] = min(top, round(start[winner] + rise * (top - start[winner]), 6))
    return credibility
