"""A *family* is a list of zones as one sparse matrix, with a row for each zone.

A belief's column has +1 if it is on side 0 of the zone, and −1 if it is on side 1.
"""

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Ints, Mask, Matrix, row_of_entries
from kg_rz.core.threshold import Standing

#: Stands for "none" in an array of zones, colours or beliefs.
OUT = -1


def family(shape: tuple[int, int], zone: Ints, belief: Ints, side: Ints | Mask) -> Matrix:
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
    """Make side 0 the side with more confidence mass; in a tie, the most confident member's."""
    lead = zones @ standing.mass
    place = standing.position()[zones.indices]
    is_foremost = place == np.minimum.reduceat(place, zones.indptr[:-1])[row_of_entries(zones)]
    tied = np.abs(lead) <= standing.noise * sizes(zones)
    turned = zones.copy()
    turned.data *= np.repeat(np.where(tied, zones.data[is_foremost], np.sign(lead)), sizes(zones))
    return turned


def first_members(zones: Matrix) -> Ints:
    """The member with the lowest id. No zone may be empty."""
    return np.asarray(zones.indices[zones.indptr[:-1]])


def lexicographic(zones: Matrix) -> Ints:
    """Keys that sort the zones by the ids of their members."""
    first = first_members(zones)
    if len(np.unique(first)) == len(first):
        return first
    words = [row.tobytes() for row in np.split(zones.indices.astype(">u4"), zones.indptr[1:-1])]
    return np.argsort(sorted(range(len(words)), key=words.__getitem__))


def stacked(*families: Matrix) -> Matrix:
    """The zones of all these families, in the form that compiled loops expect."""
    zones = sparse.vstack(families, format="csr")
    parts = zones.data, zones.indices.astype(np.int32), zones.indptr.astype(np.int32)
    return sparse.csr_array(parts, shape=zones.shape).sorted_indices()
