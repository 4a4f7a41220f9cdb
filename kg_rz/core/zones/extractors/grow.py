"""The `grow` extractor: add beliefs from most to least confident, as long as balance holds."""

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Matrix, compiled
from kg_rz.core.zones.components import Components
from kg_rz.core.zones.family import OUT, from_components


def extract(components: Components, settings: Settings) -> Matrix:
    return from_components(*grow(components.signed, np.arange(components.size)))


def grow(signed: Matrix, order: Ints) -> tuple[Ints, Ints]:
    """Add the beliefs of `order` one by one, skipping any that would close an unbalanced cycle.

    Returns each belief's component (named by one of its members, or OUT if it was skipped) and its
    colour, 0 or 1. Positive edges join equal colours and negative edges different ones, which is
    Harary's test of balance. Components only ever merge, so no skipped belief would fit later on.

    >>> from scipy.sparse import csr_array
    >>> triangle = csr_array([[0.0, 1, -1], [1, 0, 1], [-1, 1, 0]])
    >>> component, colour = grow(triangle, np.array([2, 0, 1]))
    >>> (component != OUT).tolist(), bool(colour[0] != colour[2])
    ([True, False, True], True)
    """
    return _grow(signed.indptr, signed.indices, signed.data, order)


@compiled
def _grow(indptr: Ints, neighbour: Ints, weight: Floats, order: Ints) -> tuple[Ints, Ints]:
    """Union-find with parity: `flip[v]` says whether v's colour differs from its parent's."""
    count = len(indptr) - 1
    parent, size = np.full(count, OUT), np.ones(count, dtype=np.int64)
    flip = np.zeros(count, dtype=np.int8)
    asked_by, demand = np.full(count, OUT), np.zeros(count, dtype=np.int8)
    touched = np.empty(count, dtype=np.int64)

    for belief in order:
        # Each edge demands a colour, relative to the root of the neighbour's component. The belief
        # fits only if all edges into one component demand the same.
        roots, fits = 0, True
        for entry in range(indptr[belief], indptr[belief + 1]):
            if parent[neighbour[entry]] == OUT:
                continue
            root, colour = _find(parent, flip, neighbour[entry])
            colour ^= int(weight[entry] < 0)
            if asked_by[root] != belief:
                asked_by[root], demand[root], touched[roots] = belief, colour, root
                roots += 1
            elif demand[root] != colour:
                fits = False
                break
        if not fits:
            continue
        parent[belief], demand[belief] = belief, 0
        head = belief
        for root in touched[:roots]:
            small, large = (head, root) if size[head] <= size[root] else (root, head)
            parent[small], flip[small] = large, demand[small] ^ demand[large]
            size[large] += size[small]
            head = large

    component, colours = np.full(count, OUT), np.zeros(count, dtype=np.int8)
    for belief in order:
        if parent[belief] != OUT:
            component[belief], colours[belief] = _find(parent, flip, belief)
    return component, colours


@compiled
def _find(parent: Ints, flip: Ints, belief: int) -> tuple[int, int]:
    """A belief's root, and its colour relative to that. Union by size keeps the path short."""
    colour = 0
    while parent[belief] != belief:
        colour ^= flip[belief]
        belief = parent[belief]
    return belief, colour
