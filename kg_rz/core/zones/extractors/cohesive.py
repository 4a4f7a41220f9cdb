"""The `cohesive` extractor: communities of support first, and then `grow` inside each."""

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Ints, Matrix, keep_entries, row_of_entries
from kg_rz.core.zones.communities import louvain
from kg_rz.core.zones.components import Components
from kg_rz.core.zones.extractors.grow import grow
from kg_rz.core.zones.extractors.guests import with_guests

_TOO_SMALL_TO_SPLIT = 3


def extract(components: Components, settings: Settings) -> Matrix:
    signed = components.signed
    community = _communities(components)
    inside = keep_entries(signed, community[row_of_entries(signed)] == community[signed.indices])
    support = keep_entries(inside, inside.data > 0).sum(axis=1)
    # Rounded, not ranked: a rank would depend on the values in other components.
    best_supported = np.argsort(-np.log1p(support).astype(np.float32), kind="stable")
    return with_guests(signed, *grow(inside, best_supported), settings.tau)


def _communities(components: Components) -> Ints:
    """Each belief's community within its component. Identical components are clustered once."""
    support = keep_entries(components.signed, components.signed.data > 0)
    starts, community = components.starts, np.zeros(components.size, dtype=np.int64)
    _, models, shape = np.unique(components.shapes, return_index=True, return_inverse=True)
    for model in models[components.sizes[models] > _TOO_SMALL_TO_SPLIT]:
        span = slice(starts[model], starts[model + 1])
        community[span] = louvain(support[span, span])
    shift = starts[models[shape]] - starts[:-1]
    return np.asarray(community[np.arange(components.size) + shift[components.label]])
