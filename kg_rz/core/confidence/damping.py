"""Backtracking: the largest share of a change, by halves, that keeps confidence provably unique."""

from collections.abc import Callable
from typing import NamedTuple

from kg_rz.common.settings import Settings
from kg_rz.core.confidence.certificate import certify, least_factor
from kg_rz.core.confidence.propagation import influence
from kg_rz.core.network import Network

HALVINGS = 20


class Damping(NamedTuple):
    #: 0 if no halving was enough.
    share: float
    #: False if the network had no certificate before, so that no halving could give it one.
    guarded: bool


def backtrack(
    network: Network,
    attempt: Callable[[float], Network],
    settings: Settings,
    delta: float | None = None,
) -> Damping:
    """`attempt` makes a share of the change, each time from the original weights.

    With the paper's margin `delta`, the least of the bounds may also rise by no more than that.
    """
    alpha, eta = settings.alpha, settings.eta
    before = influence(network, eta)
    if not certify(before, alpha, eta):
        attempt(1.0)
        return Damping(1.0, guarded=False)
    most = 1.0 if delta is None else least_factor(before, alpha) + delta
    for halvings in range(HALVINGS + 1):
        if certify(influence(attempt(0.5**halvings), eta), alpha, eta, most):
            return Damping(0.5**halvings, guarded=True)
    return Damping(0.0, guarded=True)
