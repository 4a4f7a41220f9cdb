"""Learns which sources to trust from the values that a user has checked.

A source that was right on 9 of 10 checked items has an accuracy a of (9 + 1)/(10 + 2) = 0.83, and
its vote weighs a/(1 − a) = 5 times as much as that of a source about which nothing is known. The
odds themselves are the weight, and not their logarithm as with independent sources. So a few
sources that have proved right outvote a crowd that has not, even if the crowd copies.
"""

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Mask
from kg_rz.core.sources.contest import Contest
from kg_rz.core.sources.credibility import USUAL

#: The strength of the prior on a source's accuracy, and on that for one predicate, in checks.
PRIOR, _PREDICATE_PRIOR = 2, 4


class Checks:
    """How each source has done on the checked items."""

    def __init__(self, contest: Contest) -> None:
        self._contest, said = contest, contest.said
        #: The confirmed values; and those with their rivals.
        self.is_true: Mask = np.zeros(contest.size, dtype=bool)
        self.is_true[contest.testimony.confirmed] = True
        self.is_checked: Mask = self.is_true | (contest.rivals @ self.is_true > 0)
        # A source has one try at an item, though a coarse value backs several finer ones.
        claims = np.flatnonzero(self.is_checked[said])
        pairs = contest.source[claims].astype(np.int64) * contest.size + contest.item[said[claims]]
        _, attempt, share = np.unique(pairs, return_inverse=True, return_counts=True)
        is_hit = np.bincount(attempt, self.is_true[said[claims]], len(share)) > 0
        #: For each claim: its source's try at its item, and whether that was right. Both are 0 for
        #: an item that is not checked.
        self._try, self._hit = np.zeros(len(said)), np.zeros(len(said))
        self._try[claims], self._hit[claims] = 1, is_hit[attempt]
        self._part = np.zeros(len(said))
        self._part[claims] = 1 / share[attempt]
        self.tries, self.hits = (
            self._summed(contest.source, contest.sources, own) for own in (self._try, self._hit)
        )

    def __bool__(self) -> bool:
        return bool(self.is_true.any())

    def record(self) -> tuple[Floats, Floats]:
        """For each source, how often it was right and how often wrong, with the prior."""
        return self.hits + PRIOR * USUAL, self.tries - self.hits + PRIOR * (1 - USUAL)

    def weights(self) -> Floats:
        """The weight of each claim in a vote. It is never learnt from the claim's own item."""
        contest, cell = self._contest, self._contest.by_predicate()
        right, wrong = (own[contest.source] for own in self.record())
        overall = (right - self._hit) / (right + wrong - self._try)
        hits, tries = (self._summed(cell, 0, own)[cell] - own for own in (self._hit, self._try))
        accuracy = (hits + _PREDICATE_PRIOR * overall) / (tries + _PREDICATE_PRIOR)
        return contest.weights(accuracy / (1 - accuracy))

    def score(self, truth: Floats) -> float:
        """On how many checked items these probabilities put a confirmed value first."""
        contest = self._contest
        is_first = self.is_checked & (truth >= contest.highest(truth) * (1 - 1e-9))
        item = contest.item[is_first]
        return float((self.is_true[is_first] / np.bincount(item, minlength=1)[item]).sum())

    def applied(self, shares: Floats) -> Floats:
        """The credibilities, where the confirmed values of an item have all of it."""
        known = self._contest.share(self.is_true * (np.nan_to_num(shares) + 1e-9))
        return np.where(self.is_checked, known, shares)

    def _summed(self, group: Ints, groups: int, of_claims: Floats) -> Floats:
        return np.bincount(group, of_claims * self._part, groups).round(9).astype(float)
