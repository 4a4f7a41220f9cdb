"""The solver that `evidence`, `df-quad` and `quadratic-energy` share.

In each, a belief's confidence rises with that of its supporters and falls with that of its
attackers. So a lower bound follows from the supporters' lower bounds and the attackers' upper ones,
and an upper bound the other way round. Both start at 0 and 1, and close in on every solution. If
they meet, there is only one. If not, some beliefs are left with a *range*, and a damped iteration
from the prior picks one solution within it.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from kg_rz.common.errors import ConvergenceError
from kg_rz.common.fronts import option
from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, rows_times
from kg_rz.core.confidence.certificate import Certificate
from kg_rz.core.confidence.propagation import DECIMALS, REFINED, Propagation, incoming
from kg_rz.core.confidence.semantics.base import Expansion, Semantics
from kg_rz.core.network import Network

_MEETING = Certificate("meeting bounds", None)
# A belief moves by this share of the way at most. Its share shrinks whenever it overshoots.
_BOLDEST, _SHRINK, _GROW = 0.8, 0.5, 1.1


def room(prior: Floats, lead: Floats) -> Floats:
    """How far a belief can move from its prior: up to 1 if its supports lead, or else down to 0."""
    return np.where(lead >= 0, 1 - prior, prior)


@dataclass(frozen=True)
class _Rows:
    """Some beliefs, with their priors and the weights of the edges that act on them."""

    numbers: Ints
    prior: Floats
    support: Matrix
    attack: Matrix

    def only(self, chosen: Mask) -> "_Rows":
        kept = np.flatnonzero(chosen)
        return _Rows(self.numbers[kept], self.prior[kept], self.support[kept], self.attack[kept])


class Gradual(Semantics):
    """A rule of the form x = b + up·S − down·A, with the strengths S and A of each side."""

    @abstractmethod
    def rates(self, prior: Floats, support: Floats, attack: Floats) -> tuple[Floats, Floats]:
        """The factors `up` and `down`."""

    @abstractmethod
    def derivatives(
        self, prior: Floats, support: Floats, attack: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Those of `update`, by each of its arguments."""

    def update(self, prior: Floats, support: Floats, attack: Floats) -> Floats:
        """The confidence of beliefs whose supports and attacks have these strengths."""
        up, down = self.rates(prior, support, attack)
        return np.clip(prior + (up * support - down * attack), 0, 1)  # only rounding is clipped

    def weights(self, network: Network) -> tuple[Matrix, Matrix]:
        """The supports and the contradictions, with a row for the belief that they act on."""
        settings = self.settings
        return incoming(network.support, settings), incoming(network.contradiction, settings)

    def strength(self, weights: Matrix, confidence: Floats) -> Floats:
        """The joint strength of each row's edges."""
        return weights @ confidence

    def strength_slopes(self, weights: Matrix, confidence: Floats) -> Matrix:
        """The derivatives of `strength` by each confidence."""
        return weights

    def propagate(self, network: Network, earlier: Floats | None = None) -> Propagation:
        """It takes no `earlier` start, so that the result never depends on the graph's past."""
        rows, low, high, steps = self._bounds(network)
        gap, confidence = high - low, (low + high) / 2
        residual = float(gap.max(initial=0))
        if residual <= self.settings.tolerance:
            return Propagation(confidence.round(DECIMALS), steps, residual, _MEETING)
        rows = rows.only(gap[rows.numbers] > REFINED)
        confidence[rows.numbers] = np.clip(rows.prior, low[rows.numbers], high[rows.numbers])
        more, residual = self._damped(rows, confidence)
        bounds = low.round(DECIMALS), high.round(DECIMALS)
        return Propagation(confidence.round(DECIMALS), steps + more, residual, None, bounds)

    def certify(self, network: Network, most: float = 1.0) -> Certificate | None:
        _, low, high, _ = self._bounds(network)
        return _MEETING if (high - low).max(initial=0) <= self.settings.tolerance else None

    def expand(self, network: Network, confidence: Floats) -> Expansion:
        prior, sides = self.prior(network), self.weights(network)
        strengths = [self.strength(weights, confidence) for weights in sides]
        by_prior, *by_strength = self.derivatives(prior, *strengths)
        gains, losses = (
            rows_times(weights, rate * strength / np.maximum(weights @ confidence, 1e-300))
            for weights, rate, strength in zip(
                sides, self.rates(prior, *strengths), strengths, strict=True
            )
        )
        rises, falls = (
            rows_times(self.strength_slopes(weights, confidence), slope)
            for weights, slope in zip(sides, by_strength, strict=True)
        )
        return Expansion(
            prior, gains - losses, np.isnan(network.authority), rises + falls, by_prior
        )

    def _step(self, rows: _Rows, supporters: Floats, attackers: Floats) -> Floats:
        support = self.strength(rows.support, supporters)
        return self.update(rows.prior, support, self.strength(rows.attack, attackers))

    def _bounds(self, network: Network) -> tuple[_Rows, Floats, Floats, int]:
        """The beliefs that may still be open, all bounds, and the steps to the tolerance."""
        is_free = np.isnan(network.authority)
        low, high = (np.where(is_free, end, network.authority) for end in (0.0, 1.0))
        rows = _Rows(np.arange(network.size), self.prior(network), *self.weights(network))
        rows = rows if is_free.all() else rows.only(is_free)
        settled_at = 0
        for step in range(1, self.settings.max_steps + 1):
            own = rows.numbers
            before = high[own] - low[own]
            low[own] = self._step(rows, low, high)
            high[own] = self._step(rows, high, low)
            gap = high[own] - low[own]
            widest, gain = gap.max(initial=0), (before - gap).max(initial=0)
            if not settled_at and widest <= self.settings.tolerance:
                settled_at = step
            # Bounds that close by so little of their gap will not meet in any number of steps.
            if widest <= REFINED or gain <= widest * 1e-9:
                break
            if (is_open := gap > REFINED).mean() < 0.7:
                rows = rows.only(is_open)
        return rows, low, high, settled_at or step

    def _damped(self, rows: _Rows, confidence: Floats) -> tuple[int, float]:
        """Iterate `confidence` in place. Returns the steps to the tolerance, and the residual.

        All beliefs move at once, so that two which are alike stay alike, whatever their ids.
        """
        settings, settled_at = self.settings, 0
        share, last = np.full(len(rows.numbers), _BOLDEST / 2), np.zeros(len(rows.numbers))
        for step in range(1, settings.max_steps + 1):
            move = self._step(rows, confidence, confidence) - confidence[rows.numbers]
            residual = float(np.abs(move).max())
            if not settled_at and residual <= settings.tolerance:
                settled_at = step
            if residual <= REFINED:
                break
            share = np.minimum(share * np.where(move * last < 0, _SHRINK, _GROW), _BOLDEST)
            confidence[rows.numbers] += share * move
            last = move
        if residual > settings.tolerance:
            raise ConvergenceError(
                f"Confidence still moves by {residual:.2g} after {settings.max_steps:,} steps with "
                f"{option(semantics=settings.semantics)}, and may never settle. Nothing was "
                f"written. Try {option(max_steps=10 * settings.max_steps)}. With its default "
                f"settings, {option(semantics='paper')} settles on every graph."
            )
        return settled_at, residual
