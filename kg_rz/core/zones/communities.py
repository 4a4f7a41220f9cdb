"""The Louvain method of Blondel, Guillaume, Lambiotte and Lefebvre (2008), with no randomness.

Each node in turn moves to the neighbouring community that raises modularity most. When that gains
little more, each community becomes one node, and the same is done again.

It is written here since a library has to install with no compiler on every Python that kg-rz runs
on, and give the same communities on each. A test holds it to scikit-network's results, for which it
computes in single precision.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kg_rz.core.arrays import Ints, Matrix, compiled

_Singles = NDArray[np.float32]
_LEAST_GAIN = 1e-3


def louvain(weights: Matrix) -> Ints:
    """The community of each node of an undirected graph. The largest has the number 0.

    >>> pairs = sparse.csr_array(np.kron(np.eye(2), 1 - np.eye(2)))
    >>> louvain(pairs)
    array([0, 0, 1, 1])
    """
    community: Ints = np.arange(weights.shape[0])
    if not weights.nnz:
        return community
    graph = sparse.csr_array(weights / weights.data.max())
    degree = graph @ np.ones(graph.shape[0])
    graph, degree = graph / graph.data.sum(), degree / degree.sum()
    while True:
        singles = (own.astype(np.float32) for own in (graph.data, graph.diagonal(), degree))
        moved, gain = _move(graph.indptr, graph.indices, *singles)
        _, moved = np.unique(moved, return_inverse=True)
        community, size = moved[community], len(moved)
        if gain <= _LEAST_GAIN or not moved.any():
            return np.argsort(np.argsort(-np.bincount(community), kind="stable"))[community]
        joining = sparse.csr_array((np.ones(size), (np.arange(size), moved)))
        graph, degree = joining.T.tocsr() @ (graph @ joining), joining.T @ degree


@compiled
def _move(
    indptr: Ints, neighbour: Ints, weight: _Singles, loop: _Singles, degree: _Singles
) -> tuple[Ints, float]:
    """Each node's community after local moves, and the gain. The weights add up to 1."""
    size, two, zero = len(degree), np.float32(2), np.float32(0)
    community, mass = np.arange(size), degree.copy()
    # The weight from the current node to each community, and the communities that it touches.
    tie, touched = np.zeros(size, np.float32), np.empty(size, np.int64)
    seen_by, total = np.zeros(size, np.bool_), zero
    while True:
        gained = zero
        for node in range(size):
            own, count = community[node], 0
            for entry in range(indptr[node], indptr[node + 1]):
                other = community[neighbour[entry]]
                tie[other] += weight[entry]
                if other != own and not seen_by[other]:
                    seen_by[other], touched[count] = True, other
                    count += 1
            expected = degree[node] * (mass[own] - degree[node])
            loss = two * (tie[own] - loop[node]) - expected - expected
            best, most = own, zero
            for other in touched[:count]:
                expected = degree[node] * mass[other]
                gain = two * tie[other] - expected - expected - loss
                if gain > most or (gain == most and best != own and other < best):
                    best, most = other, gain
                tie[other], seen_by[other] = zero, False
            tie[own] = zero
            if best != own:
                community[node], gained = best, gained + most
                mass[own] -= degree[node]
                mass[best] += degree[node]
        total += gained
        if gained <= np.float32(_LEAST_GAIN):
            return community, float(total)
