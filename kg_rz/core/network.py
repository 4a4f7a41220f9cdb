"""A belief graph as the matrices A⁺ and A⁻ (paper, "Belief system definition")."""

from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix

_Array = TypeVar("_Array", bound=NDArray[Any])


@dataclass(frozen=True)
class Values:
    """What a network knows of the beliefs that are values of items, such as years of birth."""

    #: For each belief, the one whose confidence and status it takes. That is itself, unless it is
    #: another spelling of that one's value or a coarser value. It then has no edges of its own.
    follows: Ints
    #: 1 between two values of one single-valued item.
    rivals: Matrix
    #: The beliefs that only mark a missing value, and so are never accepted.
    is_empty: Mask


@dataclass(frozen=True)
class Network:
    """A graph as the core sees it: two weight matrices, and two values for each belief.

    `support[u, v]` is the summed weight of the supports u→v, and `contradiction` likewise. A
    credibility or an authority that is not stated is NaN.
    """

    support: Matrix
    contradiction: Matrix
    credibility: Floats
    authority: Floats
    values: Values | None = None
    #: A row for each belief, with an entry for each *anchor* that it has: an entity that it is
    #: about, or a neutral edge. Beliefs that share an anchor can be in one zone. A statement's
    #: subject has the entry 2, and any other anchor 1. None if there are none.
    anchors: "Matrix | None" = None
    #: A row for each belief, with an entry for each premise and conclusion that it consists of, if
    #: it is an argument. None if there are none.
    parts: "Matrix | None" = None

    @property
    def size(self) -> int:
        return len(self.credibility)

    def followed(self, own: _Array) -> _Array:
        """An entry for each belief, where each gets that of the belief which it follows."""
        return own if self.values is None else cast(_Array, own[self.values.follows])


def adjacency(size: int, source: Ints, target: Ints, weight: Floats) -> Matrix:
    """Sum parallel edges into a matrix that is the same to the last bit for any order of edges.

    >>> adjacency(2, np.array([0, 0]), np.array([1, 1]), np.array([0.5, 0.25])).toarray()
    array([[0.  , 0.75],
           [0.  , 0.  ]])
    """
    ends = source.astype(np.int32), target.astype(np.int32)
    matrix = sparse.coo_array((weight, ends), shape=(size, size)).tocsr()
    if matrix.nnz < len(weight) - 1:
        # Three or more floats can give another sum in another order, so fix the order.
        pair = source.astype(np.int64) * size + target
        order = np.lexsort((weight, pair))
        matrix.data = np.add.reduceat(
            weight[order], np.flatnonzero(np.diff(pair[order], prepend=-1))
        )
    matrix.eliminate_zeros()
    return matrix
