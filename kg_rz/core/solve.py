"""One whole computation, from matrices to confidence, status and the atlas."""

from dataclasses import dataclass

from kg_rz.common.settings import Settings
from kg_rz.core.acceptance import judge
from kg_rz.core.arrays import Floats, Ints
from kg_rz.core.confidence.propagation import Propagation, propagate
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing, stand
from kg_rz.core.zones.atlas import Atlas, assemble
from kg_rz.core.zones.lineage import Past
from kg_rz.core.zones.refresh import extract
from kg_rz.core.zones.witness import Witnesses


@dataclass(frozen=True)
class Solution:
    """The outcome of each stage."""

    network: Network
    propagation: Propagation
    standing: Standing
    status: Ints
    atlas: Atlas
    witnesses: Witnesses
    #: How many beliefs are in the components whose zones were found anew.
    refreshed: int


def verdicts(network: Network, settings: Settings, earlier: Floats) -> Ints:
    """Only the status of each belief, for trying many small changes of a solved network."""
    propagation = propagate(network, settings, earlier)
    standing = stand(network, propagation.confidence, propagation.noise, settings)
    return judge(network, standing, settings.neutral)


def solve(
    network: Network, settings: Settings, past: Past, earlier: Floats | None = None
) -> Solution:
    """Propagate, apply θ, settle acceptance, extract zones and rank them."""
    propagation = propagate(network, settings, earlier)
    standing = stand(network, propagation.confidence, propagation.noise, settings)
    extraction = extract(standing, settings, past)
    atlas = assemble(extraction, network, standing, settings, past)
    return Solution(
        network,
        propagation,
        standing,
        judge(network, standing, settings.neutral),
        atlas,
        Witnesses(standing, atlas.considered),
        extraction.refreshed,
    )
