"""Selects the *confident* beliefs, which are at or above θ, and builds their signed graph.

This is the paper's "Signed view and θ-thresholding". Values are compared with a tolerance, so that
rounding noise decides neither membership nor order.
"""

from dataclasses import dataclass

import numpy as np

from kg_rz.common.constants import WEIGHT_NOISE
from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, keep_entries, row_of_entries
from kg_rz.core.network import Network


@dataclass(frozen=True)
class Standing:
    """The confident beliefs, with their signed graph and order. Zones and acceptance use it."""

    confidence: Floats
    theta: float
    noise: float
    confident: Mask
    #: The majority-sign projection on the confident beliefs: symmetric, sign·(w⁺ + w⁻).
    signed: Matrix
    #: 0 for the most confident beliefs. Those that tie share a level.
    level: Ints
    #: The confident beliefs by level, then by falling weighted degree, then by id.
    order: Ints
    #: What a belief adds to its side of a zone: its confidence, or 0 if it follows another belief.
    mass: Floats

    def position(self) -> Ints:
        """Each belief's place in `order`. Those below θ come after all others."""
        position = np.full(len(self.level), len(self.level), dtype=np.int64)
        position[self.order] = np.arange(len(self.order))
        return position


def stand(network: Network, confidence: Floats, noise: float, settings: Settings) -> Standing:
    """Apply θ, build the projection on the confident beliefs, and sort them."""
    confidence = network.followed(confidence)
    theta = threshold(confidence, settings)
    confident = confidence >= theta - noise
    signed = projection(network, confident)
    level = levels(confidence, noise)
    degree = abs(signed).sum(axis=1)
    order = np.lexsort((levels(np.log1p(degree), WEIGHT_NOISE), level))
    numbers = np.arange(network.size)
    mass = confidence * (network.followed(numbers) == numbers)
    order = order[confident[order]]
    return Standing(confidence, theta, noise, confident, signed, level, order, mass)


def threshold(confidence: Floats, settings: Settings) -> float:
    """θ as a number.

    >>> threshold(np.array([0.0, 0.4, 0.8]), Settings(theta="q0.5"))
    0.4
    """
    if not isinstance(settings.theta, str):
        return settings.theta
    if settings.theta == "neutral" or not len(confidence):
        return round(settings.neutral, 12)
    return float(np.quantile(confidence, float(settings.theta[1:])))


def levels(values: Floats, noise: float) -> Ints:
    """Dense ranks from the largest value down, where values within `noise` share a rank.

    >>> levels(np.array([0.3, 0.5, 0.1 + 0.2]), noise=1e-9)
    array([1, 0, 1])
    """
    order = np.argsort(-values)
    ranks = np.zeros(len(values), dtype=np.int64)
    ranks[order[1:]] = np.cumsum(-np.diff(values[order]) > noise)
    return ranks


def projection(network: Network, members: Mask | None = None) -> Matrix:
    """The majority-sign projection: an undirected graph with one signed edge for each joined pair.

    w⁺ and w⁻ sum a pair's supports and contradictions in both directions. Its entry is w⁺ + w⁻,
    negated if w⁻ is the larger; a tie is positive. Self-loops, and beliefs outside `members`, are
    left out.
    """

    def both_ways(directed: Matrix) -> Matrix:
        rows, columns = row_of_entries(directed), directed.indices
        keep = rows != columns
        if members is not None:
            keep &= members[rows] & members[columns]
        directed = keep_entries(directed, keep)
        pairs: Matrix = (directed + directed.T).tocsr()
        return pairs

    support, against = both_ways(network.support), both_ways(network.contradiction)
    # Pack w⁺ (real) and w⁻ (imaginary) into one matrix, only for the pairs with a contradiction.
    mixed = (support.multiply(against.sign()) + 1j * against).tocsr()
    lost = keep_entries(mixed, outweighs(mixed.data.imag, mixed.data.real))
    lost.data = 2 * (lost.data.real + lost.data.imag)
    signed: Matrix = support + against - lost
    return signed


def outweighs(weight: Floats, other: Floats) -> Mask:
    """Whether one sum of weights is larger than another by more than rounding."""
    return weight > other * (1 + WEIGHT_NOISE)


def restricted(matrix: Matrix, members: Mask) -> Matrix:
    """The edges that have both ends among `members`, on the same numbering."""
    return keep_entries(matrix, members[row_of_entries(matrix)] & members[matrix.indices])
