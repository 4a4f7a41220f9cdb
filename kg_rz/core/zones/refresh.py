"""Extracts zones, searching only the components that have changed since the previous run.

A run recognizes an unchanged component by a hash that is stored on each zone, its *fingerprint*.
The hash covers the zone's component, the extractor's settings, and all the zones found in that
component. The run computes it again from the current component and the stored zones. If it matches,
the extractor would find the same zones, so they are reused.

The paper instead refreshes h hops around the beliefs that crossed θ. That would cut a large zone,
and miss an edge whose sign has changed.
"""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Matrix, compiled, scrambled
from kg_rz.core.threshold import Standing
from kg_rz.core.zones.components import Components
from kg_rz.core.zones.extractors.registry import EXTRACTORS, recipe
from kg_rz.core.zones.family import OUT, first_members, lexicographic, sizes, stacked
from kg_rz.core.zones.lineage import Past


@dataclass(frozen=True)
class Extraction:
    """The candidates for the atlas. `refreshed` counts the beliefs that the extractor was given."""

    zones: Matrix
    fingerprints: Ints
    refreshed: int


def extract(standing: Standing, settings: Settings, past: Past) -> Extraction:
    """The zones of all components. `past` only saves work, and never changes the result."""
    components = Components.of(standing)
    number = np.full(len(standing.level), OUT)
    number[components.beliefs] = np.arange(components.size)
    seed = np.uint64(zlib.crc32(f"{recipe(settings)} {min(2, settings.min_size)}".encode()))

    def fingerprints(zones: Matrix) -> tuple[Ints, Ints]:
        """Each zone's component, and the fingerprint of that component with these zones."""
        home = components.label[number[first_members(zones)]]
        places = number[zones.indices] - np.repeat(components.starts[home], sizes(zones))
        rows = zones.indptr, places, zones.data
        return home, _fingerprints(components.shapes + seed, home, rows)[home]

    usable = (past.fingerprints != 0) & (sizes(past.zones) > 0)
    usable &= abs(past.zones) @ ~standing.confident == 0
    earlier = past.zones[usable]
    home, found = fingerprints(earlier)
    changed = np.ones(len(components.sizes), dtype=bool)
    changed[home[found == past.fingerprints[usable]]] = False
    if settings.min_size > 1:
        changed &= components.sizes > 1

    part = components.only(changed)
    zones = earlier[np.isin(home, home[found == past.fingerprints[usable]])]
    if part.size:
        new = EXTRACTORS[settings.extractor](part, settings)
        new = new[sizes(new) >= min(2, settings.min_size)]
        parts = new.data, part.beliefs[new.indices], new.indptr
        zones = stacked(zones, sparse.csr_array(parts, shape=(new.shape[0], len(number))))
    zones = zones[np.argsort(lexicographic(zones))]
    return Extraction(zones, fingerprints(zones)[1], part.size)


@compiled
def _fingerprints(shapes: NDArray[np.uint64], home: Ints, rows: tuple[Ints, Ints, Floats]) -> Ints:
    """Hash each component with its zones. A hash is never 0, and its 52 bits fit in a float."""
    indptr, place, sign = rows
    totals = shapes.copy()
    for zone in range(len(home)):
        entries = range(indptr[zone], indptr[zone + 1])
        one_way = other_way = np.uint64(0)  # which side is called 0 makes no difference
        for entry in entries:
            one_way += scrambled(np.uint64(2 * place[entry] + (sign[entry] < 0)))
            other_way += scrambled(np.uint64(2 * place[entry] + (sign[entry] > 0)))
        totals[home[zone]] += scrambled(min(one_way, other_way))
    return np.array([np.int64(scrambled(total) >> np.uint64(12)) | 1 for total in totals])
