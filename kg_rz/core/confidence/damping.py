"""Backtracking: halves a change until confidence is still provably unique after it."""

from collections.abc import Callable
from typing import NamedTuple

from kg_rz.common.settings import Settings
from kg_rz.core.confidence.certificate import least_factor
from kg_rz.core.confidence.propagation import influence
from kg_rz.core.confidence.semantics.registry import semantics_of
from kg_rz.core.network import Network

HALVINGS = 20


class Damping(NamedTuple):
    #: The share of the change to apply: 1, ½, ¼ and so on, or 0 if no halving was enough.
    share: float
    #: False if the network had no certificate before, so that no halving could give it one.
    guarded: bool


def backtrack(
    network: Network,
    attempt: Callable[[float], Network],
    settings: Settings,
    delta: float | None = None,
) -> Damping:
    """Find the largest share of a change, among 1, ½, ¼ and so on, that keeps a certificate.

    `attempt(share)` returns the network with that share applied, always to the original weights.
    With the paper's margin `delta`, the smallest contraction factor may also rise by at most that.
    """
    semantics, most = semantics_of(settings), 1.0
    if not (proof := semantics.certify(network)):
        attempt(1.0)
        return Damping(1.0, guarded=False)
    if delta is not None and proof.factor is not None:
        most = least_factor(influence(network, settings.eta), settings.alpha) + delta
    for halvings in range(HALVINGS + 1):
        if semantics.certify(attempt(0.5**halvings), most):
            return Damping(0.5**halvings, guarded=True)
    return Damping(0.0, guarded=True)
