"""Shocks, which weaken the support that a belief gives (paper, "Contradiction Shock Updates")."""

from dataclasses import dataclass, replace

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, rows_times
from kg_rz.core.confidence.damping import backtrack
from kg_rz.core.network import Network


@dataclass(frozen=True)
class Shock:
    """The network after a shock, and the share of the asked strength that was applied."""

    network: Network
    share: float
    #: False if the network had no certificate before, so that no halving could give it one.
    guarded: bool


def factors(strength: Floats, support: Floats, kappa: float, rho: float) -> tuple[Floats, Floats]:
    """The factors on each belief's supports: the weight that stays, and the contradiction added.

    With the strength s, and `support` the sum Σ supp of the belief's outgoing supports:

        supp  ← (1 − κ·s)·supp
        contr ← contr + ρ·s·supp / (1 + Σ supp)

    Both lines use supp from before the shock.
    """
    return 1 - kappa * strength, rho * strength / (1 + support)


def shocked(network: Network, strength: Floats, kappa: float, rho: float) -> Network:
    """The network after a shock of this strength on each belief.

    >>> from scipy.sparse import csr_array
    >>> edge, none = csr_array([[0.0, 1], [0, 0]]), np.full(2, np.nan)
    >>> after = shocked(Network(edge, 0 * edge, none, none), np.array([1.0, 0]), 0.5, 0.5)
    >>> float(after.support[0, 1]), float(after.contradiction[0, 1])
    (0.5, 0.25)
    """
    shares = factors(strength, network.support @ np.ones(network.size), kappa, rho)
    support, injected = (rows_times(network.support, share) for share in shares)
    return replace(network, support=support, contradiction=network.contradiction + injected)


def shock_safely(
    network: Network, strength: Floats, kappa: float, rho: float, settings: Settings
) -> Shock:
    """Halve the strengths, each time from the original weights, until there is a certificate."""
    share, guarded = backtrack(
        network, lambda share: shocked(network, share * strength, kappa, rho), settings
    )
    return Shock(shocked(network, share * strength, kappa, rho), share, guarded)
