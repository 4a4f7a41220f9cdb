"""Finds the *witness* of a confident, zoneless belief: the unbalanced cycle that it would close."""

from collections.abc import Iterator

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Matrix, compiled, keep_entries, row_of_entries
from kg_rz.core.threshold import Standing


class Witnesses:
    """The beliefs outside all `zones` that would unbalance one of them, with a cycle on demand."""

    def __init__(self, standing: Standing, zones: Matrix) -> None:
        self._signed, self._position = standing.signed, standing.position()
        self._zones_of = zones.T.tocsr()
        outside = np.diff(self._zones_of.indptr) == 0
        pulls = keep_entries(self._signed, outside[row_of_entries(self._signed)]).sign()
        # A zone is torn over a belief if the belief's edges into it demand both sides.
        self._torn = abs(pulls) @ abs(self._zones_of) - abs(pulls @ self._zones_of)
        self._torn.sort_indices()
        #: The beliefs that have a witness, most confident first.
        self.left_out = standing.order[np.diff(self._torn.indptr)[standing.order] > 0]

    def cycles(self, beliefs: Ints) -> Iterator[list[int]]:
        """For each belief, a shortest unbalanced cycle that starts with it and stays in one zone.

        A cycle through beliefs that are at least as confident is preferred; with `grow` there
        always is one. The list is empty for a belief that is not left out.
        """
        graph = self._signed.indptr, self._signed.indices, self._signed.data
        membership = self._zones_of.indptr, self._zones_of.indices, self._zones_of.data
        work = np.full((3, len(self._position)), -1)
        for belief in beliefs:
            torn = self._torn.indices[self._torn.indptr[belief] : self._torn.indptr[belief + 1]]
            path: list[int] = []
            for limit in (self._position[belief], len(self._position)):
                for zone in torn:
                    found = _bridge(belief, zone, graph, membership, self._position, limit, work)
                    if len(found) and (not path or len(found) < len(path)):
                        path = found.tolist()
                if path:
                    break
            yield [int(belief), *min(path, path[::-1])] if path else []


@compiled
def _side(belief: int, zone: int, membership: tuple[Ints, Ints, Floats]) -> int:
    """±1 for a member, and 0 for any other belief."""
    indptr, zones, signs = membership
    for entry in range(indptr[belief], indptr[belief + 1]):
        if zones[entry] == zone:
            return int(signs[entry])
    return 0


@compiled
def _bridge(
    belief: int,
    zone: int,
    graph: tuple[Ints, Ints, Floats],
    membership: tuple[Ints, Ints, Floats],
    position: Ints,
    limit: int,
    work: Ints,
) -> Ints:
    """A shortest path in the zone between two neighbours that demand different sides for `belief`.

    It uses only beliefs whose `position` is below `limit`. The search is breadth first, from all
    neighbours that demand the rarer side. `work` is scratch space, all −1 before and after.
    """
    indptr, neighbour, weight = graph
    queue, came_from, wish = work[0], work[1], work[2]
    votes = np.zeros(2, dtype=np.int64)
    for entry in range(indptr[belief], indptr[belief + 1]):
        other = neighbour[entry]
        side = _side(other, zone, membership)
        if side != 0 and position[other] < limit:
            wish[other] = 1 if side * weight[entry] > 0 else 0
            votes[wish[other]] += 1
    rarer, end = (0 if votes[0] <= votes[1] else 1), 0
    neighbours = neighbour[indptr[belief] : indptr[belief + 1]]
    for other in neighbours:
        if wish[other] == rarer:
            queue[end], came_from[other] = other, other
            end += 1

    head, goal = 0, -1
    while head < end and goal < 0:
        here = queue[head]
        head += 1
        for other in neighbour[indptr[here] : indptr[here + 1]]:
            if came_from[other] >= 0 or position[other] >= limit:
                continue
            if _side(other, zone, membership) != 0:
                queue[end], came_from[other] = other, here
                end += 1
                if wish[other] >= 0:
                    goal = other
                    break

    path = [goal]
    while goal >= 0 and came_from[path[-1]] != path[-1]:
        path.append(came_from[path[-1]])
    came_from[queue[:end]], wish[neighbours] = -1, -1
    return np.array(path)[: len(path) if goal >= 0 else 0]
