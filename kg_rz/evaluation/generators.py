"""The graphs G1 to G3, as each of the paper's two sections describes them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix
from kg_rz.core.confidence.propagation import normalized
from kg_rz.core.network import Network, adjacency
from kg_rz.core.zones.family import OUT, from_components


@dataclass(frozen=True)
class Sample:
    """A graph, and the zones that were planted in it."""

    network: Network
    truth: Matrix


@dataclass(frozen=True)
class _Edges:
    source: Ints
    target: Ints
    negative: Mask

    def __add__(self, other: "_Edges") -> "_Edges":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return _Edges(*map(np.concatenate, pairs))

    def __getitem__(self, kept: Mask) -> "_Edges":
        return _Edges(self.source[kept], self.target[kept], self.negative[kept])


def signed_random(rng: Generator, n: int, degree: int = 8, negative: float = 0.3) -> Sample:
    """Evaluation, G1: each belief has edges to `degree` others."""
    return _near_one(rng, n, _regular(rng, n, degree, negative))


def planted_zones(
    rng: Generator,
    n: int,
    blocks: int = 3,
    inside: float = 0.22,
    support: float = 0.01,
    contradiction: float = 0.01,
) -> Sample:
    """Evaluation, G2: blocks of max(120, n/10) beliefs that only support each other, in noise."""
    block = _blocks(rng, n, [max(120, n // 10)] * blocks)
    if (either := support + contradiction) > 1:
        raise ValueError("support and contradiction add up to more than 1")
    source, target = _pairs(rng, n, either)
    edges = _Edges(source, target, rng.random(len(source)) * either < contradiction)
    edges = edges[~_within(block, edges)]
    for label in range(blocks):
        members = np.flatnonzero(block == label)
        source, target = _pairs(rng, len(members), inside)
        edges += _Edges(members[source], members[target], np.zeros(len(source), dtype=bool))
    return _near_one(rng, n, edges, block)


def stress(rng: Generator, n: int, degree: int = 8, negative: float = 0.3) -> Sample:
    """Evaluation, G3: G1 with max(50, n/20) disjoint triangles of contradictions."""
    edges = _regular(rng, n, degree, negative)
    return _near_one(rng, n, _with_triangles(rng, n, edges, max(50, n // 20)))


def ordered_random(rng: Generator, n: int, p: float = 0.02, negative: float = 0.3) -> Sample:
    """Plan, G1: G(n, p), where nine edges in ten point from the lower id to the higher."""
    edges = _ordered(rng, n, p, negative)
    return _heavy_tailed(rng, n, edges, rng.lognormal(0, 0.5, len(edges.source)))


def planted_blocks(
    rng: Generator,
    n: int,
    p: float = 0.02,
    blocks: int = 3,
    inside: float = 0.22,
    repair: str = "flip",
) -> Sample:
    """Plan, G2: credible blocks of 5% to 12% of the beliefs, with one edge in ten negative.

    `flip` balances a block as the plan says. `sides` plants a minority in it instead, so that the
    contradictions stay.
    """
    block = _blocks(rng, n, np.rint(rng.uniform(0.05, 0.12, blocks) * n).astype(int).tolist())
    edges = _undirected(rng, n, p, negative=0.4)
    edges = edges[~_within(block, edges)]
    weights = [rng.lognormal(0, 0.5, len(edges.source))]
    for label in range(blocks):
        members = np.flatnonzero(block == label)
        own = _undirected(rng, len(members), inside, negative=0.1)
        weights.append(rng.lognormal(0, 0.5, len(own.source)))
        if repair == "flip":
            side = _sides_after_flips(len(members), own, weights[-1])
        else:  # two beliefs are on different sides with probability 0.1
            side = rng.random(len(members)) < (1 - math.sqrt(0.8)) / 2
        edges += _Edges(
            members[own.source], members[own.target], side[own.source] ^ side[own.target]
        )
    return _heavy_tailed(rng, n, edges, np.concatenate(weights), block)


def hub_stress(rng: Generator, n: int, p: float = 0.02, negative: float = 0.3) -> Sample:
    """Plan, G3: G1 with n/100 hubs of degree n/5, and a negative triangle for each 50 edges."""
    edges = _ordered(rng, n, p, negative)
    triangles = round(0.02 * len(edges.source))
    for hub in rng.choice(n, math.ceil(0.01 * n), replace=False):
        others = (hub + 1 + rng.choice(n - 1, n // 5, replace=False)) % n
        ends = _turned(rng, np.full(len(others), hub), others, 0.5)
        edges += _Edges(*ends, rng.random(len(others)) < negative)
    edges = _with_triangles(rng, n, edges, triangles)
    return _heavy_tailed(rng, n, edges, rng.lognormal(0, 0.5, len(edges.source)))


GENERATORS: dict[str, Callable[..., Sample]] = {
    "signed_random": signed_random,
    "planted_zones": planted_zones,
    "stress": stress,
    "ordered_random": ordered_random,
    "planted_blocks": planted_blocks,
    "hub_stress": hub_stress,
}
PLANTED = ("planted_zones", "planted_blocks")


def _pairs(rng: Generator, n: int, p: float) -> tuple[Ints, Ints]:
    """Each ordered pair of distinct beliefs, with probability p."""
    chosen = rng.choice(n * (n - 1), rng.binomial(n * (n - 1), p), replace=False)
    source, step = np.divmod(chosen, max(1, n - 1))
    return source, (source + 1 + step) % n


def _turned(rng: Generator, source: Ints, target: Ints, share: float) -> tuple[Ints, Ints]:
    turn = rng.random(len(source)) < share
    return np.where(turn, target, source), np.where(turn, source, target)


def _undirected(rng: Generator, n: int, p: float, negative: float, turned: float = 0.5) -> _Edges:
    """G(n, p), with a share of the edges pointing from the higher id to the lower."""
    source, target = _pairs(rng, n, p)
    ends = _turned(rng, source[source < target], target[source < target], turned)
    return _Edges(*ends, rng.random(len(ends[0])) < negative)


def _ordered(rng: Generator, n: int, p: float, negative: float) -> _Edges:
    # Of the tenth that get a random direction, half keep the one that they had.
    return _undirected(rng, n, p, negative, turned=0.05)


def _regular(rng: Generator, n: int, degree: int, negative: float) -> _Edges:
    if degree >= n:
        raise ValueError(f"a degree of {degree} needs an n above that")
    source = np.repeat(np.arange(n), degree)
    step = np.concatenate([rng.choice(n - 1, degree, replace=False) for _ in range(n)])
    return _Edges(source, (source + 1 + step) % n, rng.random(len(source)) < negative)


def _blocks(rng: Generator, n: int, sizes: list[int]) -> Ints:
    """Return the block of each belief, or OUT. Members are drawn at random, so ids are no hint."""
    if sum(sizes) > n:
        raise ValueError(f"{len(sizes)} blocks need {sum(sizes)} beliefs, and n is {n}")
    labels = np.repeat([*range(len(sizes)), OUT], [*sizes, n - sum(sizes)])
    return rng.permutation(labels)


def _within(block: Ints, edges: _Edges) -> Mask:
    return np.asarray((block[edges.source] == block[edges.target]) & (block[edges.source] != OUT))


def _with_triangles(rng: Generator, n: int, edges: _Edges, count: int) -> _Edges:
    """Add `count` disjoint triangles of contradictions, or as many as there are beliefs for.

    A triangle replaces the edges that its three beliefs had among them.
    """
    corners = rng.choice(n, (min(count, n // 3), 3), replace=False)
    triangle = np.full(n, OUT)
    triangle[corners] = np.arange(len(corners))[:, None]
    sides = corners.ravel(), np.roll(corners, 1, axis=1).ravel()
    return edges[~_within(triangle, edges)] + _Edges(*sides, np.ones(corners.size, dtype=bool))


def _sides_after_flips(n: int, edges: _Edges, weight: Floats) -> Mask:
    """Balance a block by flipping contradictions to support, and return each belief's side.

    The contradictions are taken heaviest first, and each stays unless it closes an unbalanced
    cycle. It is then the lightest on that cycle, which is the one that the paper's plan flips.
    """
    support = edges[~edges.negative]
    joined = sparse.coo_array(
        (np.ones(len(support.source)), (support.source, support.target)), (n, n)
    )
    _, group = csgraph.connected_components(joined, directed=False)
    side = np.zeros(n, dtype=bool)
    for edge in np.flatnonzero(edges.negative)[np.argsort(-weight[edges.negative])]:
        one, other = edges.source[edge], edges.target[edge]
        if group[one] != group[other]:
            moved = group == group[other]
            side[moved] ^= side[one] == side[other]
            group[moved] = group[one]
    return side


def _near_one(rng: Generator, n: int, edges: _Edges, block: Ints | None = None) -> Sample:
    """Make a sample with no credibilities, and weights from N(1, 0.2) above 0.

    Each belief's outgoing supports are then normalized, and so are its contradictions.
    """
    weight = rng.normal(1, 0.2, len(edges.source))
    while (cut := weight <= 0).any():
        weight[cut] = rng.normal(1, 0.2, cut.sum())
    support, contradiction = map(normalized, _matrices(n, edges, weight))
    return _sample(support, contradiction, np.full(n, np.nan), block)


def _heavy_tailed(
    rng: Generator, n: int, edges: _Edges, weight: Floats, block: Ints | None = None
) -> Sample:
    """Make a sample with credibilities from Pareto(2.5) over their maximum, + 0.15 in a block."""
    tail = 1 + rng.pareto(2.5, n)
    credibility = np.minimum(1, tail / tail.max() + (0 if block is None else 0.15 * (block != OUT)))
    return _sample(*_matrices(n, edges, weight), credibility, block)


def _matrices(n: int, edges: _Edges, weight: Floats) -> tuple[Matrix, Matrix]:
    support, contradiction = (
        adjacency(n, edges.source[chosen], edges.target[chosen], weight[chosen])
        for chosen in (~edges.negative, edges.negative)
    )
    return support, contradiction


def _sample(
    support: Matrix, contradiction: Matrix, credibility: Floats, block: Ints | None
) -> Sample:
    n = len(credibility)
    truth = from_components(np.full(n, OUT) if block is None else block, np.zeros(n, dtype=int))
    return Sample(Network(support, contradiction, credibility, np.full(n, np.nan)), truth)
