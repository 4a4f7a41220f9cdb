"""The paper's three scores of a zone, and its tie-breaks ("Scoring and coexistence")."""

from dataclasses import dataclass

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Matrix, compiled
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing, levels
from kg_rz.core.zones.family import lexicographic, sizes


@dataclass(frozen=True)
class Scores:
    """An entry for each zone. `order` lists the zones, best first."""

    score: Floats
    mass: Floats
    #: cut₋ and loss₊: the weight of the contradictions, and of the supports, that leave the zone.
    cut: Floats
    loss: Floats
    order: Ints


def score(zones: Matrix, network: Network, standing: Standing, settings: Settings) -> Scores:
    """Score and rank the zones. With Φ the confidence, and the penalty P = λ·cut₋ + ρ·loss₊:

        mass     S(Z) = Σ Φ − P
        mean     S(Z) / |Z|
        quality  mean Φ · density − P / |Z|

    Ties go to the larger Σ Φ, then to the smaller cut₋, then to the lower ids.
    """
    size, mass = sizes(zones), abs(zones) @ standing.confidence
    cut, loss = (_boundary(zones, edges)[0] for edges in (network.contradiction, network.support))
    penalty = settings.cut_penalty * cut + settings.loss_penalty * loss
    if settings.score == "quality":
        density = _boundary(zones, standing.signed)[1] / np.maximum(1, size * (size - 1.0))
        value = (mass * density - penalty) / size
    else:
        value = (mass - penalty) / (size if settings.score == "mean" else 1)
    ranks = (levels(values, standing.noise) for values in (-cut, mass, value))
    return Scores(value, mass, cut, loss, np.lexsort((lexicographic(zones), *ranks)))


def _boundary(zones: Matrix, edges: Matrix) -> tuple[Floats, Floats]:
    """For each zone, the weight of the edges that leave it and the number of those that stay."""
    graph = edges.indptr, edges.indices, edges.data
    return _walk(zones.indptr, zones.indices, graph)


@compiled
def _walk(bounds: Ints, members: Ints, graph: tuple[Ints, Ints, Floats]) -> tuple[Floats, Floats]:
    indptr, neighbour, weight = graph
    leaving, staying = np.zeros(len(bounds) - 1), np.zeros(len(bounds) - 1)
    zone_of = np.full(len(indptr) - 1, -1, dtype=np.int32)
    for zone in range(len(leaving)):
        zone_of[members[bounds[zone] : bounds[zone + 1]]] = zone
        for belief in members[bounds[zone] : bounds[zone + 1]]:
            for entry in range(indptr[belief], indptr[belief + 1]):
                if zone_of[neighbour[entry]] == zone:
                    staying[zone] += 1
                else:
                    leaving[zone] += weight[entry]
    return leaving, staying
