"""Finds *turns*: single small changes that would flip whether a belief is accepted.

Candidates are searched on the matrices, which is quick, and then confirmed by a full dry run.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kg_rz.analysis.explain.causes import source_slopes
from kg_rz.analysis.workings import Workings
from kg_rz.common.errors import ConvergenceError
from kg_rz.common.progress import step
from kg_rz.common.wording import quoted
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.arrays import Floats
from kg_rz.core.confidence import turning
from kg_rz.core.confidence.propagation import DECIMALS, NOISE
from kg_rz.core.confidence.sensitivity import Linearised
from kg_rz.core.network import Network
from kg_rz.core.solve import verdicts
from kg_rz.core.sources.trust import weigh

# Trying a candidate costs a propagation, so a large graph gets fewer candidates: _BUDGET divided by
# its beliefs and edges, but from _FEWEST to _MOST.
_BUDGET, _FEWEST, _MOST = 400_000, 3, 40
_RIVALS = 3
# With calibration, each try on a source repeats the learning. Above this many assertions, sources
# are therefore not tried.
_ASSERTIONS_TO_RELEARN = 500
_CONFIRMATIONS = 3


def find(
    workings: Workings, linear: Linearised, belief: int, run: Callable[[dict[str, Any]], Workings]
) -> list[dict[str, Any]]:
    """Find at most one change of a credibility, and one removal of an edge, that flip the verdict.

    Each result describes itself under `change`. `run` makes a dry run of such a change.
    """
    network = linear.network
    accepted = bool(is_accepted(workings.solution.status)[belief])
    size = network.size + network.support.nnz + network.contradiction.nnz
    most = int(np.clip(_BUDGET // size, _FEWEST, _MOST))

    def flips(changed: Network) -> bool:
        try:
            status = verdicts(changed, workings.settings, linear.confidence)
        except ConvergenceError:
            return False
        return bool(is_accepted(status)[belief]) != accepted

    def confirmed(candidates: Iterator[dict[str, Any]]) -> Iterator[dict[str, Any]]:
        for _, turn in zip(range(_CONFIRMATIONS), candidates, strict=False):
            try:
                after = run(turn["change"])
            except ConvergenceError:
                continue
            if is_accepted(after.solution.status)[belief] != accepted:
                (row,) = after.describe(np.array([belief])).to_dict("records")
                yield turn | {"confidence": row["confidence"], "status": row["status"]}
                return

    # The verdict depends on the belief's own confidence and on that of its strongest rivals.
    joined = (
        (network.contradiction[[belief]] + network.contradiction[:, [belief]].T).tocsr().indices
    )
    rivals = joined[np.argsort(-linear.confidence[joined], kind="stable")[:_RIVALS]]
    weight_of = np.sum(
        [np.abs(linear.unclipped(one)) for one in {belief, *rivals.tolist()}], axis=0
    )

    def by_credibility() -> Iterator[dict[str, Any]]:
        dials = _dials(workings, linear, weight_of, most)
        for dial, value in turning.turn_dials(dials, flips, probes=3 if most == _MOST else 1):
            kind, number = dial.key
            name = (workings.ids if kind == "id" else workings.attribution.names)[number]
            unstated = kind == "id" and np.isnan(network.credibility[number])
            whose = workings.called(name) if kind == "id" else f"the source {quoted(name)}"
            instead = "none" if unstated else f"{dial.value:.3g}"
            yield {
                "kind": "credibility",
                "summary": f"A credibility of {value:g} in the place of {instead} for {whose}",
                "change": {"op": "revise", kind: name, "credibility": value},
                "before": None if unstated else dial.value,
            }

    def by_edge() -> Iterator[dict[str, Any]]:
        for weight, source, target, sign in turning.telling_edges(
            linear, weight_of, belief, joined, most
        ):
            if flips(turning.without_edge(network, source, target, sign)):
                ends = [workings.ids[source], workings.ids[target]]
                kind = "support" if sign > 0 else "contradiction"
                between = " to ".join(map(workings.called, ends))
                yield {
                    "kind": "edge",
                    "summary": f"Removing the {kind} from {between}",
                    "change": {"op": "retract", "edge": ends, "type": kind},
                    "before": weight,
                }

    with step("Looking for what would turn the verdict"):
        return [*confirmed(by_credibility()), *confirmed(by_edge())]


def _dials(
    workings: Workings, linear: Linearised, weight_of: Floats, most: int
) -> list[turning.Dial]:
    """The `most` credibilities, of beliefs or sources, that the verdict is most sensitive to."""
    network, attribution = linear.network, workings.attribution
    held = linear.by_credibility(weight_of * np.isnan(network.authority)).held
    start = np.nan_to_num(
        network.credibility, nan=workings.settings.baseline * workings.top_credibility
    )
    through = abs(source_slopes(workings)) @ held
    if workings.settings.calibrate and attribution.asserts.nnz > _ASSERTIONS_TO_RELEARN:
        through = through[:0]

    def with_belief(number: int, value: float) -> Network:
        stated = network.credibility.copy()
        stated[number] = value
        return replace(network, credibility=stated)

    def with_source(number: int, value: float) -> Network:
        assert attribution.testimony
        stated = attribution.testimony.stated.copy()
        stated[number] = value
        testimony = replace(attribution.testimony, stated=stated)
        shares = weigh(testimony, workings.settings.calibrate).shares.round(DECIMALS)
        return replace(
            network,
            credibility=np.where(np.isnan(attribution.sourced), network.credibility, shares),
        )

    worth, trust = np.concatenate([held, through]), attribution.sources["credibility"].to_numpy()
    chosen = [n for n in np.argsort(-worth, kind="stable")[:most].tolist() if worth[n] > NOISE]
    return [
        turning.Dial(("id", n), float(start[n]), partial(with_belief, n))
        if (source := n - network.size) < 0
        else turning.Dial(("source", source), float(trust[source]), partial(with_source, source))
        for n in sorted(chosen, key=lambda n: n < network.size)  # sources first, so they win a tie
    ]
