"""One whole computation, from matrices to confidence, status and the atlas."""

from dataclasses import dataclass

from kg_rz.common.settings import Settings
from kg_rz.core.acceptance import judge
from kg_rz.core.arrays import Floats, Ints
from kg_rz.core.confidence.propagation import Propagation
from kg_rz.core.confidence.semantics.registry import semantics_of
from kg_rz.core.network import Network
from kg_rz.core.objections import Scales, weigh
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
    scales: Scales
    status: Ints
    atlas: Atlas
    witnesses: Witnesses
    #: How many beliefs are in the components whose zones were found anew.
    refreshed: int


def verdicts(network: Network, settings: Settings, earlier: Floats) -> Ints:
    """Only the status of each belief, for trying many small changes of a solved network."""
    return _judged(network, settings, earlier)[-1]


def solve(
    network: Network, settings: Settings, past: Past, earlier: Floats | None = None
) -> Solution:
    """Propagate, apply θ, settle acceptance, extract zones and rank them."""
    propagation, standing, scales, status = _judged(network, settings, earlier)
    extraction = extract(standing, settings, past)
    atlas = assemble(extraction, network, standing, settings, past)
    witnesses = Witnesses(standing, atlas.considered)
    return Solution(
        network, propagation, standing, scales, status, atlas, witnesses, extraction.refreshed
    )


def _judged(
    network: Network, settings: Settings, earlier: Floats | None
) -> tuple[Propagation, Standing, Scales, Ints]:
    semantics = semantics_of(settings)
    propagation = semantics.propagate(network, earlier)
    standing = stand(network, propagation.confidence, propagation.noise, settings)
    scales = weigh(network, standing, semantics)
    return propagation, standing, scales, judge(network, standing, scales, settings.neutral)
