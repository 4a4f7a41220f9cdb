"""Lays out a debate in layers: each thesis on top, and each argument under what it is about.

The placement is that of Reingold and Tilford (1981): subtrees are pushed together until their
outlines touch, and a belief stands over the middle of its arguments. Where those are many, the ones
with no arguments of their own are stacked in columns, and their edges share a trunk on the left.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from kg_rz.analysis.drawing import look
from kg_rz.core.arrays import Floats

#: An edge: its source, its target and its sign.
Edge = tuple[int, int, int]
#: For each layer of a tree, the columns of its leftmost and its rightmost card.
Outline = list[tuple[float, float]]
_BESIDE, _BELOW, _BETWEEN_TREES = 40, 66, 120
#: The arguments that stand side by side before any are stacked, and the most cards in a stack.
_ABREAST, _TALLEST = 4, 6
#: An edge ends so far before its target that its head stands clear.
_HEAD = 4


def places(heights: Sequence[float], edges: Sequence[Edge]) -> tuple[Floats, dict[int, float]]:
    """The centre of each card, and for each stacked card the y at which its stack begins.

    The largest debate comes first, and the others follow in rows.
    """
    order, parent = _forest(len(heights), edges)
    signs = {(source, target): sign for source, target, sign in edges}
    children: list[list[int]] = [[] for _ in heights]
    for belief in sorted(parent, key=lambda b: (-signs[b, parent[b]], b)):  # supports go left
        children[parent[belief]].append(belief)
    heads: dict[int, int] = {}
    for belief in order.copy():
        for head, *stacked in _stacks(
            {c: signs[c, belief] for c in children[belief] if c not in heads}, children
        ):
            for above, card in zip([head, *stacked], stacked, strict=False):
                children[belief].remove(card)
                children[above], parent[card], heads[card] = [card], above, head
    order = [belief for belief in order if belief not in heads]
    order += heads  # only now, since a stacked card has to follow the one above it
    shift = _shifts(order, children)
    column, depth, root = np.zeros(len(order)), np.zeros(len(order), int), np.arange(len(order))
    for belief in (belief for belief in order if belief in parent):
        above = parent[belief]
        column[belief] = column[above] + shift[belief]
        depth[belief], root[belief] = depth[above] + 1, root[above]
    trees = [np.flatnonzero(root == belief) for belief in order if belief not in parent]
    found, high = np.zeros((len(order), 2)), np.array(heights, dtype=float)
    for tree in trees:
        rows = np.zeros(depth[tree].max() + 1)
        np.maximum.at(rows, depth[tree], high[tree] + _BELOW)
        found[tree, 0] = (column[tree] - column[tree].min()) * (look.CARD + _BESIDE)
        found[tree, 1] = (rows.cumsum() - rows)[depth[tree]] + high[tree] / 2
    _shelve(found, high, sorted(trees, key=len, reverse=True))
    return found, {card: found[head, 1] - high[head] / 2 for card, head in heads.items()}


def route(source: Mapping[str, Any], target: Mapping[str, Any], bend: float) -> list[list[float]]:
    """The way of an edge between two cards: straight lines, and at last a Bézier curve."""
    (x, y), (far_x, far_y) = ((card["x"], card["y"]) for card in (source, target))
    half, own, other = look.CARD / 2, source["card"][1] / 2, target["card"][1] / 2 + _HEAD
    if source is target:
        return [
            [x + half, y + 10],
            [x + half + 36, y + 24],
            [x + half + 36, y - 24],
            [x + half, y - 10],
        ]
    if abs(far_y - y) < own + other:  # in one layer, an edge passes over the cards between
        side, arch = math.copysign(half / 2, far_x - x), 44 + 60 * bend
        start, end = [x + side, y - own], [far_x - side, far_y - other]
        return [start, [start[0], start[1] - arch], [end[0], end[1] - arch], end]
    way = math.copysign(1, far_y - y)
    lines = [[x + 100 * bend, y + way * own]]
    if (top := source.get("stack")) is not None and far_y < top:
        trunk = x - half - _BESIDE / 2
        lines = [[x - half, y], [trunk, y], [trunk, top]]
    left, high = lines[-1]
    end = [far_x + 0.8 * half * math.tanh((left - far_x) / 400) + 100 * bend, far_y - way * other]
    middle = (high + end[1]) / 2
    return [*lines, [left, middle], [end[0], middle], end]


def _stacks(signs: dict[int, int], children: list[list[int]]) -> list[list[int]]:
    """The stacks for the arguments of one belief, which are given with their signs."""
    ends = [argument for argument in signs if not children[argument]]
    room = max(2, _ABREAST - (len(signs) - len(ends)))
    height = min(_TALLEST, math.ceil(len(ends) / room)) if len(signs) > _ABREAST and ends else 1
    alike = ([end for end in ends if signs[end] == sign] for sign in (1, 0, -1))
    return [own[at : at + height] for own in alike for at in range(0, len(own), height)]


def _forest(size: int, edges: Sequence[Edge]) -> tuple[list[int], dict[int, int]]:
    """The beliefs from the top down, and the one under which each argument stands.

    That is the lowest of its targets, so that all its edges point upwards. A cycle is opened at a
    belief that has a target outside it, or else at the one with the most arguments.
    """
    targets: list[set[int]] = [set() for _ in range(size)]
    for source, target, _sign in edges:
        targets[source] |= {target} - {source}
    arguments = np.bincount([target for own in targets for target in own], minlength=size)
    depth: dict[int, int] = {}
    parent: dict[int, int] = {}
    while left := [belief for belief in range(size) if belief not in depth]:
        ready = [belief for belief in left if targets[belief] <= depth.keys()]
        opening = max(left, key=lambda b: (bool(targets[b] & depth.keys()), arguments[b]))
        for belief in ready or [opening]:
            if above := sorted(targets[belief] & depth.keys()):
                parent[belief] = max(above, key=depth.__getitem__)
            depth[belief] = depth[parent[belief]] + 1 if above else 0
    return list(depth), parent


def _shifts(order: list[int], children: list[list[int]]) -> dict[int, float]:
    """By how many columns each argument stands to the right of the belief above it."""
    outlines: dict[int, Outline] = {}
    shift: dict[int, float] = {}
    for belief in reversed(order):
        joined: Outline = []
        for child in children[belief]:
            own = outlines.pop(child)
            gaps = (right + 1 - left for (_, right), (left, _) in zip(joined, own, strict=False))
            shift[child] = by = max(gaps, default=0.0)
            moved = [(left + by, right + by) for left, right in own]
            joined = [((a or b)[0], (b or a)[1]) for a, b in zip_longest(joined, moved)]
        middle = sum(joined[0]) / 2 if joined else 0.0
        for child in children[belief]:
            shift[child] -= middle
        outlines[belief] = [(0, 0), *((left - middle, right - middle) for left, right in joined)]
    return shift


def _shelve(found: Floats, heights: Floats, trees: list[np.ndarray]) -> None:
    """Move the trees, which all start at the origin, into rows of a landscape picture."""
    sizes = [
        (found[tree, 0].max() + look.CARD + _BETWEEN_TREES, (found[:, 1] + heights / 2)[tree].max())
        for tree in trees
    ]
    area = sum(wide * (high + _BETWEEN_TREES) for wide, high in sizes)
    room = max([(1.6 * area) ** 0.5, *(wide for wide, _ in sizes)])
    left = top = bottom = 0.0
    for tree, (wide, high) in zip(trees, sizes, strict=True):
        if left + wide > room + 1:
            left, top = 0.0, bottom + _BETWEEN_TREES
        found[tree] += left, top
        left, bottom = left + wide, max(bottom, top + high)
