"""Which beliefs and edges of a graph are shown: all of a small one, and a part of a large one."""

from collections.abc import Sequence
from itertools import chain, zip_longest

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.analysis.workings import Workings
from kg_rz.common.errors import NotFoundError
from kg_rz.common.fronts import command
from kg_rz.core.arrays import Ints, Mask, Matrix
from kg_rz.core.network import adjacency
from kg_rz.graph.columns import places
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

_ZONES_IN_THE_ATLAS = 12
_NEIGHBOURS = 16
_FAN = 4
_THESES = 200


def matrices(workings: Workings) -> dict[int, Matrix]:
    """The summed weights of each sign."""
    network, neutral = workings.solution.network, workings.edges[workings.edges["sign"] == NEUTRAL]
    source, target = (places(workings.ids, neutral[end]) for end in ("source", "target"))
    related = adjacency(network.size, source, target, neutral["weight"].to_numpy(float))
    return {SUPPORT: network.support, CONTRADICTION: network.contradiction, NEUTRAL: related}


def _arguments(workings: Workings) -> Matrix:
    """A row for each belief, with those that support or contradict it."""
    network = workings.solution.network
    return sparse.csr_array((network.support + network.contradiction).T)


def joined(workings: Workings) -> Matrix:
    """For each pair with any edge: 2 or more if it has a contradiction, and else 1."""
    by_sign = {sign: (m + m.T).sign() for sign, m in workings.derived(matrices).items()}
    return sparse.csr_array(
        (by_sign[SUPPORT] + by_sign[NEUTRAL]).sign() + 2 * by_sign[CONTRADICTION]
    )


def is_debate(workings: Workings) -> bool:
    """Whether the beliefs are sentences that argue about each other, with few credibilities."""
    beliefs = workings.beliefs
    return bool(
        not len(workings.winners)
        and 0 < len(workings.edges) <= 3 * len(beliefs)
        and beliefs["text"].notna().mean() > 0.5 > beliefs["credibility"].notna().mean()
    )


