"""What holds for every atlas, and ways to make and compare zones."""

import itertools
import random

import numpy as np
import pytest

from kg_rz.core.zones.family import family
from tests.support import reference
from tests.support.graphs import column, zones_of

EXTRACTORS = ["grow", "peel", "cohesive", "largest"]


def sets(result):
    return ["".join(sorted(zone)) for zone in zones_of(result)]


def assert_valid(graph, result):
    """What holds for every atlas, whatever its settings and its past."""
    signs, x, zones = reference.projection(graph), column(result, "confidence"), zones_of(result)
    settings = result.settings
    for zone in zones:
        assert reference.is_zone(signs, zone) and len(zone) >= settings.min_size
        assert min(x[belief] for belief in zone) >= result.threshold - 1e-9
        assert sum(x[belief] * (1 - 2 * side) for belief, side in zone.items()) >= -1e-8
    for one, other in itertools.permutations(zones, 2):
        assert reference.jaccard(one, other) < settings.tau and not one.keys() <= other.keys()
    nearest = [
        max((reference.jaccard(z, o) for o in zones if o is not z), default=0) for z in zones
    ]
    assert result.zones["overlap"].tolist() == pytest.approx(nearest)
    assert result.zones["score"].round(8).is_monotonic_decreasing
    if settings.closure:
        implied = [(u, v) for (u, v), w in reference.weights(graph, 1).items() if w]
        implied = [(u, v) for u, v in implied if signs[u].get(v) == 1]
        for zone, (u, v) in itertools.product(zones, implied):
            assert u not in zone or v in zone or x[v] < result.threshold - 1e-9


def random_options(seed):
    rng = random.Random(seed)
    return {
        "theta": rng.choice([0, 0, "neutral", "q0.2"]),
        "closure": rng.random() < 0.25,
        "rivals": rng.choice([0, 1, 3]),
        "score": rng.choice(["mass", "mean", "quality"]),
        "cut_penalty": rng.choice([0, 0.1]),
        "tau": rng.choice([0.1, 0.3, 0.5]),
        "min_size": rng.choice([1, 2, 2, 3]),
        "top": rng.choice([None, None, 2]),
    }


def as_family(zones, beliefs=12):
    zone, belief = np.array([(z, b) for z, members in enumerate(zones) for b in members]).T
    return family((len(zones), beliefs), zone, belief, np.zeros_like(zone))
