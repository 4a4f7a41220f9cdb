"""Sets what speaks against each belief beside what speaks for it.

An *objection* is a contradiction that runs one way only. Two beliefs that contradict each other
both ways are rivals, and their confidences decide between them.
"""

from dataclasses import dataclass

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Mask, Matrix
from kg_rz.core.confidence.propagation import DECIMALS
from kg_rz.core.confidence.semantics.base import Semantics
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing


@dataclass(frozen=True)
class Scales:
    """The weight of each belief's supports and of its objections, with no discount on either."""

    backing: Floats
    against: Floats
    #: The objections weigh at least as much as the supports, and the belief's own credibility does
    #: not lift it above neutral in spite of them.
    is_outweighed: Mask
    #: The two weigh the same.
    is_even: Mask


def weigh(network: Network, standing: Standing, semantics: Semantics) -> Scales:
    """Find the beliefs that are outweighed. One with an authority never is."""
    settings, confidence = semantics.settings, standing.confidence
    backing = _received(semantics.counted(network.support), confidence, settings)
    against = _received(one_way(network, semantics), confidence, settings)
    noise = standing.noise * np.maximum(1, backing + against)
    left = semantics.on_balance(network, confidence, backing - against)
    is_outweighed = (against > standing.noise) & (against >= backing - noise)
    is_outweighed &= (left <= settings.neutral + noise) & np.isnan(network.authority)
    return Scales(backing, against, is_outweighed, np.abs(against - backing) <= noise)


def one_way(network: Network, semantics: Semantics) -> Matrix:
    """The weights with which the contradictions count, without those that are returned."""
    counted = semantics.counted(network.contradiction)
    left: Matrix = counted - counted.multiply(network.contradiction.T.sign())
    return left


def dispute(network: Network, confidence: Floats, settings: Settings) -> Floats:
    """2·min(S, A)/(S + A): 1 for an even fight, and 0 for a one-sided one or none.

    S and A sum weight times confidence over all of a belief's supports and contradictions.
    """
    support, attack = (
        _received(weights, confidence, settings)
        for weights in (network.support, network.contradiction)
    )
    evenness = 2 * np.minimum(support, attack) / np.maximum(support + attack, 1e-300)
    return np.asarray(network.followed(evenness.round(DECIMALS)))


def _received(weights: Matrix, confidence: Floats, settings: Settings) -> Floats:
    return np.asarray((weights.T if settings.flow == "along" else weights) @ confidence)
