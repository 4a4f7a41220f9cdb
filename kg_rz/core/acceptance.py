"""Decides which beliefs are accepted, so that no two accepted ones contradict each other.

Zones alone do not ensure that: a balanced zone can hold a claim and its denial, on opposite sides.
"""

import numpy as np

from kg_rz.common.constants import STATUSES
from kg_rz.core.arrays import Ints, Mask, Matrix, compiled, keep_entries, row_of_entries
from kg_rz.core.network import Network
from kg_rz.core.objections import Scales
from kg_rz.core.threshold import Standing, outweighs

SUPPORTED, ASSUMED, CONTESTED, DEFEATED, DOUBTFUL = range(len(STATUSES))


def judge(network: Network, standing: Standing, scales: Scales, neutral: float) -> Ints:
    """Each belief's status, as an index into STATUSES.

    A belief is accepted when it is at or above θ, does not on balance contradict itself, is not
    outweighed by its objections, and has no accepted rival of higher confidence. Rivals that tie
    both stay out. So do the leading values of an item that tie, and they are contested even if
    sharing the lead keeps them below θ.
    """
    rivals = keep_entries(standing.signed, standing.signed.data < 0)
    self_defeating = outweighs(network.contradiction.diagonal(), network.support.diagonal())
    fallen = self_defeating | scales.is_outweighed
    status = _settle(rivals.indptr, rivals.indices, standing.order, standing.level, fallen)
    is_draw = scales.is_outweighed & scales.is_even & ~self_defeating
    status[is_draw & standing.confident] = CONTESTED
    status[(status == ASSUMED) & (standing.confidence > neutral + standing.noise)] = SUPPORTED
    if network.parts is not None:  # an argument falls with any of its premises and conclusions
        is_broken = network.parts @ ~is_accepted(status) > 0
        status[is_broken & is_accepted(status) & np.isnan(network.authority)] = DEFEATED
    if values := network.values:
        status[(status == DOUBTFUL) & _tied_for_the_lead(values.rivals, standing)] = CONTESTED
        status[values.is_empty] = DOUBTFUL
    return network.followed(status)


def is_accepted(status: Ints) -> Mask:
    """Supported and assumed beliefs are the accepted ones."""
    return status <= ASSUMED


def _tied_for_the_lead(rivals: Matrix, standing: Standing) -> Mask:
    level = standing.level
    best_rival = np.full(len(level), len(level))
    np.minimum.at(best_rival, row_of_entries(rivals), level[rivals.indices])
    return np.asarray(best_rival == level)


@compiled
def _settle(indptr: Ints, rival: Ints, order: Ints, level: Ints, fallen: Mask) -> Ints:
    status = np.full(len(level), DOUBTFUL, dtype=np.int8)
    defeated = fallen.copy()
    for belief in order:
        if defeated[belief]:
            status[belief] = DEFEATED
            continue
        # All higher levels are settled by now, so `defeated` is final for this level.
        rivals = rival[indptr[belief] : indptr[belief + 1]]
        status[belief] = ASSUMED
        for other in rivals:
            if level[other] == level[belief] and not defeated[other]:
                status[belief] = CONTESTED
        if status[belief] == ASSUMED:
            for other in rivals:
                defeated[other] = True
    return status
