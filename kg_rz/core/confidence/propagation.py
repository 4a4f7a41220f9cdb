"""The outcome of propagation, and the matrices that it runs on. `semantics/` has the rules."""

from dataclasses import dataclass

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Matrix
from kg_rz.core.confidence.certificate import Certificate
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
    #: The least and the greatest confidence that any solution can give each belief, if such bounds
    #: were computed and did not meet.
    bounds: tuple[Floats, Floats] | None = None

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
