"""Scores and ranks zones (paper, "Zone Governance and Atlas Maintenance")."""

from dataclasses import dataclass

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Matrix, row_of_entries
from kg_rz.core.lineage import Past, inherit_ids
from kg_rz.core.network import Network
from kg_rz.core.propagation import DECIMALS
from kg_rz.core.standing import Standing, levels
from kg_rz.core.zones import oriented, shared, sides, sizes
from kg_rz.settings import Settings


@dataclass(frozen=True)
class Atlas:
    """The listed zones, best first, with their lasting ids and an array for each figure."""

    zones: Matrix
    ids: Ints
    figures: dict[str, Floats]
    next_id: int

    def homes(self) -> tuple[Ints, Ints, Ints]:
        """The beliefs that are in a zone, with the id and the side of their best-ranked one."""
        beliefs, entry = np.unique(self.zones.indices, return_index=True)
        return beliefs, self.ids[row_of_entries(self.zones)[entry]], sides(self.zones)[entry]


def assemble(
    candidates: Matrix, network: Network, standing: Standing, settings: Settings, past: Past
) -> Atlas:
    """Rank the zones that are large enough by S(Z) = Σ Φ, and give each its id."""
    zones = oriented(candidates[sizes(candidates) >= settings.min_size], standing)
    members = abs(zones)
    mass = members @ standing.confidence
    figures = {
        "score": mass,
        "mean_confidence": mass / sizes(zones),
        "min_confidence": np.minimum.reduceat(
            standing.confidence[zones.indices], zones.indptr[:-1]
        ),
        "contradiction_cut": _leaving(members, network.contradiction),
        "support_loss": _leaving(members, network.support),
        "overlap": _nearest_overlap(zones),
    }
    first_member = zones.indices[zones.indptr[:-1]]
    cut = levels(-figures["contradiction_cut"], standing.noise)
    order = np.lexsort((first_member, cut, levels(mass, standing.noise)))
    ranked = zones[order]
    ids, next_id = inherit_ids(ranked, past)
    return Atlas(ranked, ids, {k: v[order].round(DECIMALS) for k, v in figures.items()}, next_id)


def _leaving(members: Matrix, weights: Matrix) -> Floats:
    """For each zone, the weight of the edges from its members to beliefs outside it."""
    reached = members @ weights
    return np.asarray((reached - reached.multiply(members)).sum(axis=1), dtype=float)


def _nearest_overlap(zones: Matrix) -> Floats:
    """Each zone's largest Jaccard overlap with another."""
    zone, other, common = shared(zones, zones)
    jaccard = common / (sizes(zones)[zone] + sizes(zones)[other] - common)
    nearest = np.zeros(zones.shape[0])
    np.maximum.at(nearest, zone, np.where(zone == other, 0, jaccard))
    return nearest
