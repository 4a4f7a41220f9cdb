"""Searches for the smallest single change that flips whether a belief is accepted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Matrix, keep_entries, row_of_entries
from kg_rz.core.confidence.sensitivity import Linearised
from kg_rz.core.network import Network

_GRID = 100


@dataclass(frozen=True)
class Dial:
    """A credibility that the search may vary from `value`. `network` gives the graph at another."""

    key: tuple[str, int]
    value: float
    network: Callable[[float], Network]


def turn_dials(
    dials: Iterable[Dial], flips: Callable[[Network], bool], probes: int
) -> list[tuple[Dial, float]]:
    """Find the values at which `flips` becomes true. Returns (dial, value), smallest move first.

    Each dial is moved up and down in hundredths, but only by less than the best move so far. The
    verdict need not be monotone in a credibility. So each direction is probed at `probes` points
    (its end, half way, a quarter of the way), and then bisected up to the nearest probe that flips.
    """
    found: list[tuple[Dial, float]] = []
    best = np.inf
    grid = np.arange(_GRID + 1) / _GRID
    for dial in dials:
        for way in (grid[grid > dial.value + 1e-9], grid[grid < dial.value - 1e-9][::-1]):
            stops = way[np.abs(way - dial.value) < best - 1e-9].tolist()
            places = sorted({(len(stops) - 1) >> halvings for halvings in range(probes)} - {-1})
            low, high = -1, next((p for p in places if flips(dial.network(stops[p]))), None)
            while high is not None and high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if flips(dial.network(stops[middle])) else (middle, high)
            if high is not None:
                best = abs(stops[high] - dial.value)
                found.insert(0, (dial, stops[high]))
    return found


def telling_edges(
    linear: Linearised, weight_of: Floats, belief: int, rivals: Ints, most: int
) -> list[tuple[float, int, int, int]]:
    """The `most` edges whose removal is likeliest to flip the verdict, the lightest first.

    Each is (weight, source, target, sign). Contradictions between the belief and its `rivals` are
    chosen first. Other edges are ranked by the confidence that they carry, times `weight_of` the
    belief that receives it, which says how sensitive the verdict is to that belief.
    """
    network, found = linear.network, []
    for sign, matrix in ((1, network.support), (-1, network.contradiction)):
        source, target = row_of_entries(matrix), matrix.indices
        giver, taker = (source, target) if linear.settings.flow == "along" else (target, source)
        carried = (
            linear.semantics.counted(matrix).data * linear.confidence[giver] * weight_of[taker]
        )
        feud = (source == belief) & np.isin(target, rivals) | (target == belief) & np.isin(
            source, rivals
        )
        worth = np.where(feud & (sign < 0), np.inf, carried)
        for entry in np.argsort(-worth, kind="stable")[:most]:
            if worth[entry] > 0:
                edge = float(matrix.data[entry]), int(source[entry]), int(target[entry]), sign
                found.append((-worth[entry], edge))
    return sorted((edge for _, edge in sorted(found)[:most]), key=lambda edge: edge[0])


def without_edge(network: Network, source: int, target: int, sign: int) -> Network:
    def cut(matrix: Matrix) -> Matrix:
        return keep_entries(matrix, (row_of_entries(matrix) != source) | (matrix.indices != target))

    if sign > 0:
        return replace(network, support=cut(network.support))
    return replace(network, contradiction=cut(network.contradiction))
