"""The arithmetic of rival values, which all ways of weighing sources share."""

from functools import cached_property

import numpy as np
from scipy.sparse import csgraph

from kg_rz.core.arrays import Floats, Ints, Mask, row_of_entries
from kg_rz.core.sources.credibility import USUAL, Testimony, log_odds

_TINY = 1e-300


class Contest:
    """A testimony, seen as items whose values compete.

    A *claim* is one source asserting one value. `source` and `said` have an entry for each claim.
    """

    def __init__(self, testimony: Testimony) -> None:
        self.testimony, self.asserts, self.rivals = testimony, testimony.asserts, testimony.rivals
        self.source, self.said = row_of_entries(self.asserts), self.asserts.indices
        self.sources, self.size = self.asserts.shape
        #: For each value, how many sources assert it.
        self.votes: Floats = np.bincount(self.said, minlength=self.size).astype(float)
        #: For each source, whether its credibility is open to learning, since the user gave none.
        self.is_free: Mask = np.isnan(testimony.stated)
        self.is_disputed: Mask = np.diff(self.rivals.indptr) > 0

    @cached_property
    def item(self) -> Ints:
        """A number for each value, which it shares with all that a chain of rivals leads to."""
        return np.asarray(csgraph.connected_components(self.rivals, connection="strong")[1])

    @cached_property
    def is_telling(self) -> Mask:
        """A lone value that nobody repeats or disputes says nothing of its source."""
        return np.asarray(self.votes + self.rivals @ self.votes > 1)

    def total(self, of_claims: Floats) -> Floats:
        """For each value, the sum over its claims."""
        return np.bincount(self.said, of_claims, self.size).astype(float)

    def share(self, weight: Floats) -> Floats:
        """Each value's weight, as a share of that of itself and its rivals."""
        return np.asarray(weight / np.maximum(weight + self.rivals @ weight, _TINY))

    def softmax(self, logs: Floats) -> Floats:
        """Each value's probability from its log odds, given that it or a rival is true."""
        return self.share(np.exp(np.maximum(logs - self.highest(logs), -600)))

    def highest(self, values: Floats) -> Floats:
        """For each value, the highest of its item."""
        found = np.full(self.size, -np.inf)
        np.maximum.at(found, self.item, values)
        return found[self.item]

    def weights(self, learnt: Floats | float = 1.0) -> Floats:
        """The weight of each claim in a vote, given the `learnt` one of each.

        A source that the user has rated counts by its log odds instead, so that 0.5 is one vote.
        """
        rated = np.maximum(
            0, log_odds(np.nan_to_num(self.testimony.stated)) / log_odds(np.array(USUAL))
        )
        return np.where(self.is_free[self.source], learnt, rated[self.source])

    def vote(self, weights: Floats) -> Floats:
        """Each value's share of the votes, where each claim has one of these weights."""
        votes = self.total(weights)
        lean = np.clip(self.testimony.lean / np.maximum(1, self.votes), -20, 20)
        return self.share((votes + 1e-9) * np.exp(lean))

    def by_predicate(self) -> Ints:
        """A number for each claim, which it shares with those of its source on its predicate."""
        topic = self.testimony.topic
        pairs = self.source.astype(np.int64) * (int(topic.max(initial=0)) + 1) + topic[self.said]
        return np.unique(pairs, return_inverse=True)[1]
