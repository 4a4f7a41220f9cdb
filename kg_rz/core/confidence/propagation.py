"""Confidence as the fixed point of a damped, clipped update (paper, "Confidence propagation")."""

import math
from dataclasses import dataclass

import numpy as np

from kg_rz.common.errors import ConvergenceError
from kg_rz.common.fronts import option
from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Matrix
from kg_rz.core.confidence.certificate import Certificate, certify
from kg_rz.core.network import Network

# Confidence is refined until it moves by no more than REFINED, and given to DECIMALS places.
# Two values within NOISE of each other then count as equal.
REFINED = 1e-12
DECIMALS = 10
NOISE = 1e-9


@dataclass(frozen=True)
class Propagation:
    """The confidence of each belief, and how the iteration converged.

    `steps` is the number that it took to reach the tolerance. The iteration goes on from there
    towards REFINED, and `residual` is the largest move in its last step.
    """

    confidence: Floats
    steps: int
    residual: float
    certificate: Certificate | None

    @property
    def noise(self) -> float:
        """The gap below which two confidences cannot be told apart."""
        return max(NOISE, 10 * self.residual)


def normalized(weights: Matrix) -> Matrix:
    """Â: each row divided by max(1, its sum).

    >>> from scipy.sparse import csr_array
    >>> normalized(csr_array([[3.0, 1.0], [0.5, 0.0]])).toarray()
    array([[0.75, 0.25],
           [0.5 , 0.  ]])
    """
    scaled = weights.copy()
    scaled.data /= np.repeat(np.maximum(1, weights.sum(axis=1)), np.diff(weights.indptr))
    return scaled


def influence(network: Network, eta: float) -> Matrix:
    """M = Â⁺ − η·Â⁻. Credibility has no part in it."""
    return normalized(network.support) - eta * normalized(network.contradiction)


def incoming(matrix: Matrix, settings: Settings) -> Matrix:
    """The matrix whose row v has the weights with which v takes confidence from the others.

    That is Mᵀ, or M itself in the paper's flow.
    """
    return matrix.T.tocsr() if settings.flow == "along" else matrix


def top_credibility(network: Network) -> float:
    """max Ψ, which all credibilities are divided by. It is 1 if none is above 0."""
    return float(np.nanmax(network.credibility, initial=0)) or 1.0


def prior(network: Network, settings: Settings) -> Floats:
    """b = λ·Ψ/max Ψ + (1 − λ)·b₀, with b₀ where Ψ is unstated; or the row sums of Â⁺."""
    if settings.prior == "structure":
        return np.minimum(1.0, network.support.sum(axis=1))
    stated, top = ~np.isnan(network.credibility), top_credibility(network)
    share = settings.credibility_weight
    mixed = share * network.credibility / top + (1 - share) * settings.baseline
    return np.where(stated, mixed, settings.baseline)


def propagate(network: Network, settings: Settings, earlier: Floats | None = None) -> Propagation:
    """Iterate x ← clip((1 − α)·b + α·Mᵀ·x) from x = b, with M for Mᵀ under the paper's flow.

    Where the solution is proved unique, it starts from the `earlier` confidences that are not NaN.
    """
    matrix = influence(network, settings.eta)
    certificate = certify(matrix, settings.alpha, settings.eta)
    reads = incoming(matrix, settings)
    start = prior(network, settings)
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
