"""Grows *rival zones*: alternatives to the listed ones, around beliefs that those leave out."""

import heapq

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Matrix, compiled
from kg_rz.core.threshold import Standing
from kg_rz.core.zones.family import family, sizes, stacked
from kg_rz.core.zones.overlap import ROUNDING


def regrow(
    listed: Matrix, seeds: Ints, standing: Standing, settings: Settings
) -> tuple[Matrix, Ints]:
    """Up to `settings.rivals` zones that can coexist with those listed, and the seed of each.

    A rival starts from the next of the `seeds` that no earlier rival holds. It keeps adding the
    most confident neighbour that leaves it balanced, and its overlap with every other zone below τ.
    """
    signed, count = standing.signed, listed.shape[1]
    graph = signed.indptr, signed.indices, signed.data
    position, side = standing.position(), np.zeros(count, dtype=np.int8)
    zones = listed
    used: list[int] = []
    while len(used) < settings.rivals and len(seeds):
        columns = zones.tocsc()
        index = columns.indptr, columns.indices, sizes(zones)
        least, tau = max(2, settings.min_size), settings.tau - ROUNDING
        at, members, signs = _first_rival(seeds, graph, position, index, side, least, tau)
        if not len(members):
            break
        used.append(seeds[at])
        zones = stacked(zones, family((1, count), np.zeros_like(members), members, signs < 0))
        seeds = seeds[at:][~np.isin(seeds[at:], members)]
    return zones[listed.shape[0] :], np.array(used, dtype=np.int64)


@compiled
def _first_rival(
    seeds: Ints,
    graph: tuple[Ints, Ints, Floats],
    position: Ints,
    index: tuple[Ints, Ints, Ints],
    side: Ints,
    least: int,
    tau: float,
) -> tuple[int, Ints, Ints]:
    """The first seed that grows to `least` beliefs, with its members and their sides."""
    indptr, neighbour, weight = graph
    bounds, zones_of, size = index
    common, torn = np.zeros(len(size), dtype=np.int64), 2
    for at, seed in enumerate(seeds):
        # `side` is the side that a belief's edges to the members demand: ±1, `torn` if they
        # disagree, or 0 if it has none.
        frontier, met, members = [(position[seed], np.int64(seed))], [seed], [seed][:0]
        side[seed] = 1
        while frontier:
            _, here = heapq.heappop(frontier)
            zones, fits = zones_of[bounds[here] : bounds[here + 1]], side[here] != torn
            for zone in zones:
                fits &= common[zone] + 1 < tau * (len(members) + size[zone] - common[zone])
            if not fits:
                continue
            members.append(here)
            common[zones] += 1
            for entry in range(indptr[here], indptr[here + 1]):
                other, wanted = neighbour[entry], side[here] * (1 if weight[entry] > 0 else -1)
                if side[other] == 0:
                    side[other] = wanted
                    met.append(other)
                    heapq.heappush(frontier, (position[other], np.int64(other)))
                elif side[other] != wanted:
                    side[other] = torn
        found = np.array(members)
        signs = side[found]
        side[np.array(met)] = 0
        if len(found) >= least:
            return at, found, signs
        for belief in found:
            common[zones_of[bounds[belief] : bounds[belief + 1]]] = 0
    return 0, seeds[:0], side[:0]
