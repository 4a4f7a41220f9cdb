"""The `peel` extractor: the paper's Algorithm 1, EXTRACT-ZONES.

Two-colour a component. At a conflict, remove the least confident belief of the unbalanced cycle,
and go on with the pieces. The paper leaves open which conflict: here it is the first that a
breadth-first search meets, which starts at the most confident belief and takes neighbours in
order of confidence.
"""

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Matrix, compiled
from kg_rz.core.zones.components import Components
from kg_rz.core.zones.family import OUT, from_components

_UNSEEN = -2


def extract(components: Components, settings: Settings) -> Matrix:
    signed = components.signed
    return from_components(*_peel(signed.indptr, signed.indices, signed.data))


@compiled
def _peel(indptr: Ints, neighbour: Ints, weight: Floats) -> tuple[Ints, Ints]:
    """Each belief's zone (or OUT) and colour.

    After a removal, the search resumes from where it had found the removed belief. Starting again
    would repeat the same steps up to there.
    """
    count = len(indptr) - 1
    zone, colour = np.full(count, _UNSEEN, dtype=np.int32), np.zeros(count, dtype=np.int8)
    queue, place = np.empty(count, dtype=np.int32), np.empty(count, dtype=np.int32)
    parent, found_at = np.empty(count, dtype=np.int32), np.empty(count, dtype=np.int64)

    for root in range(count):
        if zone[root] != _UNSEEN:
            continue
        zone[root], colour[root], queue[0], place[root] = root, 0, root, 0
        head, end, entry = 0, 1, np.int64(indptr[root])
        while head < end:
            here = queue[head]
            if entry == indptr[here + 1]:
                head += 1
                entry = np.int64(indptr[queue[min(head, end - 1)]])
                continue
            other, wanted = neighbour[entry], colour[here] ^ (weight[entry] < 0)
            entry += 1
            if zone[other] == _UNSEEN:
                zone[other], colour[other] = root, wanted
                queue[end], place[other], parent[other], found_at[other] = other, end, here, entry
                end += 1
            elif zone[other] != OUT and colour[other] != wanted:
                # The root is the most confident belief, so it is never the one to remove.
                last = _last_on_cycle(here, other, parent, place)
                zone[queue[place[last] : end]] = _UNSEEN
                zone[last] = OUT
                head, end, entry = place[parent[last]], place[last], found_at[last]
    return zone, colour


@compiled
def _last_on_cycle(one: int, other: int, parent: Ints, place: Ints) -> int:
    """The least confident belief on the path from `one` to `other` in the search tree."""
    last = max(one, other)
    while one != other:
        if place[one] > place[other]:
            one = parent[one]
        else:
            other = parent[other]
        last = max(last, one, other)
    return last
