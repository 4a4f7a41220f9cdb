"""The connected components of the confident beliefs, which are an extractor's only input."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.core.arrays import Ints, Mask, Matrix, compiled, scrambled
from kg_rz.core.threshold import Standing


@dataclass(frozen=True)
class Components:
    """The confident beliefs, renumbered component by component and most confident first."""

    #: The number that each has in the whole graph.
    beliefs: Ints
    #: Where each component starts, and where the last one ends.
    starts: Ints
    #: The projection on this numbering, with sorted rows.
    signed: Matrix

    @classmethod
    def of(cls, standing: Standing) -> Self:
        # The projection is symmetric, and strong components are found without a transpose.
        _, label = csgraph.connected_components(standing.signed, connection="strong")
        beliefs = standing.order[np.argsort(label[standing.order], kind="stable")]
        starts = np.flatnonzero(np.diff(label[beliefs], prepend=-1, append=-1))
        return cls(
            beliefs,
            starts if len(beliefs) else np.zeros(1, int),
            renumbered(standing.signed, beliefs),
        )

    @property
    def size(self) -> int:
        """The number of beliefs."""
        return len(self.beliefs)

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    @cached_property
    def label(self) -> Ints:
        """The component of each belief."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @cached_property
    def shapes(self) -> NDArray[np.uint64]:
        """A hash of each component. It covers the edges, and the order by confidence and id."""
        weights = np.ascontiguousarray(self.signed.data).view(np.uint64)
        graph = self.signed.indptr, self.signed.indices, weights
        return _shapes(self.starts, graph, self.by_id)

    @cached_property
    def by_id(self) -> Ints:
        """The beliefs component by component, in the order of their ids."""
        return np.lexsort((self.beliefs, self.label))

    def only(self, chosen: Mask) -> "Components":
        """The components that `chosen` marks, renumbered."""
        if chosen.all():
            return self
        kept = np.flatnonzero(chosen[self.label])
        starts = np.concatenate([[0], np.cumsum(self.sizes[chosen])])
        return Components(self.beliefs[kept], starts, renumbered(self.signed, kept))


def renumbered(symmetric: Matrix, beliefs: Ints) -> Matrix:
    """The submatrix on `beliefs`, numbered in their order. They must make up whole components."""
    number = np.zeros(symmetric.shape[0], dtype=np.int32)
    number[beliefs] = np.arange(len(beliefs))
    rows = symmetric[beliefs]
    parts = rows.data, number[rows.indices], rows.indptr.astype(np.int32)
    # Transposing sorts the rows, in linear time.
    return sparse.csc_array(parts, shape=(len(beliefs), len(beliefs))).tocsr()


@compiled
def _shapes(
    starts: Ints, graph: tuple[Ints, Ints, NDArray[np.uint64]], by_id: Ints
) -> NDArray[np.uint64]:
    indptr, neighbour, weight = graph
    shapes = np.zeros(len(starts) - 1, dtype=np.uint64)
    for component in range(len(shapes)):
        first = starts[component]
        for belief in range(first, starts[component + 1]):
            shapes[component] = scrambled(shapes[component] + np.uint64(by_id[belief] - first))
            for entry in range(indptr[belief], indptr[belief + 1]):
                pair = np.uint64(((belief - first) << 32) + neighbour[entry] - first)
                shapes[component] += scrambled(scrambled(pair) ^ weight[entry])
    return shapes
