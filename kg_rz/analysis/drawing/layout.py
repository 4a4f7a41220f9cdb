"""Places beliefs in the plane. The same graph always gets the same places."""

import functools

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.core.arrays import Floats, Ints

#: Two beliefs by number, and the relative length that their edge should have.
Link = tuple[int, int, float]
_ASPECT = 1.45
_STRETCH = np.array([1.06, 0.98])
_GAP, _CELL = 44, 16
_STARTS = 6


@functools.lru_cache(maxsize=32)  # each preview asks again for the same places
def places(boxes: tuple[tuple[float, float], ...], links: tuple[Link, ...]) -> Floats:
    """The centres for boxes of these widths and heights, laid out so that they do not overlap."""
    sizes, found = np.array(boxes).reshape(-1, 2), np.zeros((len(boxes), 2))
    one, other, length = np.array(links).reshape(-1, 3).T
    lengths = sparse.csr_array((length, (one.astype(int), other.astype(int))), (len(boxes),) * 2)
    distance = csgraph.shortest_path(lengths, directed=False)
    count, component = csgraph.connected_components(lengths, directed=False)
    parts = [np.flatnonzero(component == number) for number in range(count)]
    for part in parts:
        crowding = max(1.0, np.isin(one, part).sum() / len(part)) ** 0.4
        unit = max(115 * crowding, 0.85 * float(np.hypot(*sizes[part].mean(axis=0))))
        # Far beliefs are drawn a little together, which fills the picture and so enlarges its text.
        spread = _least_stress(distance[np.ix_(part, part)] ** 0.88) * unit * _STRETCH
        own = _parted(spread, sizes[part])
        found[part] = own - (own - sizes[part] / 2).min(axis=0)
    ends = np.column_stack([one, other]).astype(int)
    return found + _packed(found, sizes, ends, component)[component]


def clearest(offers: Floats, size: Floats, centres: Floats, sizes: Floats) -> int:
    """The index of the first offered place where a box is clear of the others, or the clearest."""
    gaps = np.abs(offers[:, None] - centres[None]) - (size + sizes) / 2
    return int(np.minimum(gaps.max(axis=2).min(axis=1), 4).argmax())


def _least_stress(distance: Floats) -> Floats:
    """Lay out points by stress majorization (Gansner, Koren and North, 2004).

    The best of a few starts is kept, and rotated so that its long axis is horizontal.
    """
    size = len(distance)
    if size < 3:
        return np.column_stack([distance[0], np.zeros(size)])
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    inverse = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / size)
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-centring @ distance**2 @ centring / 2)
    scaled = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))
    rng, outcomes = np.random.default_rng(0), []
    for start in range(_STARTS if size < 100 else 2 if size < 250 else 1):
        points = scaled + rng.normal(scale=0.05 + start, size=(size, 2))
        for _step in range(150):
            apart = np.hypot(*(np.subtract.outer(axis, axis) for axis in points.T)) + 1e-9
            pull = weight * distance / apart
            points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
        outcomes.append((float((weight * (apart - distance) ** 2).sum()), points))
    best = min(outcomes, key=lambda outcome: outcome[0])[1]
    return np.asarray(best @ np.linalg.svd(best, full_matrices=False)[2].T)


def _parted(points: Floats, sizes: Floats) -> Floats:
    """Push overlapping boxes apart along the axis of least overlap; expand while any remain."""
    need = (sizes[:, None] + sizes[None]) / 2 + 10
    tie = np.sign(np.subtract.outer(*[np.arange(len(points))] * 2))[..., None] * 1e-6
    for step in range(400):
        apart = points[:, None] - points[None] + tie
        overlap = need - np.abs(apart)
        one, other = np.nonzero((overlap > 0).all(axis=2) & (tie[..., 0] != 0))
        if not len(one):
            break
        axis = overlap[one, other].argmin(axis=1)
        push = np.sign(apart[one, other, axis]) * (overlap[one, other, axis] * 0.4 + 1)
        np.add.at(points, (one, axis), push)
        points *= 1.03 if step % 5 == 4 else 1
    return points


def _packed(points: Floats, sizes: Floats, edges: Ints, component: Ints) -> Floats:
    """Pack the components, largest first, each where it enlarges the picture least.

    Returns a shift for each. A component occupies only the grid cells around its beliefs and along
    its edges, so a small one can fit into a gap of a large one.
    """
    parts = range(component.max(initial=-1) + 1)
    extents = np.array([(points + sizes / 2)[component == n].max(axis=0) for n in parts])
    extents = np.ceil((extents.reshape(-1, 2) + _GAP) / _CELL).astype(int)
    taken, reach = np.zeros((1, 1), dtype=int), np.zeros(2, dtype=int)
    shifts = np.zeros((len(parts), 2))
    for number in np.argsort(-extents.prod(axis=1), kind="stable"):
        wide, high = extent = extents[number]
        taken = np.pad(taken, [(0, max(0, n)) for n in reach + extent + 1 - taken.shape])
        sums = np.pad(taken.cumsum(axis=0).cumsum(axis=1), (1, 0))
        covered = (
            sums[wide:, high:] - sums[:-wide, high:] - sums[wide:, :-high] + sums[:-wide, :-high]
        )
        free = np.argwhere(covered == 0)
        bounds = np.maximum(free + extent, reach)
        cost = (
            (bounds / [_ASPECT, 1]).max(axis=1)
            + 1e-2 * bounds.sum(axis=1)
            + 1e-4 * free.sum(axis=1)
        )
        shifts[number], reach = free[cost.argmin()] * _CELL, bounds[cost.argmin()]
        own = points + shifts[number]
        boxes = list(zip(own[component == number], sizes[component == number], strict=True))
        for start, end in own[edges[component[edges[:, 0]] == number]]:
            boxes += [(point, np.full(2, _CELL)) for point in np.linspace(start, end, 6)]
        for centre, size in boxes:
            (left, top), (right, bottom) = (
                np.maximum(0, [centre - size / 2, centre + size / 2 + _GAP]).astype(int) // _CELL
            )
            taken[left : right + 1, top : bottom + 1] = 1
    return shifts
