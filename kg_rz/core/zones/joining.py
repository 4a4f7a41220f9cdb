"""Joins signed pieces into larger zones by the entities, or the neutral edges, that they share.

Statements have no supports between them, so an extractor finds no zone in a knowledge graph. But
"Ada, born in, London" and "London, part of, England" share an *anchor*, the entity London. An
anchor connects and demands nothing: it has no part in balance. So pieces with no signed edge
between them can be joined as they are, each with its heavier side as side 0.

The work is on the bipartite graph of pieces and anchors, so it is linear even if one entity is in a
million statements.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Ints, Mask, Matrix, row_of_entries
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing
from kg_rz.core.zones.communities import louvain
from kg_rz.core.zones.family import family, oriented, sizes, stacked


def join(
    zones: Matrix, network: Network, standing: Standing, settings: Settings
) -> tuple[Mask, Matrix]:
    """A mask of the `zones` that become part of a larger one, and those larger zones."""
    assert network.anchors is not None
    numbers = np.arange(network.size)
    follows = network.followed(numbers)
    has_anchor = np.bincount(follows, np.diff(network.anchors.indptr), network.size) > 0
    is_zoned = np.bincount(zones.indices, minlength=network.size) > 0
    is_near = abs(standing.signed) @ is_zoned > 0
    loose = standing.order[(has_anchor & ~is_zoned & ~is_near)[standing.order]]
    alone = family(
        (len(loose), network.size), np.arange(len(loose)), loose, np.zeros(len(loose), bool)
    )

    anchored = np.flatnonzero(abs(zones) @ has_anchor > 0)
    pieces = stacked(oriented(zones[anchored], standing), alone)
    free = np.flatnonzero(_are_apart(pieces, standing))
    # Each spelling of a value goes wherever its lead does, and on the same side.
    spread = sparse.csr_array((np.ones(network.size), (follows, numbers)), (network.size,) * 2)
    members = pieces[free] @ spread
    ties = (abs(members) @ network.anchors).sorted_indices()
    if settings.extractor == "cohesive" and len(free):
        ties = _by_topic(ties)

    graph = sparse.block_array([[None, ties], [ties.T, None]], format="csr").astype(float)
    component = csgraph.connected_components(graph, connection="strong")[1][: len(free)]
    labels, zone = np.unique(component, return_inverse=True)
    gather = sparse.csr_array(
        (np.ones(len(free)), (zone, np.arange(len(free)))), (len(labels), len(free))
    )
    joined = stacked(gather @ members)
    is_used = np.zeros(zones.shape[0], dtype=bool)
    is_used[anchored[free[free < len(anchored)]]] = True
    return is_used, joined[sizes(joined) >= min(2, settings.min_size)]


def _are_apart(pieces: Matrix, standing: Standing) -> Mask:
    """Which pieces neither overlap a heavier one nor have a signed edge to it.

    The pieces of `grow` all are. Other extractors may cut a component where edges cross.
    """
    own = abs(pieces)
    reach = own + own @ abs(standing.signed)
    touching = sparse.csr_array(reach @ own.T)
    rank = np.argsort(np.argsort(-(own @ standing.confidence).round(9), kind="stable"))
    row = row_of_entries(touching)
    return np.asarray(np.bincount(row, rank[touching.indices] < rank[row], len(rank)) == 0)


def _by_topic(weights: Matrix) -> Matrix:
    """Cut the anchors into communities, and let each serve the pieces of one community at a time.

    A piece belongs to the community of its main anchor, which for a statement is its subject. So
    all that is said of one entity stays together.
    """
    row = row_of_entries(weights)
    main: Ints = weights.indices[
        np.lexsort((weights.indices, -weights.data, row))[weights.indptr[:-1]]
    ]
    others = weights.indices != main[row]
    ends = main[row][others], weights.indices[others]
    links = sparse.csr_array((np.ones(len(ends[0])), ends), (weights.shape[1],) * 2)
    community = louvain(sparse.csr_array(links + links.T))
    # An entity that Louvain leaves by itself, as it may around a hub, goes with a neighbour.
    is_alone = (np.bincount(community)[community] == 1)[ends[0]]
    community[ends[0][is_alone]] = community[ends[1][is_alone]]
    topic = community[main]
    pairs, anchor = np.unique(
        topic[row].astype(np.int64) * weights.shape[1] + weights.indices, return_inverse=True
    )
    return sparse.csr_array((np.ones(len(row)), (row, anchor)), (weights.shape[0], len(pairs)))
