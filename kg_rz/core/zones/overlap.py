"""Jaccard overlap among zones, without comparing every pair.

An inverted index lists each belief's zones by size, so a zone is compared only with those that
share a belief with it. Its beliefs are visited rarest first, as in prefix filtering. A zone that is
first met at a late belief can share only the few that remain, which bounds its overlap. Each list
is therefore read only up to the first zone that is too large to beat the best overlap so far.
"""

from typing import NamedTuple

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, compiled
from kg_rz.core.zones.family import OUT, sizes

#: An overlap that is this close to a threshold has reached it.
ROUNDING = 1e-12

_Rows = tuple[Ints, Ints]
#: For each belief the start and the end of its list, and the lists: zones, from large to small.
_Index = tuple[Ints, Ints, Ints]


class Nearest(NamedTuple):
    """For each zone, the one that it overlaps most (or OUT), and by how much."""

    other: Ints
    jaccard: Floats


def nearest(zones: Matrix, others: "Matrix | None" = None) -> Nearest:
    """Each zone's nearest neighbour among `others`, or among the other zones.

    >>> from scipy.sparse import csr_array
    >>> nearest(csr_array([[1.0, 1, 0, 0], [0, 1, -1, 0], [0, 0, 0, 1]])).jaccard.round(2)
    array([0.33, 0.33, 0.  ])
    """
    among = zones if others is None else others
    if not among.nnz or (others is None and are_disjoint(zones)):
        return Nearest(np.full(zones.shape[0], OUT), np.zeros(zones.shape[0]))
    return Nearest(*_nearest(_rows(zones), _rows(among), _index(among), others is None))


def are_maximal(zones: Matrix) -> Mask:
    """Which zones lie within no other. Of equal ones, the first counts."""
    if are_disjoint(zones):
        return np.ones(zones.shape[0], dtype=bool)
    return _are_maximal(_rows(zones), _index(zones))


def coexisting(zones: Matrix, order: Ints, tau: float) -> Mask:
    """Take the zones in `order`, skipping any that overlaps a taken one by τ or more.

    This is the paper's ATLAS-UPDATE. Returns a mask of the zones that were taken.
    """
    if are_disjoint(zones):
        return np.ones(zones.shape[0], dtype=bool)
    start, _, lists = _index(zones)
    return _coexisting(_rows(zones), (start, start.copy(), lists), order, max(tau - ROUNDING, 0.0))


def are_disjoint(zones: Matrix) -> bool:
    """Whether no belief is in two zones."""
    return bool(np.bincount(zones.indices).max(initial=0) < 2)


def _rows(zones: Matrix) -> _Rows:
    return zones.indptr.astype(np.int64), zones.indices.astype(np.int64)


def _index(zones: Matrix) -> _Index:
    # Lists are read from their end, so among zones of one size the first is met first.
    order = np.argsort(sizes(zones), kind="stable")[::-1]
    columns = zones[order].tocsc()
    bounds = columns.indptr.astype(np.int64)
    return bounds[:-1].copy(), bounds[1:].copy(), order[columns.indices]


@compiled
def _members(rows: _Rows, zone: int) -> Ints:
    return rows[1][rows[0][zone] : rows[0][zone + 1]]


@compiled
def _common(one: Ints, other: Ints) -> int:
    """How many members two sorted lists share."""
    few, many = (one, other) if len(one) < len(other) else (other, one)
    count = 0
    for belief in few:
        at = np.searchsorted(many, belief)
        count += int(at < len(many) and many[at] == belief)
    return count


@compiled
def _closest(
    members: Ints, among: _Rows, index: _Index, best: float, met: Ints, mark: int
) -> tuple[int, float]:
    """The zone that overlaps `members` most, and that overlap; or OUT if none exceeds `best`.

    Zones for which `met` holds `mark` are skipped, and each zone that is compared gets that mark.
    """
    start, end, lists = index
    found = OUT
    rarest_first = members[np.argsort(end[members] - start[members], kind="mergesort")]
    for passed, belief in enumerate(rarest_first):
        left = len(members) - passed  # the most that a zone can share if it was not met yet
        for entry in range(end[belief] - 1, start[belief] - 1, -1):
            other = _members(among, lists[entry])
            if left / (passed + max(len(other), left)) <= best:
                break
            if met[lists[entry]] != mark:
                met[lists[entry]] = mark
                common = _common(members, other)
                jaccard = common / (len(members) + len(other) - common)
                if jaccard > best:
                    found, best = lists[entry], jaccard
    return found, best


@compiled
def _nearest(zones: _Rows, among: _Rows, index: _Index, same: bool) -> tuple[Ints, Floats]:
    count = len(zones[0]) - 1
    other, jaccard, met = np.full(count, OUT), np.zeros(count), np.full(len(among[0]), OUT)
    for zone in range(count):
        if same:
            met[zone] = zone
        other[zone], jaccard[zone] = _closest(_members(zones, zone), among, index, 0.0, met, zone)
    return other, jaccard


@compiled
def _are_maximal(zones: _Rows, index: _Index) -> Mask:
    start, end, lists = index
    maximal = np.ones(len(zones[0]) - 1, dtype=np.bool_)
    for zone in range(len(maximal)):
        members = _members(zones, zone)
        rarest = members[np.argmin(end[members] - start[members])]
        for other in lists[start[rarest] : end[rarest]][::-1]:
            larger = _members(zones, other)
            beats = len(larger) > len(members) or (len(larger) == len(members) and other < zone)
            if beats and _common(members, larger) == len(members):
                maximal[zone] = False
                break
    return maximal


@compiled
def _coexisting(zones: _Rows, index: _Index, order: Ints, tau: float) -> Mask:
    """The loop of `coexisting`. The index starts empty, and each zone that is taken is added."""
    start, end, lists = index
    size = np.diff(zones[0])
    taken, met = np.zeros(len(size), dtype=np.bool_), np.full(len(size), OUT)
    for zone in order:
        taken[zone] = _closest(_members(zones, zone), zones, index, tau, met, zone)[0] == OUT
        if not taken[zone]:
            continue
        for belief in _members(zones, zone):
            at = end[belief]
            while at > start[belief] and size[lists[at - 1]] < size[zone]:
                lists[at] = lists[at - 1]
                at -= 1
            lists[at] = zone
            end[belief] += 1
    return taken
