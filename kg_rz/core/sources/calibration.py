"""Learns which sources to trust from their agreement alone, and stays near a vote in doubt.

Three estimates of each value's probability are averaged:

- `accuracy.py` has one accuracy for each source, with its confusions and its copying.
- `subtypes.py` corrects that, for predicates with a short list of values, for sources that err on
  the same items.
- A *careful vote* weighs each source by the square of its accuracy against a plain vote. It is not
  repeated, so it cannot run away with a crowd of copiers.

The first two rest on independent witnesses. Where nearly all sources have a twin, agreement cannot
tell a camp of good sources from a camp of copiers, and the careful vote takes their place.
"""

from dataclasses import dataclass

import numpy as np

from kg_rz.core.arrays import Floats
from kg_rz.core.sources import accuracy, subtypes
from kg_rz.core.sources.contest import Contest
from kg_rz.core.sources.copying import TWINS, TWINS_WITH_FEW_VALUES, Copies, Copying


@dataclass(frozen=True)
class Constants:
    """The numbers that were chosen on real data; `benchmarks/calibration.py` repeats the choice."""

    #: How much of the difference between `accuracy` and independent confusion matrices is added to
    #: the model with subtypes. With 1, `accuracy` holds wherever subtypes change nothing.
    own_accuracy: float = 0.8
    #: The models count fully once this share of the claims is from sources with no twin, and not
    #: at all below half of it.
    independent: float = 0.3
    #: The share of a stated probability that is the value's share of the careful vote. Models are
    #: surer of themselves than they should be, since they take errors for independent.
    caution: float = 0.4


@dataclass(frozen=True)
class Calibration:
    """What agreement shows. The probabilities assume that a value or one of its rivals is true."""

    #: Each value's probability by the average of the estimates, and by the careful vote alone.
    truth: Floats
    careful: Floats
    #: The weight of each claim in the careful vote.
    weights: Floats
    copies: Copies
    #: For each value, how far the models count, from 0 to 1.
    reliance: Floats
    #: For each value, the probability that any source is right on its item; 1 if no model says.
    is_given: Floats


def learn(contest: Contest, constants: Constants) -> Calibration:
    against_vote = accuracy.accuracy_of(contest, contest.vote(contest.weights()))
    usual = against_vote[contest.source].mean() if len(contest.source) else 1.0
    weights = contest.weights((against_vote / usual)[contest.source] ** 2)
    careful, copying = contest.vote(weights), Copying(contest)

    def reliance_at(twins: float) -> float:
        return float(
            np.clip(2 * copying.independent_share(twins) / constants.independent - 1, 0, 1)
        )

    reliance = np.full(contest.size, reliance_at(TWINS))
    modelled, is_given = accuracy.learn(contest, copying), np.ones(contest.size)
    for fit in subtypes.fits(contest, copying.votes(copying.outright())):
        gain = constants.own_accuracy * (modelled[fit.values] - fit.plain)
        modelled[fit.values] = np.maximum(fit.truth + gain, 1e-9)
        reliance[fit.values] = reliance_at(TWINS_WITH_FEW_VALUES)
        is_given[fit.values] = fit.is_given
    truth = reliance * contest.share(modelled) + (1 - reliance) * contest.share(careful**2)
    copies = copying.found(copying.likeness(truth))
    return Calibration(truth, careful, weights, copies, reliance, is_given)
