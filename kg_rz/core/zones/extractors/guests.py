"""Lets cohesive zones overlap: a belief that fits a zone besides its *home* joins as a *guest*."""

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Matrix, compiled
from kg_rz.core.zones.family import OUT, family

# To fit a zone, a belief's support with it must be this share of all its support,
_OF_ALL = 1 / 4
# and this share of its support with the zone that it is closest to.
_OF_CLOSEST = 2 / 3
# The most zones that a belief can be in: its home, and four that each have _OF_ALL of its support.
_SEATS = 5
_ROUNDING = 1 - 1e-9


def with_guests(signed: Matrix, home: Ints, colour: Ints, tau: float) -> Matrix:
    """Widen the disjoint zones `home`, each by the beliefs that fit it and keep it balanced.

    The most confident beliefs come first. None is added if that would bring the overlap of two
    zones up to τ, since the atlas would then drop one of them.
    """
    seats = np.full((len(home), _SEATS), OUT, dtype=np.int64)
    colours = np.zeros((len(home), _SEATS), dtype=np.int8)
    size = np.bincount(home[home != OUT], minlength=len(home))
    seats[:, 0], colours[:, 0] = home, colour
    _seat((signed.indptr, signed.indices, signed.data), seats, colours, size, tau)
    belief, seat = np.nonzero(seats != OUT)
    labels, zone = np.unique(seats[belief, seat], return_inverse=True)
    return family((len(labels), len(home)), zone, belief, colours[belief, seat])


@compiled
def _seat(
    graph: tuple[Ints, Ints, Floats], seats: Ints, colours: Ints, size: Ints, tau: float
) -> None:
    indptr, neighbour, weight = graph
    tie = np.zeros(len(seats))
    common = {(0, 0): 0}
    for belief in range(len(seats)):
        entries = range(indptr[belief], indptr[belief + 1])
        total = closest = 0.0
        for entry in entries:
            host = seats[neighbour[entry], 0]
            total += max(weight[entry], 0)
            if host != OUT and weight[entry] > 0:
                tie[host] += weight[entry]
                closest = max(closest, tie[host])
        enough, taken = max(_OF_ALL * total, _OF_CLOSEST * closest) * _ROUNDING, 1
        for entry in entries:
            host = seats[neighbour[entry], 0]
            if host == OUT or tie[host] == 0:
                continue
            fits, tie[host] = tie[host] >= enough and host != seats[belief, 0], 0
            colour = _colour_in(host, belief, graph, seats, colours) if fits else OUT
            if colour == OUT:
                continue
            pairs = [(min(host, z), max(host, z)) for z in seats[belief, :taken] if z != OUT]
            shared = [(common[pair] if pair in common else 0) + 1 for pair in pairs]  # noqa: SIM401
            for at, (one, other) in enumerate(pairs):
                fits &= shared[at] < tau * (size[one] + size[other] + 1 - shared[at]) * _ROUNDING
            if fits:
                seats[belief, taken], colours[belief, taken] = host, colour
                taken, size[host] = taken + 1, size[host] + 1
                for at, pair in enumerate(pairs):
                    common[pair] = shared[at]


@compiled
def _colour_in(
    zone: int, belief: int, graph: tuple[Ints, Ints, Floats], seats: Ints, colours: Ints
) -> int:
    """The colour that the belief's edges into the zone demand, or OUT if they disagree."""
    indptr, neighbour, weight = graph
    colour = OUT
    for entry in range(indptr[belief], indptr[belief + 1]):
        for seat in range(_SEATS):
            if seats[neighbour[entry], seat] == zone:
                wanted = colours[neighbour[entry], seat] ^ int(weight[entry] < 0)
                if colour != OUT and colour != wanted:
                    return OUT
                colour = wanted
    return colour
