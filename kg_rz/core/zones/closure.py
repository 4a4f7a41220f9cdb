"""The paper's optional closure: a zone takes in what its members support."""

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, compiled
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing
from kg_rz.core.zones.family import stacked


def close(zones: Matrix, network: Network, standing: Standing) -> tuple[Matrix, Mask]:
    """Each zone's closure, and whether that is balanced. One that is not is left as it was.

    The closure follows support edges, step after step, to beliefs at or above θ. A support edge
    between two beliefs that on balance contradict each other does not count.
    """
    signed = standing.signed
    implies = sparse.csr_array(network.support.multiply(signed > 0))
    implies.eliminate_zeros()
    indptr, members, signs, balanced = _close(
        (zones.indptr, zones.indices, zones.data),
        (implies.indptr, implies.indices),
        (signed.indptr, signed.indices, signed.data),
    )
    return stacked(sparse.csr_array((signs, members, indptr), shape=zones.shape)), balanced


@compiled
def _close(
    zones: tuple[Ints, Ints, Floats], implies: tuple[Ints, Ints], graph: tuple[Ints, Ints, Floats]
) -> tuple[Ints, Ints, Floats, Mask]:
    bounds, members, signs = zones
    indptr, neighbour, weight = graph
    side, queue = np.zeros(len(indptr) - 1), np.empty(len(indptr) - 1, dtype=np.int64)
    new_bounds, balanced = np.zeros(len(bounds), dtype=np.int64), np.ones(len(bounds) - 1, np.bool_)
    new_members, new_signs = [0][:0], [0.0][:0]
    for zone in range(len(balanced)):
        head, end = 0, bounds[zone + 1] - bounds[zone]
        queue[:end] = members[bounds[zone] : bounds[zone + 1]]
        side[queue[:end]] = signs[bounds[zone] : bounds[zone + 1]]
        while head < end and balanced[zone]:
            here = queue[head]
            head += 1
            for new in implies[1][implies[0][here] : implies[0][here + 1]]:
                if side[new] == 0:
                    side[new], queue[end] = side[here], new
                    end += 1
                    for entry in range(indptr[new], indptr[new + 1]):
                        balanced[zone] &= side[neighbour[entry]] * weight[entry] * side[new] >= 0
        for belief in queue[: end if balanced[zone] else bounds[zone + 1] - bounds[zone]]:
            new_members.append(belief)
            new_signs.append(side[belief])
        new_bounds[zone + 1] = len(new_members)
        side[queue[:end]] = 0
    return new_bounds, np.array(new_members), np.array(new_signs), balanced
