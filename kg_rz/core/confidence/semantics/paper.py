"""The paper's damped, clipped update ("Confidence propagation").

    x = clip((1 − α)·b + α·Mᵀ·x)        M = Â⁺ − η·Â⁻

Under the paper's flow, M stands in the place of Mᵀ.
"""

import math

import numpy as np

from kg_rz.common.errors import ConvergenceError
from kg_rz.common.fronts import option
from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Matrix
from kg_rz.core.confidence.certificate import Certificate, certify
from kg_rz.core.confidence.propagation import (
    DECIMALS,
    NOISE,
    REFINED,
    Propagation,
    incoming,
    influence,
    normalized,
)
from kg_rz.core.confidence.semantics.base import Expansion, Semantics
from kg_rz.core.network import Network


class Paper(Semantics):
    is_relative = True

    def propagate(self, network: Network, earlier: Floats | None = None) -> Propagation:
        """Iterate from x = b or, where the solution is proved unique, from the `earlier` one."""
        settings = self.settings
        matrix = influence(network, settings.eta)
        certificate = certify(matrix, settings.alpha, settings.eta)
        reads = incoming(matrix, settings)
        start = self.prior(network)
        own = (1 - settings.alpha) * start
        fixed = np.flatnonzero(~np.isnan(network.authority))

        confidence = start.copy()
        if certificate and earlier is not None:
            confidence = np.where(np.isnan(earlier), start, earlier)
        confidence[fixed] = network.authority[fixed]
        settled_at, residual = 0, math.inf
        for step in range(1, settings.max_steps + 1):
            following = np.clip(own + settings.alpha * (reads @ confidence), 0, 1)
            following[fixed] = confidence[fixed]
            residual = float(np.abs(following - confidence).max(initial=0))
            confidence = following
            if not settled_at and residual <= settings.tolerance:
                settled_at = step
            # Stopping at the tolerance would leave errors large enough to decide ties.
            if settled_at and residual <= REFINED:
                break
        if residual > settings.tolerance:
            raise ConvergenceError(_no_convergence(network.size, settings, residual, certificate))
        return Propagation(confidence.round(DECIMALS), settled_at, residual, certificate)

    def certify(self, network: Network, most: float = 1.0) -> Certificate | None:
        alpha, eta = self.settings.alpha, self.settings.eta
        return certify(influence(network, eta), alpha, eta, most)

    def expand(self, network: Network, confidence: Floats) -> Expansion:
        settings = self.settings
        reads = settings.alpha * incoming(influence(network, settings.eta), settings)
        own = (1 - settings.alpha) * self.prior(network)
        is_within = np.abs(own + reads @ confidence - 0.5) <= 0.5 + NOISE
        free = np.isnan(network.authority) & is_within
        return Expansion(own, reads, free, reads, np.full(network.size, 1 - settings.alpha))

    def counted(self, weights: Matrix) -> Matrix:
        return self.settings.alpha * normalized(weights)

    def on_balance(self, network: Network, confidence: Floats, net: Floats) -> Floats:
        """The update with objections at their full weight, and with no clipping."""
        return (1 - self.settings.alpha) * self.prior(network) + net


def _no_convergence(
    size: int, settings: Settings, residual: float, certificate: Certificate | None
) -> str:
    """Name settings under which α·(1 + η) < 1 proves convergence, with enough steps for it."""
    alpha, eta = settings.alpha, settings.eta
    options: dict[str, float] = {}
    if alpha * (1 + eta) >= 1:
        alpha = float(f"{0.9 / (1 + eta):.2g}")
        options["alpha"] = alpha
    # The first move is at most `size` in the norm that contracts.
    steps = math.ceil(math.log(settings.tolerance / size) / math.log(alpha * (1 + eta))) + 1
    if steps > settings.max_steps:
        options["max_steps"] = steps
    if not options:  # only rounding is left to blame
        options["tolerance"] = REFINED
    proof = "It has one solution, but nears it slowly" if certificate else "It may never settle"
    return (
        f"Confidence still moves by {residual:.2g} after {settings.max_steps:,} steps with "
        f"{option(alpha=settings.alpha)} and {option(eta=eta)}. {proof}. Nothing was written. "
        f"It does converge with {option(**options)}."
    )
