"""The `largest` extractor: in each component, search for the zone with the most beliefs.

Finding it is NP-hard, so this is simulated annealing. What the search finds is then handed to
`grow`, which makes it maximal and forms the other zones from the rest.
"""

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Ints, Matrix, compiled, keep_entries, row_of_entries
from kg_rz.core.zones.components import Components, renumbered
from kg_rz.core.zones.extractors.annealing import anneal
from kg_rz.core.zones.extractors.grow import grow
from kg_rz.core.zones.family import OUT, from_components


def extract(components: Components, settings: Settings) -> Matrix:
    signed, label = components.signed, components.label
    zone, colour = grow(signed, np.arange(components.size))
    unbalanced = np.zeros(len(components.sizes), dtype=bool)
    unbalanced[label[zone == OUT]] = True

    worth = _fold_trees(signed.indptr, signed.indices) * unbalanced[label]
    core = keep_entries(signed, (worth[row_of_entries(signed)] > 0) & (worth[signed.indices] > 0))
    # Search in the order of the ids, so that a small shift in confidence does not alter the search.
    by_id, found = components.by_id, np.zeros(components.size, dtype=bool)
    found[by_id] = anneal(renumbered(core, by_id), worth[by_id], components.starts, settings.effort)
    new_zone, new_colour = grow(signed, np.argsort(~found, kind="stable"))

    # In a tie, keep the zones of plain `grow`, which have the more confident beliefs.
    better = (_most(new_zone, components) > _most(zone, components))[label]
    return from_components(np.where(better, new_zone, zone), np.where(better, new_colour, colour))


def _most(zone: Ints, components: Components) -> Ints:
    """The size of the largest zone in each component. A zone is labelled by one of its members."""
    size = np.bincount(zone[zone != OUT], minlength=len(zone))
    return np.asarray(np.maximum.reduceat(size, components.starts[:-1]))


@compiled
def _fold_trees(indptr: Ints, neighbour: Ints) -> Ints:
    """Fold each pendant tree into the belief that it hangs on, and return each belief's worth.

    A tree has no cycle, so it fits into any zone that has that belief. The belief is worth 1 plus
    the size of its trees, and the beliefs in them are worth 0.
    """
    degree = np.diff(indptr)
    worth = np.ones(len(degree), dtype=np.int32)
    for leaf in range(len(degree)):
        while degree[leaf] == 1:
            entry = indptr[leaf]
            while worth[neighbour[entry]] == 0:
                entry += 1
            stem = neighbour[entry]
            worth[stem] += worth[leaf]
            worth[leaf], degree[leaf] = 0, 0
            degree[stem] -= 1
            leaf = stem
    return worth
