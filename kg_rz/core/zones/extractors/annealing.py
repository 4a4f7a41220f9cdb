"""Simulated annealing for a connected, balanced set of beliefs with the greatest total worth.

A belief's *worth* is the number of beliefs that it stands for; see `_fold_trees` in `largest.py`.

The state is always balanced. A move forces a belief onto one side, evicts the members that it then
conflicts with, and takes in the neighbours that now fit. Only members with a neighbour among the
members count, or the search would trade the hubs that hold the set together for loose beliefs.

A move that loses d is accepted with probability exp(−d/T), and the temperature T falls as the
budget is spent. The budget counts steps and not seconds, so that every run finds the same set.
"""

import math

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, compiled, scrambled
from kg_rz.core.zones.family import OUT

# The steps at effort 1, for each belief and each end of an edge. To visit an edge is one step.
_BUDGET = 150
_HOT, _COLD = 5.0, 0.12
# A move is not tried if it evicts this much more than it could afford to lose.
_MOST_REGAINED = 30
# How often the connected part of the state is compared with the best so far.
_CHECKS = 20
_POWER_STEPS = 30

#: Where each belief's edges start, the neighbours, and 1 for each negative edge.
_Graph = tuple[Ints, Ints, Ints]
#: Each belief's worth; its side or OUT; and for each side, the worth that it would evict there.
_State = tuple[Ints, Ints, Ints]


def anneal(signed: Matrix, worth: Ints, starts: Ints, effort: float) -> Mask:
    """The best set found in each component. Beliefs that are worth 0 take no part."""
    graph = signed.indptr, signed.indices, (signed.data < 0).astype(np.int8)
    state = worth, np.full(len(worth), OUT, np.int8), np.zeros((len(worth), 2), np.int32)
    return _anneal(graph, state, starts, effort * _BUDGET)


@compiled
def _anneal(graph: _Graph, state: _State, starts: Ints, budget: float) -> Mask:
    indptr, (worth, side, evicts) = graph[0], state
    best, seen = np.zeros(len(worth), dtype=np.bool_), np.zeros(len(worth), dtype=np.bool_)
    log = np.empty((2 * len(worth), 2), dtype=np.int64)
    leaning = np.zeros(len(worth))
    for component in range(len(starts) - 1):
        first, end = starts[component], starts[component + 1]
        beliefs = first + np.flatnonzero(worth[first:end])
        _polarize(beliefs, graph, state, leaning)
        allowed = budget * (len(beliefs) + indptr[end] - indptr[first])
        random, spent, checks, record = np.uint64(0), 0, 0, 0
        while spent < allowed:
            random = scrambled(random)
            belief = beliefs[np.int64(random >> np.uint64(33)) % len(beliefs)]
            chance = (np.int64(random & np.uint64(2**32 - 1)) + 1) / 2**32
            affordable = -math.log(chance) * _HOT * (_COLD / _HOT) ** (spent / allowed)
            if side[belief] != OUT:
                to = 1 - side[belief]
            elif evicts[belief, 0] == evicts[belief, 1]:
                to = 1 if random & np.uint64(2**32) else 0
            else:
                to = 1 if evicts[belief, 1] < evicts[belief, 0] else 0
            spent += 3
            if evicts[belief, to] - worth[belief] <= affordable + _MOST_REGAINED:
                spent += _try(belief, to, affordable, graph, state, log)
            if spent * _CHECKS >= (checks + 1) * allowed or spent >= allowed:
                checks += 1
                piece = _best_piece(beliefs, graph, worth, side, seen)
                if worth[piece].sum() > record:
                    record, best[first:end] = worth[piece].sum(), False
                    best[piece] = True
    return best


