"""Proves that confidence has a unique solution, by showing that the update is a contraction.

A *certificate* is a bound on the influence matrix M that, times α, gives a factor below 1. Clipping
never widens the gap between two values, so any norm will do. The paper's test, α·‖M‖₂ < 1
("Contraction and fixed point"), is sufficient but not necessary, and most real graphs fail it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.sparse import csgraph, linalg

from kg_rz.core.arrays import Matrix, keep_entries, row_of_entries

# A factor must stay this far below 1, so that rounding proves nothing.
_MARGIN = 1e-7
_DENSE_UP_TO = 100
_POWER_STEPS = 200


@dataclass(frozen=True)
class Certificate:
    """What proves that there is one solution; for a contraction, with its factor."""

    name: str
    factor: float | None


def certify(influence: Matrix, alpha: float, eta: float, most: float = 1.0) -> Certificate | None:
    """Try the bounds, cheapest first, and return the first with a factor below 1, or else None.

    The factor must not exceed `most` either. Each bound holds for both M and Mᵀ, so for both flows.

    >>> from scipy.sparse import csr_array
    >>> certify(csr_array([[0.0, 1.0], [-0.5, 0.0]]), alpha=0.5, eta=0.5)
    Certificate(name='row sums', factor=0.75)
    """
    for name, bound in chain([("row sums", 1 + eta)], _bounds(influence)):
        if (factor := alpha * bound) < min(1 - _MARGIN, most + _MARGIN):
            return Certificate(name, round(factor, 12))
    return None


def holds_on_every_graph(alpha: float, eta: float) -> bool:
    """Whether α·(1 + η) < 1, so that no change of a graph can cost it its certificate."""
    return alpha * (1 + eta) < 1 - _MARGIN


def least_factor(influence: Matrix, alpha: float) -> float:
    """The factor of the tightest bound."""
    return alpha * min(bound for _, bound in _bounds(influence))


def _bounds(influence: Matrix) -> Iterator[tuple[str, float]]:
    size = abs(influence)
    yield "row sums", float(size.sum(axis=1).max(initial=0))
    yield "column sums", float(size.sum(axis=0).max(initial=0))
    yield "spectral norm", spectral_norm(influence)
    yield "spectral radius", radius_bound(size)


def spectral_norm(matrix: Matrix) -> float:
    """‖M‖₂, or infinity if Lanczos iteration does not find it."""
    size = matrix.shape[0]
    if not matrix.count_nonzero():
        return 0.0
    if size <= _DENSE_UP_TO:
        return float(np.linalg.norm(matrix.toarray(), 2))
    start = np.random.default_rng(0).uniform(0.5, 1.5, size)
    try:
        values = linalg.svds(
            matrix, k=1, v0=start, tol=1e-5, maxiter=100, return_singular_vectors=False
        )
    except linalg.ArpackError:
        return np.inf
    return float(values[0])


def radius_bound(matrix: Matrix) -> float:
    """An upper bound on the spectral radius of a matrix with no negative entry.

    Only edges on cycles count, so an acyclic graph gives 0. For any positive v the radius is at
    most max (A·v)/v (Collatz and Wielandt), and power iteration makes that tight.
    """
    _, component = csgraph.connected_components(matrix, connection="strong")
    cyclic = keep_entries(matrix, component[row_of_entries(matrix)] == component[matrix.indices])
    vector, bound = np.ones(matrix.shape[0]), np.inf
    for _step in range(_POWER_STEPS):
        image = cyclic @ vector
        bound = min(bound, float((image / vector).max(initial=0)))
        # Adding v keeps it positive, and keeps a periodic graph from oscillating.
        vector = vector + image
        vector = np.maximum(vector / vector.max(initial=1), 1e-200)
    return bound
