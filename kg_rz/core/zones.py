"""A family of zones as one sparse matrix: a row for each zone, and ±1 for each member's side."""

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Ints, Matrix, row_of_entries
from kg_rz.core.standing import Standing


def family(shape: tuple[int, int], zone: Ints, belief: Ints, side: Ints) -> Matrix:
    """The matrix of these memberships: +1 on side 0, and −1 on side 1."""
    entries = (1.0 - 2.0 * side), (zone.astype(np.int32), belief.astype(np.int32))
    return sparse.coo_array(entries, shape=shape).tocsr()


def from_components(component: Ints, colour: Ints) -> Matrix:
    """The family of disjoint zones that these labels give. A negative label means no zone."""
    members = np.flatnonzero(component >= 0)
    labels, zone = np.unique(component[members], return_inverse=True)
    return family((len(labels), len(component)), zone, members, colour[members])


def sizes(zones: Matrix) -> Ints:
    """The number of members of each zone."""
    return np.diff(zones.indptr)


def sides(zones: Matrix) -> Ints:
    """The side of each membership, in step with `zones.indices`."""
    return (zones.data < 0).astype(np.int8)


def oriented(zones: Matrix, standing: Standing) -> Matrix:
    """Make side 0 the side with more confidence mass; in a tie, that of the foremost member."""
    lead = zones @ standing.confidence
    place = standing.position()[zones.indices]
    is_foremost = place == np.minimum.reduceat(place, zones.indptr[:-1])[row_of_entries(zones)]
    tied = np.abs(lead) <= standing.noise * sizes(zones)
    turned = zones.copy()
    turned.data *= np.repeat(np.where(tied, zones.data[is_foremost], np.sign(lead)), sizes(zones))
    return turned


def shared(zones: Matrix, others: Matrix) -> tuple[Ints, Ints, Ints]:
    """The pairs of zones that have members in common, and how many. No other pair is visited."""
    common = (abs(zones) @ abs(others).T).tocoo()
    return common.row, common.col, common.data.astype(np.int64)
