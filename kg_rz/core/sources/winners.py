"""Picks the best value of each item, whether or not it is confident enough to be accepted."""

import numpy as np

from kg_rz.core.arrays import Ints, Mask, Matrix, compiled, row_of_entries


def winners(order: Ints, excluding: Matrix) -> Mask:
    """Go through the beliefs in `order`, and take each that no belief taken before excludes.

    Here the first value excludes the second. The third would only have lost to the second, as the
    value for a later period does:

    >>> from scipy.sparse import csr_array
    >>> winners(np.array([0, 1, 2]), csr_array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]))
    array([ True, False,  True])
    """
    return _greedy(order, excluding.indptr, excluding.indices)


def runners_up(order: Ints, rivals: Matrix) -> Ints:
    """For each belief, its rival that comes first in `order`; or -1 if it has none there."""
    position = np.full(rivals.shape[0], len(order))
    position[order] = np.arange(len(order))
    best = np.full(rivals.shape[0], len(order))
    np.minimum.at(best, row_of_entries(rivals), position[rivals.indices])
    return np.asarray(np.append(order, -1)[best])


@compiled
def _greedy(order: Ints, indptr: Ints, excluded: Ints) -> Mask:
    taken = np.zeros(len(indptr) - 1, dtype=np.bool_)
    barred = np.zeros(len(indptr) - 1, dtype=np.bool_)
    for belief in order:
        if not barred[belief]:
            taken[belief] = True
            barred[excluded[indptr[belief] : indptr[belief + 1]]] = True
    return taken
