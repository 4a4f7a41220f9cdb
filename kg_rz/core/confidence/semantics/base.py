"""What the rest of kg-rz needs to know of a *semantics*, the rule by which edges move confidence.

`registry.py` gives the one that the settings name.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from kg_rz.common.settings import Settings
from kg_rz.core.arrays import Floats, Mask, Matrix
from kg_rz.core.confidence.certificate import Certificate
from kg_rz.core.confidence.propagation import Propagation
from kg_rz.core.network import Network


@dataclass(frozen=True)
class Expansion:
    """The update at its solution x, as a sum and by its derivatives.

    The sum is `own + terms @ x`. It equals x for the beliefs that are `free`, which are those that
    are not clipped and have no authority.
    """

    own: Floats
    terms: Matrix
    free: Mask
    #: Row v has the derivatives of v's update by the confidence of each other belief.
    slopes: Matrix
    #: The derivative of each belief's update by its own prior.
    by_prior: Floats


class Semantics(ABC):
    """One rule, with the settings of a run."""

    #: Whether only ratios count: of a credibility to the highest one, and of an edge's weight to
    #: the other weights of its source.
    is_relative: ClassVar[bool] = False
    #: What the amounts of an explanation are, if the rule itself is no sum of them.
    apportioning: ClassVar[str | None] = None

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @abstractmethod
    def propagate(self, network: Network, earlier: Floats | None = None) -> Propagation:
        """Find the confidences. The `earlier` ones that are not NaN may serve as a start."""

    @abstractmethod
    def certify(self, network: Network, most: float = 1.0) -> Certificate | None:
        """A proof that there is only one solution. If it has a factor, that is at most `most`."""

    @abstractmethod
    def expand(self, network: Network, confidence: Floats) -> Expansion:
        """Take the solution apart, for an explanation."""

    def counted(self, weights: Matrix) -> Matrix:
        """The weights by which a belief's supports are set against its objections."""
        return weights

    def on_balance(self, network: Network, confidence: Floats, net: Floats) -> Floats:
        """What each belief is left with, if its supports minus its objections come to `net`."""
        return confidence

    def top_credibility(self, network: Network) -> float:
        """The credibility that gives a prior of 1: the highest if only ratios count, or else 1."""
        return (self.is_relative and float(np.nanmax(network.credibility, initial=0))) or 1.0

    def prior(self, network: Network) -> Floats:
        """b = λ·Ψ/top + (1 − λ)·b₀, with b₀ where Ψ is unstated; or the row sums of Â⁺."""
        settings = self.settings
        if settings.prior == "structure":
            return np.minimum(1.0, network.support.sum(axis=1))
        share, top = settings.credibility_weight, self.top_credibility(network)
        mixed = share * network.credibility / top + (1 - share) * settings.baseline
        return np.where(np.isnan(network.credibility), settings.baseline, mixed)