class Sample:
    """The beliefs to show, as their `numbers`.

    `kind` says what they are: the `whole` graph, pieces of the leading zones (`atlas`), the
    leading `theses` with their nearest arguments, one `zone`, or the neighbourhood `around` some
    beliefs. A picture that `is_layered` has theses in the place of the atlas.
    """

    def __init__(
        self,
        workings: Workings,
        zone: int | None,
        around: Sequence[str],
        limit: int,
        is_layered: bool,
    ) -> None:
        self._joined, self._level = workings.derived(joined), workings.solution.standing.level
        self._taken: Mask = np.zeros(len(workings.ids), dtype=bool)
        self.centres = [workings.number(name) for name in around]
        atlas = workings.solution.atlas
        if zone is not None:
            if zone not in atlas.ids.tolist():
                raise NotFoundError(f"The graph has no zone {zone}. {command('zones')} lists them.")
            self.kind, members = "zone", atlas.zones[[atlas.ids.tolist().index(zone)]].indices
            self._grow(members, len(members) if len(members) <= limit else limit // 3)
            if self._taken[members].all():
                self._widen(members, min(limit - len(members), 2 * _NEIGHBOURS))
        elif around:
            self.kind = "around"
        elif len(workings.ids) <= limit:
            self.kind, self._taken[:] = "whole", True
        elif is_layered:
            self.kind = "theses"
            self._theses(workings.derived(_arguments), limit)
        else:
            self.kind = "atlas"
            self._leading(atlas.zones[:_ZONES_IN_THE_ATLAS], limit // 2)
        for centre in self.centres:
            self._taken[centre] = True
            ring = self._widen(np.array([centre]), _NEIGHBOURS)
            self._widen(ring, _NEIGHBOURS - len(ring))
        self.numbers: Ints = np.flatnonzero(self._taken)

    def hidden_neighbours(self) -> Ints:
        """For each belief, how many of those that it is joined to are not shown."""
        return np.asarray(self._joined[self.numbers].sign() @ ~self._taken, dtype=int)

    def pairs(self) -> tuple[Ints, Ints, Mask]:
        """The joined pairs, as two arrays of positions in `numbers`, and a mask of those to draw.

        A spanning forest and the edges of the centres are always drawn. As far as there is room,
        contradictions follow, and then the edges between beliefs of low degree.
        """
        among = sparse.triu(self._joined[self.numbers][:, self.numbers]).tocoo()
        size, one, other = len(self.numbers), among.row, among.col
        room = max(3 * size, 200) if self.kind == "whole" else max(5 * size // 4, 30)
        central = np.isin(self.numbers, self.centres)
        degree = np.bincount(np.concatenate([one, other]), minlength=size)
        order = np.lexsort(
            (degree[one] + degree[other], among.data < 2, ~(central[one] | central[other]))
        )
        rank = np.argsort(order) + 1.0
        tree = csgraph.minimum_spanning_tree(sparse.csr_array((rank, (one, other)), (size, size)))
        rank[np.isin(rank, tree.data) | central[one] | central[other]] = 0
        drawn = (rank == 0) | (np.argsort(np.argsort(rank, kind="stable")) < room)
        return one, other, drawn

    def _theses(self, arguments: Matrix, room: int) -> None:
        """Take the largest debates from their top, layer by layer, as far as there is room.

        A thesis is a belief that argues about no other. In a cycle, there may be none.
        """
        count, is_argument = np.diff(arguments.indptr), np.zeros_like(self._taken)
        is_argument[arguments.indices] = True
        tops = np.lexsort((-count, is_argument | (count == 0)))[:_THESES]
        below = [csgraph.breadth_first_order(arguments, top)[0] for top in tops.tolist()]
        for found in sorted(below, key=len, reverse=True):
            self._taken[found[~self._taken[found]][: room - int(self._taken.sum())]] = True

    def _leading(self, zones: Matrix, room: int) -> None:
        """Take a piece of each zone, in proportion to the logarithm of its size."""
        shares = np.log(np.diff(zones.indptr) + 1)
        for row, share in enumerate(shares / shares.sum()):
            self._grow(zones[[row]].indices, max(2, round(room * share)))
        if not len(shares):
            self._grow(np.arange(len(self._taken)), room)

    def _grow(self, members: Ints, most: int) -> None:
        """Take up to `most` members, from the most confident outwards, a few at a time."""
        allowed = np.zeros_like(self._taken)
        allowed[members] = True
        found: list[int] = []
        while len(found) < most and allowed.any():
            before = len(found)
            for belief in found:  # which grows meanwhile
                near = self._neighbours(belief, allowed)[: min(_FAN, most - len(found))]
                allowed[near] = False
                found += near
            if len(found) == before:
                left = np.flatnonzero(allowed)
                found.append(int(left[np.argmin(self._level[left])]))
                allowed[found[-1]] = False
        self._taken[found] = True

    def _widen(self, beliefs: Ints, most: int) -> Ints:
        """Take in neighbours, in turn from each of these beliefs, and return them."""
        offers = zip_longest(*(self._neighbours(b, ~self._taken)[:most] for b in beliefs))
        new = [n for n in dict.fromkeys(chain.from_iterable(offers)) if n is not None][:most]
        self._taken[new] = True
        return np.array(new, dtype=int)

    def _neighbours(self, belief: int, allowed: Mask) -> list[int]:
        """A belief's allowed neighbours, most confident first, alternating rivals and others."""
        row = slice(*self._joined.indptr[belief : belief + 2])
        near, against = self._joined.indices[row], self._joined.data[row] >= 2
        order = np.lexsort((near, self._level[near]))
        order = order[allowed[near[order]]]
        kinds = (near[order[against[order] == kind]].tolist() for kind in (False, True))
        return [n for n in chain.from_iterable(zip_longest(*kinds)) if n is not None]
