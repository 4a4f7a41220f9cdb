"""Sensitivity analysis: the terms of a belief's confidence, and its derivatives by credibility.

It uses the adjoint method, in which one linear solve gives the derivatives of one belief's
confidence with respect to all inputs.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, keep_entries, row_of_entries, rows_times
from kg_rz.core.confidence.propagation import NOISE, REFINED
from kg_rz.core.confidence.semantics.registry import semantics_of
from kg_rz.core.network import Network
from kg_rz.core.sources import credibility

_GMRES_ROUNDS = 20


class Linearised:
    """The confidence update, linearised at its fixed point.

    Row v of `reads` has the derivatives of v's update by the other confidences. They hold for the
    beliefs that are `free`. The others are clipped or have an authority, so a small change does not
    move them. `own` is the prior's part of each confidence, and `raw` is that with what the edges
    add.
    """

    def __init__(self, network: Network, confidence: Floats, settings: Settings) -> None:
        self.network, self.confidence, self.settings = network, confidence, settings
        self.semantics = semantics_of(settings)
        self._parts = parts = self.semantics.expand(network, confidence)
        self.reads, self.own, self.free = parts.slopes, parts.own, parts.free
        self.raw: Floats = parts.own + parts.terms @ confidence

    def contributions(self, belief: int) -> tuple[Ints, Floats]:
        """The beliefs that influence this one directly, and the signed amount that each adds."""
        row = self._parts.terms[[belief]]
        return row.indices, row.data * self.confidence[row.indices]

    def adjoint(self, seed: Floats) -> Floats:
        """For each belief, the derivative of seed·x with respect to an amount added to its sum.

        This solves y = D·(seed + readsᵀ·y), where D keeps only the free beliefs. Plain iteration
        converges whenever the update itself has a certificate, and GMRES is tried where it does
        not.
        """
        back, value = self.reads.T.tocsr(), self.free * seed
        for _step in range(self.settings.max_steps):
            value, last = self.free * (seed + back @ value), value
            if not REFINED < np.abs(value - last).max() < 1 / REFINED:
                break
        if np.abs(value - last).max() > self.settings.tolerance:
            system = sparse.eye_array(len(seed)) - rows_times(back, self.free.astype(float))
            value = linalg.gmres(system, self.free * seed, rtol=NOISE, maxiter=_GMRES_ROUNDS)[0]
        return np.asarray(value)

    def unclipped(self, belief: int) -> Floats:
        """The adjoint of a belief's sum before clipping, which moves even if it is clipped."""
        value = self.adjoint(self.reads[[belief]].toarray()[0])
        value[belief] += 1
        return value

    def by_authority(self, adjoint: Floats) -> Floats:
        """The derivative by each authority, and 0 for a belief that has none."""
        return np.where(np.isnan(self.network.authority), 0, self.reads.T @ adjoint)

    def by_credibility(self, adjoint: Floats) -> "Slopes":
        """The derivatives with respect to credibility, through b = λ·Ψ/max Ψ + (1 − λ)·b₀."""
        settings, stated = self.settings, np.nan_to_num(self.network.credibility)
        top = self.semantics.top_credibility(self.network)
        share = settings.credibility_weight if settings.prior == "credibility" else 0.0
        held = self._parts.by_prior * share / top * adjoint
        by_top = -float(held @ stated) / top if self.semantics.is_relative else 0.0
        return Slopes(held, by_top, stated >= top * (1 - REFINED))

    def strongest_paths(self, belief: int, starts: Ints) -> list[list[int]]:
        """From each start, the path to `belief` with the largest product of influences."""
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
    """Derivatives with respect to credibility, in two parts.

    The paper's semantics divides every credibility by the highest, max Ψ. So the highest has two
    effects: on its own belief's prior, which is in `held`, and on all priors, which is `by_top`.
    """

    #: With respect to each belief's credibility, with max Ψ held constant.
    held: Floats
    #: With respect to max Ψ.
    by_top: float
    is_top: Mask

    @property
    def rescaling(self) -> Floats:
        """`by_top` for a belief that alone has the highest credibility, and otherwise 0."""
        return np.asarray(self.by_top * self.is_top * (self.is_top.sum() == 1))


def by_source(
    testimony: credibility.Testimony, trust: Floats, sourced: Floats, logs: Floats
) -> Matrix:
    """∂Ψ/∂a: the derivative of each belief's credibility by each source's, a row for each source.

    Ψᵢ is a softmax over the log odds, `logs`, of belief i and its rivals, and each source of a
    belief adds log(N·a/(1 − a)) to its log odds. `trust` is a. `sourced` is Ψ, and NaN where Ψ does
    not come from sources.
    """
    rivals, share = testimony.rivals, np.nan_to_num(sourced)
    row = row_of_entries(rivals)
    against = rivals.astype(float)
    with np.errstate(divide="ignore"):
        against.data = np.exp(2 * np.log(share[row]) + logs[rivals.indices] - logs[row])
    by_logs = sparse.diags_array(share * (1 - share)) - against
    steep = 1 / np.maximum(trust * (1 - trust), NOISE)
    return (sparse.diags_array(steep) @ testimony.asserts @ by_logs.T).tocsr()
