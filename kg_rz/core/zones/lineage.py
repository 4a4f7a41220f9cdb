"""Zone ids that last from run to run."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Ints, Matrix, compiled
from kg_rz.core.zones.family import sizes
from kg_rz.core.zones.overlap import nearest


@dataclass(frozen=True)
class Past:
    """The previous run's atlas, on this run's numbering of beliefs, and the first unused id."""

    zones: Matrix
    ids: Ints
    fingerprints: Ints
    next_id: int
    #: Whether hysteresis applies. It does not once the settings have changed.
    steady: bool

    @classmethod
    def none(cls, beliefs: int) -> Self:
        """The past of a first run."""
        nothing = np.zeros(0, dtype=np.int64)
        return cls(sparse.csr_array((0, beliefs), dtype=float), nothing, nothing, 1, steady=False)


def inherit_ids(zones: Matrix, past: Past) -> tuple[Ints, int]:
    """Each zone's id, and the next unused one.

    A zone can take over the id of an earlier one if either is the other's nearest, and they share
    at least half of the smaller of the two. The closest pairs by Jaccard overlap go first. An id
    that ends is never used again.
    """
    forth, back = nearest(zones, past.zones), nearest(past.zones, zones)
    zone = np.concatenate([np.arange(zones.shape[0]), back.other])
    earlier = np.concatenate([forth.other, np.arange(len(past.ids))])
    jaccard = np.concatenate([forth.jaccard, back.jaccard])
    zone, earlier, jaccard = zone[jaccard > 0], earlier[jaccard > 0], jaccard[jaccard > 0]
    size, earlier_size = sizes(zones)[zone], sizes(past.zones)[earlier]
    common = np.rint(jaccard * (size + earlier_size) / (1 + jaccard))
    order = np.lexsort((past.ids[earlier], zone, -jaccard))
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
    """Match greedily, in the order given. Returns the partner of each left number, or -1."""
    partner, taken = np.full(lefts, -1), np.zeros(rights, dtype=np.bool_)
    for pair in range(len(left)):
        if partner[left[pair]] < 0 and not taken[right[pair]]:
            partner[left[pair]], taken[right[pair]] = right[pair], True
    return partner
