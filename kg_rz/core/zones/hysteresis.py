"""Keeps the atlas from flickering between runs (paper, "Continuity, hysteresis, and zone metrics").

A zone is an *incumbent* if it overlaps one of the run before by τ_keep or more. A newcomer does
not displace it by a *marginal* gain: one of at most δS in score, and less than δ_mass in mass.
"""

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, compiled
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing
from kg_rz.core.zones.closure import close
from kg_rz.core.zones.family import OUT, sizes
from kg_rz.core.zones.overlap import ROUNDING, nearest
from kg_rz.core.zones.scores import Scores, score


def holdouts(
    zones: Matrix, earlier: Matrix, network: Network, standing: Standing, settings: Settings
) -> tuple[Ints, Matrix]:
    """Find the earlier zones that stay in place of new ones which differ only marginally.

    Returns the rows of the displaced zones, and the earlier zones. An earlier zone stays only if it
    is still valid, and if none of the new zone's other members could be added to it. The two are
    then real alternatives, and the earlier one is not merely out of date.
    """
    forth, back = nearest(zones, earlier), nearest(earlier, zones)
    new = np.flatnonzero((forth.other != OUT) & (forth.jaccard >= settings.tau - ROUNDING))
    new = new[(back.other[forth.other[new]] == new) & (forth.jaccard[new] < 1)]
    challengers, old = zones[new], earlier[forth.other[new]]
    ours, theirs = (score(z, network, standing, settings) for z in (challengers, old))
    gain = np.abs(ours.score - theirs.score)
    stays = _is_marginal(gain, ours.mass - theirs.mass, settings)
    stays &= (sizes(old) >= settings.min_size) & (abs(old) @ ~standing.confident == 0)
    new, challengers, old = new[stays], challengers[stays], old[stays]

    signs = standing.signed.sign()
    stays = _are_valid((old.indptr, old.indices, old.data), signs.indptr, signs.indices, signs.data)
    others = abs(challengers) - abs(challengers).multiply(abs(old))
    neighbours = (abs(old) @ abs(signs)).multiply(others)
    torn = neighbours - abs(old @ signs).multiply(others)
    stays &= (neighbours > 0).sum(axis=1) == (torn > 0).sum(axis=1)
    if settings.closure:
        closed, balanced = close(old, network, standing)
        stays &= balanced & (sizes(closed) == sizes(old))
    return new[stays], old[stays]


def are_incumbents(zones: Matrix, earlier: Matrix, settings: Settings) -> Mask:
    """Which zones overlap an earlier one by τ_keep or more."""
    found = nearest(zones, earlier)
    return np.asarray((found.other != OUT) & (found.jaccard >= settings.tau_keep - ROUNDING))


def precedence(zones: Matrix, scores: Scores, incumbent: Mask, settings: Settings) -> Ints:
    """Order the zones best first, with hysteresis.

    An incumbent goes before a newcomer that overlaps it by τ or more and is only marginally better.
    """
    place = np.argsort(scores.order).astype(float)
    new, old = np.flatnonzero(~incumbent), np.flatnonzero(incumbent)
    found = nearest(zones[new], zones[old])
    clash = (found.other != OUT) & (found.jaccard >= settings.tau - ROUNDING)
    new, old = new[clash], old[found.other[clash]]
    waits = _waits(new, old, scores, settings) & (place[new] < place[old])
    place[new[waits]] = place[old[waits]] + 0.5
    return scores.order[np.argsort(place[scores.order], kind="stable")]


def top(ranked: Ints, scores: Scores, incumbent: Mask, settings: Settings) -> Ints:
    """The first `settings.top` zones. A marginal gain does not push an incumbent out."""
    chosen, rest = ranked[: settings.top].copy(), ranked[settings.top :]
    for old in rest[incumbent[rest]][: np.count_nonzero(~incumbent[chosen])]:
        waiting = np.flatnonzero(~incumbent[chosen] & _waits(chosen, old, scores, settings))
        if len(waiting):
            chosen[waiting[-1]] = old
    return ranked[np.isin(ranked, chosen)]


def _waits(new: Ints, old: Ints, scores: Scores, settings: Settings) -> Mask:
    gain, mass_gain = (values[new] - values[old] for values in (scores.score, scores.mass))
    return _is_marginal(gain, mass_gain, settings)


def _is_marginal(gain: Floats, mass_gain: Floats, settings: Settings) -> Mask:
    return (gain <= settings.score_margin) & (mass_gain < settings.mass_margin)


@compiled
def _are_valid(
    zones: tuple[Ints, Ints, Floats], indptr: Ints, neighbour: Ints, sign: Floats
) -> Mask:
    """Which zones are connected, and balanced with the sides that they have."""
    bounds, members, sides = zones
    valid = np.ones(len(bounds) - 1, dtype=np.bool_)
    side, reached = np.zeros(len(indptr) - 1), np.full(len(indptr) - 1, OUT)
    for zone in range(len(valid)):
        own = members[bounds[zone] : bounds[zone + 1]]
        side[own] = sides[bounds[zone] : bounds[zone + 1]]
        queue, head, reached[own[0]] = [own[0]], 0, zone
        while head < len(queue):
            here = queue[head]
            head += 1
            for entry in range(indptr[here], indptr[here + 1]):
                other = neighbour[entry]
                valid[zone] &= side[here] * sign[entry] * side[other] >= 0
                if side[other] != 0 and reached[other] != zone:
                    reached[other] = zone
                    queue.append(other)
        valid[zone] &= len(queue) == len(own)
        side[own] = 0
    return valid
