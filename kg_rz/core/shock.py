"""Shocks: a belief lends less to what it supports (paper, "Contradiction Shock Updates")."""

from dataclasses import dataclass, replace

import numpy as np

from kg_rz.core.arrays import Floats, Matrix
from kg_rz.core.certificate import certify
from kg_rz.core.network import Network
from kg_rz.core.propagation import influence
from kg_rz.settings import Settings

_HALVINGS = 20


@dataclass(frozen=True)
class Shock:
    """The network after a shock, and the share of the asked strength that was applied."""

    network: Network
    share: float
    #: False if the network had no certificate before, so that no halving could give it one.
    guarded: bool


def shocked(network: Network, strength: Floats, kappa: float, rho: float) -> Network:
    """supp ← (1 − κ·s)·supp and contr ← contr + ρ·s·supp / (1 + Σ supp), both from the old supp.

    >>> from scipy.sparse import csr_array
    >>> edge, none = csr_array([[0.0, 1], [0, 0]]), np.full(2, np.nan)
    >>> after = shocked(Network(edge, 0 * edge, none, none), np.array([1.0, 0]), 0.5, 0.5)
    >>> float(after.support[0, 1]), float(after.contradiction[0, 1])
    (0.5, 0.25)
    """
    injected = _rows_times(network.support, rho * strength / (1 + network.support.sum(axis=1)))
    support = _rows_times(network.support, 1 - kappa * strength)
    return replace(network, support=support, contradiction=network.contradiction + injected)


def shock_safely(
    network: Network, strength: Floats, kappa: float, rho: float, settings: Settings
) -> Shock:
    """Halve the strengths, each time from the original weights, until there is a certificate."""

    def is_certified(candidate: Network) -> bool:
        return certify(influence(candidate, settings.eta), settings.alpha, settings.eta) is not None

    if not is_certified(network):
        return Shock(shocked(network, strength, kappa, rho), 1.0, guarded=False)
    for halvings in range(_HALVINGS + 1):
        after = shocked(network, strength / 2**halvings, kappa, rho)
        if is_certified(after):
            return Shock(after, 0.5**halvings, guarded=True)
    return Shock(network, 0.0, guarded=True)


def _rows_times(matrix: Matrix, factor: Floats) -> Matrix:
    scaled = matrix.copy()
    scaled.data *= np.repeat(factor, np.diff(matrix.indptr))
    scaled.eliminate_zeros()
    return scaled
