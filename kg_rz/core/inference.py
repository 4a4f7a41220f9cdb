"""Inference inside a zone (paper, "Zone-scoped reasoning").

A positive pair's supports are implications, and a negative pair says "not both". Implications stay
on one side, so chaining forward, and back from what is ruled out, finds all that is entailed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.core.arrays import Ints, Mask, Matrix, keep_entries
from kg_rz.core.network import Network
from kg_rz.core.threshold import restricted

#: Steps of a chain: from a belief to one that it supports, to one that it contradicts, and to
#: one that supports it.
SUPPORTS, CONTRADICTS, SUPPORTED_BY = range(3)


@dataclass(frozen=True)
class Reach:
    """What follows from some premises, with a shortest chain for each conclusion.

    The search runs on 2n *states* for n beliefs: state v is "v holds", and state n + v is "v
    fails".
    """

    #: The states that are reached, nearest first, without the premises.
    order: Ints
    came_from: Ints

    def chain(self, state: int) -> list[int]:
        states = [state]
        while self.came_from[states[-1]] >= 0:
            states.append(int(self.came_from[states[-1]]))
        return states[::-1]


class Theory:
    """The edges among `members`, read as logic. `signed` is the majority-sign projection."""

    def __init__(self, network: Network, signed: Matrix, members: Mask) -> None:
        self.signed, self.size = restricted(signed, members), network.size
        self.agrees = keep_entries(self.signed, self.signed.data > 0).sign()
        self.excludes = -keep_entries(self.signed, self.signed.data < 0).sign()
        self.implies = self.agrees.multiply(network.support).sign().tocsr()

    def entailed(self, premises: Ints) -> Reach:
        """What the premises entail, by modus ponens, "not both", and modus tollens."""
        return _reach(self._entailing, premises)

    def coherent(self, premises: Ints) -> Reach:
        """What is plausible: the premises' whole side holds, and the other side fails.

        This follows every edge in both directions.
        """
        return _reach(self._cover, premises)

    @cached_property
    def _entailing(self) -> Matrix:
        blocks: list[list[Matrix | None]] = [
            [self.implies, self.excludes],
            [None, self.implies.T.tocsr()],
        ]
        return sparse.block_array(blocks, format="csr")

    @cached_property
    def _cover(self) -> Matrix:
        blocks = [[self.agrees, self.excludes], [self.excludes, self.agrees]]
        return sparse.block_array(blocks, format="csr")

    def step(self, one: int, other: int) -> int:
        """The kind of the step between two states."""
        one, other = one % self.size, other % self.size
        if self.signed[one, other] < 0:
            return CONTRADICTS
        return SUPPORTS if self.implies[one, other] else SUPPORTED_BY

    def unbalanced_cycle(self) -> list[int]:
        """A cycle with an odd number of negative edges, or an empty list if there is none."""
        _, piece = csgraph.connected_components(self._cover, directed=False)
        torn = np.flatnonzero(piece[: self.size] == piece[self.size :])
        if not len(torn):
            return []
        # The shortest chain from "it holds" to "it fails" goes out to a cycle, round it, and back.
        walk = [s % self.size for s in self.coherent(torn[:1]).chain(int(torn[0]) + self.size)]
        seen: dict[int, int] = {}
        for place, belief in enumerate(walk):
            if seen.setdefault(belief, place) != place:
                return walk[seen[belief] : place]
        raise AssertionError("the walk ends where it starts")


def _reach(steps: Matrix, premises: Ints) -> Reach:
    size = steps.shape[0]
    # One further state leads to all premises, so that one search starts from them all.
    target = np.concatenate([steps.indices, np.sort(premises).astype(steps.indices.dtype)])
    starts = np.append(steps.indptr, len(target)).astype(target.dtype)
    graph = sparse.csr_array((np.ones(len(target)), target, starts), shape=(size + 1, size + 1))
    order, came_from = csgraph.breadth_first_order(graph, size)
    came_from[came_from == size] = -1
    return Reach(order[1 + len(premises) :], came_from)
