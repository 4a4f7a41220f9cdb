"""What is compared: kg-rz under some settings, and the paper's two baselines that ignore signs."""

from dataclasses import dataclass

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Matrix, rows_times
from kg_rz.core.confidence.propagation import NOISE
from kg_rz.core.confidence.semantics.registry import semantics_of
from kg_rz.core.network import Network
from kg_rz.core.threshold import Standing, stand
from kg_rz.core.zones.atlas import Atlas, assemble
from kg_rz.core.zones.communities import louvain
from kg_rz.core.zones.family import OUT, from_components
from kg_rz.core.zones.lineage import Past
from kg_rz.core.zones.refresh import Extraction, extract

_DAMPING, _RANK_STEPS = 0.85, 100
_PROPAGATION = (
    "semantics",
    "alpha", "eta", "flow", "prior", "credibility_weight", "baseline", "tolerance", "max_steps",
)  # fmt: skip


@dataclass(frozen=True)
class Method:
    """A way to find zones. `unsigned` is `louvain` (UnsignCL), `pagerank` (UnsignPRO) or None."""

    name: str
    settings: Settings
    unsigned: str | None


@dataclass(frozen=True)
class Outcome:
    """The atlas that a method gives with no previous run, and the stages that led to it."""

    standing: Standing
    extraction: Extraction
    atlas: Atlas

    @property
    def zones(self) -> Matrix:
        return self.atlas.zones


class Subject:
    """A network that methods are run on. Methods with the same settings share cached stages."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._confidences: dict[object, tuple[Floats, float]] = {}
        self._standings: dict[object, Standing] = {}
        self._outcomes: dict[Method, Outcome] = {}

    def outcome(self, method: Method) -> Outcome:
        if method not in self._outcomes:
            standing, past = self._standing(method), Past.none(self.network.size)
            if method.unsigned == "louvain":
                extraction = _communities(standing)
            else:
                extraction = extract(standing, method.settings, past)
            atlas = assemble(extraction, self.network, standing, method.settings, past)
            self._outcomes[method] = Outcome(standing, extraction, atlas)
        return self._outcomes[method]

    def following(self, method: Method, before: Outcome) -> Matrix:
        """Return the method's zones with hysteresis, as if `before` were the previous run."""
        now, past = self.outcome(method), before.atlas.as_past()
        return assemble(now.extraction, self.network, now.standing, method.settings, past).zones

    def _standing(self, method: Method) -> Standing:
        settings, by_rank = method.settings, method.unsigned == "pagerank"
        key = by_rank or tuple(getattr(settings, name) for name in _PROPAGATION)
        if key not in self._confidences and by_rank:
            self._confidences[key] = _pagerank(self.network), NOISE
        elif key not in self._confidences:
            propagation = semantics_of(settings).propagate(self.network)
            self._confidences[key] = propagation.confidence, propagation.noise
        cut = key, settings.theta, settings.neutral
        if cut not in self._standings:
            self._standings[cut] = stand(self.network, *self._confidences[key], settings)
        return self._standings[cut]


def _pagerank(network: Network) -> Floats:
    """PageRank on the weights without their signs, scaled so that the highest is 1."""
    weights = network.support + network.contradiction
    given = weights @ np.ones(network.size)
    steps = rows_times(weights, _DAMPING / np.where(given > 0, given, 1)).T.tocsr()
    rank = np.ones(network.size)
    for _step in range(_RANK_STEPS):
        rank = steps @ rank
        rank += 1 - rank.mean()  # what is not passed on is spread over all
    return np.asarray(rank / rank.max(), dtype=float)


def _communities(standing: Standing) -> Extraction:
    """Louvain on the confident beliefs without signs. Its zones need not be balanced."""
    community = np.where(standing.confident, louvain(abs(standing.signed)), OUT)
    zones = from_components(community, np.zeros_like(community))
    return Extraction(zones, np.zeros(zones.shape[0], dtype=np.int64), len(standing.order))
