"""What a belief's confidence is made of, and how it would move with each credibility."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, keep_entries, row_of_entries
from kg_rz.core.confidence.propagation import (
    NOISE,
    REFINED,
    incoming,
    influence,
    prior,
    top_credibility,
)
from kg_rz.core.network import Network
from kg_rz.core.sources import credibility


class Linearised:
    """The update around its fixed point: x = own + reads·x for the beliefs that are `free`.

    The others are clipped or have an authority, so that no small change reaches through them.
    """

    def __init__(self, network: Network, confidence: Floats, settings: Settings) -> None:
        self.network, self.confidence, self.settings = network, confidence, settings
        self.reads = settings.alpha * incoming(influence(network, settings.eta), settings)
        self.own = (1 - settings.alpha) * prior(network, settings)
        self.raw: Floats = self.own + self.reads @ confidence
        self.free: Mask = np.isnan(network.authority) & (np.abs(self.raw - 0.5) <= 0.5 + NOISE)

    def contributions(self, belief: int) -> tuple[Ints, Floats]:
        """Those whom a belief reads, and the amount that it has from each."""
        row = self.reads[[belief]]
        return row.indices, row.data * self.confidence[row.indices]

    def adjoint(self, seed: Floats) -> Floats:
        """y = D·(seed + readsᵀ·y): how seed·x moves with an amount that is added to each belief.

        One solve serves all causes. It converges under the certificate of the update itself.
        """
        back, value = self.reads.T.tocsr(), self.free * seed
        for _step in range(self.settings.max_steps):
            value, last = self.free * (seed + back @ value), value
            if not REFINED < np.abs(value - last).max() < 1 / REFINED:
                break
        return np.asarray(value)

    def unclipped(self, belief: int) -> Floats:
        """The adjoint of a belief's sum before clipping, which still moves where it does not."""
        value = self.adjoint(self.reads[[belief]].toarray()[0])
        value[belief] += 1
        return value

    def by_authority(self, adjoint: Floats) -> Floats:
        """The derivative by each authority, and 0 for a belief that has none."""
        return np.where(np.isnan(self.network.authority), 0, self.reads.T @ adjoint)

    def by_credibility(self, adjoint: Floats) -> "Slopes":
        """From b = λ·Ψ/max Ψ + (1 − λ)·b₀."""
        settings, stated = self.settings, np.nan_to_num(self.network.credibility)
        top = top_credibility(self.network)
        share = settings.credibility_weight if settings.prior == "credibility" else 0.0
        held = (1 - settings.alpha) * share / top * adjoint
        return Slopes(held, -float(held @ stated) / top, stated >= top * (1 - REFINED))

    def strongest_paths(self, belief: int, starts: Ints) -> list[list[int]]:
        """From each start, the way to `belief` with the largest product of influences."""
        passes = self.free.copy()
        passes[belief] = True
        open_ = keep_entries(
            self.reads, passes[row_of_entries(self.reads)] & (self.reads.data != 0)
        )
        open_.data = np.maximum(-np.log(np.abs(open_.data)), REFINED)
        _, (following,) = csgraph.dijkstra(open_, indices=[belief], return_predecessors=True)
        paths = [[int(start)] for start in starts]
        for path in paths:
            while following[path[-1]] >= 0:
                path.append(int(following[path[-1]]))
        return paths


@dataclass(frozen=True)
class Slopes:
    """Derivatives by credibility. The highest one also divides all others, which is kept apart."""

    #: By each belief's credibility, while max Ψ is held.
    held: Floats
    #: By max Ψ.
    by_top: float
    is_top: Mask

    @property
    def rescaling(self) -> Floats:
        """What a belief adds to its slope by being the only one at the top."""
        return np.asarray(self.by_top * self.is_top * (self.is_top.sum() == 1))


def by_source(
    testimony: credibility.Testimony, trust: Floats, sourced: Floats, logs: Floats
) -> Matrix:
    """∂Ψ/∂a, with a row for each source. `sourced` is NaN where Ψ does not come from sources.

    Ψᵢ is a softmax over the `logs` of its rivals' odds, and each source adds log(N·a/(1 − a)).
    """
    rivals, share = testimony.rivals, np.nan_to_num(sourced)
    row = row_of_entries(rivals)
    against = rivals.astype(float)
    with np.errstate(divide="ignore"):
        against.data = np.exp(2 * np.log(share[row]) + logs[rivals.indices] - logs[row])
    by_logs = sparse.diags_array(share * (1 - share)) - against
    steep = 1 / np.maximum(trust * (1 - trust), NOISE)
    return (sparse.diags_array(steep) @ testimony.asserts @ by_logs.T).tocsr()