@compiled
def _polarize(beliefs: Ints, graph: _Graph, state: _State, leaning: Floats) -> None:
    """Set the starting sides by the signs of the leading eigenvector, for each belief that fits.

    From an empty start, two regions could settle with opposite sides, and no move would flip
    either.
    """
    (indptr, neighbour, negative), evicts = graph, state[2]
    if not len(beliefs):
        return
    leaning[beliefs[np.argmax(indptr[beliefs + 1] - indptr[beliefs])]] = 1
    following = np.empty(len(beliefs))
    for _step in range(_POWER_STEPS):
        for at, belief in enumerate(beliefs):
            following[at] = leaning[belief]  # which keeps the iteration from oscillating
            for entry in range(indptr[belief], indptr[belief + 1]):
                following[at] += leaning[neighbour[entry]] * (1 - 2 * negative[entry])
        scale = max(1.0, following.max(), -following.min())
        for at, belief in enumerate(beliefs):
            leaning[belief] = following[at] / scale
    for belief in beliefs:
        to = np.int64(leaning[belief] < 0)
        if evicts[belief, to] == 0:
            _put(belief, to, graph, state)


@compiled
def _try(belief: int, to: int, affordable: float, graph: _Graph, state: _State, log: Ints) -> int:
    """Make a move, and revert it if it loses more than `affordable`. Returns the steps spent.

    `log` holds the beliefs that have moved, each with the side that it had.
    """
    (indptr, neighbour, negative), (_, side, evicts) = graph, state
    moved = gain = steps = 0
    for entry in range(indptr[belief], indptr[belief + 1]):
        if side[neighbour[entry]] == 1 - (to ^ negative[entry]):
            log[moved, 0], log[moved, 1] = neighbour[entry], side[neighbour[entry]]
            gain, moved = gain + _put(log[moved, 0], np.int64(OUT), graph, state), moved + 1
    log[moved, 0], log[moved, 1] = belief, side[belief]
    gain, moved = gain + _put(belief, to, graph, state), moved + 1

    for near in log[:moved, 0]:
        for other in neighbour[indptr[near] : indptr[near + 1]]:
            if side[other] == OUT and (evicts[other, 0] == 0) != (evicts[other, 1] == 0):
                log[moved, 0], log[moved, 1] = other, OUT
                free = np.int64(evicts[other, 1] == 0)
                gain, moved = gain + _put(log[moved, 0], free, graph, state), moved + 1

    for at in range(moved - 1, -1, -1):
        steps += indptr[log[at, 0] + 1] - indptr[log[at, 0]]
        if -gain > affordable:
            _put(log[at, 0], log[at, 1], graph, state)
    return steps


@compiled
def _put(belief: int, to: int | np.int64, graph: _Graph, state: _State) -> int:
    """Give a belief a side, or OUT. Returns the gain in the worth of the members that count."""
    (indptr, neighbour, negative), (worth, side, evicts) = graph, state
    gain = 0
    for held, change in ((np.int64(side[belief]), -1), (to, 1)):
        if held == OUT:
            continue
        if evicts[belief, 0] + evicts[belief, 1] > 0:
            gain += change * worth[belief]
        # `evicts` of a neighbour sums to this if the move gives it its first link, or takes its
        # last.
        alone = worth[belief] if change > 0 else 0
        for entry in range(indptr[belief], indptr[belief + 1]):
            other = neighbour[entry]
            evicts[other, 1 - (held ^ negative[entry])] += change * worth[belief]
            if side[other] != OUT and evicts[other, 0] + evicts[other, 1] == alone:
                gain += change * worth[other]
    side[belief] = to
    return gain


@compiled
def _best_piece(beliefs: Ints, graph: _Graph, worth: Ints, side: Ints, seen: Mask) -> Ints:
    """The connected members of the greatest worth. `seen` is all False before and after."""
    indptr, neighbour, _ = graph
    queue, end = np.empty(len(beliefs), dtype=np.int64), 0
    best, record = queue[:0], 0
    for root in beliefs:
        if side[root] == OUT or seen[root]:
            continue
        first = head = end
        queue[end], seen[root] = root, True
        end += 1
        while head < end:
            for other in neighbour[indptr[queue[head]] : indptr[queue[head] + 1]]:
                if side[other] != OUT and not seen[other]:
                    queue[end], seen[other] = other, True
                    end += 1
            head += 1
        total = worth[queue[first:end]].sum()
        if total > record:
            best, record = queue[first:end], total
    seen[queue[:end]] = False
    return best
