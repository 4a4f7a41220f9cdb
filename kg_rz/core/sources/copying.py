"""Finds the sources that copy each other, after Dong, Berti-Équille and Srivastava (VLDB 2009).

That two sources agree on the truth says little, since both may just be good. That they share their
*false* values is unlikely unless one copies the other, or both copy a third. Such sources split one
vote between them. Agreement alone does not show which of them is the original.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Matrix, compiled
from kg_rz.core.sources.contest import Contest

#: Copying is looked for among this many sources: those with the most claims.
MOST_COMPARED = 500
# The strength of the prior that two sources are independent, as a number of false values.
_PRIOR = 20
#: Two sources are *twins* if they agree on this share of the disputed items that both speak of.
#: With a short list of values, honest sources agree more often, so it takes more.
TWINS, TWINS_WITH_FEW_VALUES = 0.9, 0.97


@dataclass(frozen=True)
class Copies:
    """For each source, the one that it is most like, and how alike they are from 0 to 1."""

    partner: Ints
    likeness: Floats
    #: The mean weight of the source's claims, which is 1 if it shares its vote with nobody.
    independence: Floats

    @classmethod
    def none(cls, sources: int) -> "Copies":
        return cls(np.full(sources, -1), np.zeros(sources), np.ones(sources))


class Copying:
    """Compares the busiest sources pair by pair."""

    def __init__(self, contest: Contest) -> None:
        self._contest, asserts = contest, contest.asserts
        self._busiest = np.argsort(-np.diff(asserts.indptr), kind="stable")[:MOST_COMPARED]
        # Only disputed values can be false, or tell two sources apart.
        self._disputed = np.flatnonzero(contest.is_disputed)
        everywhere = asserts[self._busiest].T.tocsr()
        self._backers = everywhere[self._disputed]
        self._speakers = self._backers + contest.rivals[self._disputed] @ everywhere
        self._agreement = self._agreeing(np.ones(len(self._disputed)), 2)
        #: For each claim of a busy source on a disputed value: its place, and its entry in a matrix
        #: of those values by those sources.
        rank, row = np.full(contest.sources, -1), np.full(contest.size, -1)
        rank[self._busiest], row[self._disputed] = (
            np.arange(len(self._busiest)),
            np.arange(len(self._disputed)),
        )
        self._claims = np.flatnonzero(
            (rank[contest.source] >= 0) & contest.is_disputed[contest.said]
        )
        self._entries = row[contest.said[self._claims]], rank[contest.source[self._claims]]

    def independent_share(self, twins: float) -> float:
        """The share of all claims that come from sources with no twin."""
        claims = np.diff(self._contest.asserts.indptr)
        has_twin = self._agreement.max(axis=1, initial=0) > twins
        return float(1 - claims[self._busiest][has_twin].sum() / max(1, claims.sum()))

    def outright(self) -> Floats:
        """For each pair of the busiest sources, 1 if they say almost all the same, and else 0."""
        return np.asarray(self._agreement > TWINS_WITH_FEW_VALUES, dtype=float)

    def likeness(self, truth: Floats) -> Floats:
        """For each pair of the busiest sources, how far they seem to be one source."""
        # Cubed, since honest sources share some of their errors too.
        in_error = self._agreeing(1 - truth[self._disputed], _PRIOR) ** 3
        return np.asarray(np.maximum(in_error, self._agreement**20))

    def votes(self, likeness: Floats) -> Floats:
        """The weight of each claim: 1, divided among the sources that seem to have copied it."""
        votes = np.ones(len(self._contest.said))
        others = _row_products(
            self._backers.indptr, self._backers.indices, likeness, *self._entries
        )
        votes[self._claims] = 1 / (1 + others)
        return np.where(self._contest.is_free[self._contest.source], votes, 1)

    def found(self, likeness: Floats) -> Copies:
        """What these likenesses say of each source."""
        contest, copies = self._contest, Copies.none(self._contest.sources)
        if len(self._busiest):
            copies.partner[self._busiest] = self._busiest[likeness.argmax(axis=1)]
            copies.likeness[self._busiest] = likeness.max(axis=1)
        own = contest.source[self._claims]
        count = np.bincount(own, minlength=contest.sources)
        total = np.bincount(own, self.votes(likeness)[self._claims], contest.sources)
        copies.independence[count > 0] = (total / np.maximum(1, count))[count > 0]
        return copies

    def _agreeing(self, weight: Floats, prior: float) -> Floats:
        """For each pair, the weighted share of their common items on which they agree."""
        weighted: Matrix = self._backers.T @ sparse.diags_array(weight)
        shared, met = ((weighted @ others).toarray() for others in (self._backers, self._speakers))
        found = np.asarray((shared + shared.T) / (met + met.T + prior))
        np.fill_diagonal(found, 0)
        return found


@compiled
def _row_products(indptr: Ints, indices: Ints, likeness: Floats, row: Ints, source: Ints) -> Floats:
    """For each claim, the summed likeness of its source to all that back the same value."""
    found = np.zeros(len(row))
    for claim in range(len(row)):
        for other in indices[indptr[row[claim]] : indptr[row[claim] + 1]]:
            found[claim] += likeness[source[claim], other]
    return found
