"""Zone ids that last from run to run."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Ints, Matrix, compiled
from kg_rz.core.zones import shared, sizes


@dataclass(frozen=True)
class Past:
    """The atlas of the run before, on today's numbering of beliefs, and the first unused id."""

    zones: Matrix
    ids: Ints
    next_id: int

    @classmethod
    def none(cls, beliefs: int) -> Self:
        """The past of a first run."""
        return cls(sparse.csr_array((0, beliefs), dtype=float), np.zeros(0, dtype=np.int64), 1)


def inherit_ids(zones: Matrix, past: Past) -> tuple[Ints, int]:
    """Each zone's id, and the next unused one.

    A zone can take over the id of an earlier one if they share at least half of the smaller of
    the two. The closest pairs by Jaccard overlap go first. An id that ends is never used again.
    """
    zone, earlier, common = shared(zones, past.zones)
    size, earlier_size = sizes(zones)[zone], sizes(past.zones)[earlier]
    order = np.lexsort((past.ids[earlier], zone, -common / (size + earlier_size - common)))
    order = order[(2 * common >= np.minimum(size, earlier_size))[order]]
    ids = np.zeros(zones.shape[0], dtype=np.int64)
    new = np.ones(zones.shape[0], dtype=bool)
    if len(order):
        ancestor = _pair_off(zone[order], earlier[order], len(ids), len(past.ids))
        new = ancestor < 0
        ids[~new] = past.ids[ancestor[~new]]
    ids[new] = past.next_id + np.arange(new.sum())
    return ids, past.next_id + int(new.sum())


@compiled
def _pair_off(left: Ints, right: Ints, lefts: int, rights: int) -> Ints:
    partner, taken = np.full(lefts, -1), np.zeros(rights, dtype=np.bool_)
    for pair in range(len(left)):
        if partner[left[pair]] < 0 and not taken[right[pair]]:
            partner[left[pair]], taken[right[pair]] = right[pair], True
    return partner
