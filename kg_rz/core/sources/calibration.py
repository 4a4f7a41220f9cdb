"""Learns from agreement alone which sources to trust, by expectation and maximization.

Each round takes the present shares of the rival values for the truth, and from them estimates:

- Each source's accuracy, smoothed towards that of all sources, so that a few claims prove little.
- What a source says when a given value is the true one (Dawid and Skene's confusion), where a
  predicate has only a few values. A claim's own item is left out of its counts.
- Who copies whom. Sources that share most of their *false* values, or all their values, split
  one vote.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, row_of_entries
from kg_rz.core.sources.credibility import USUAL, Testimony, log_odds, shares_of

_ROUNDS = 25
# How many claims it takes to outweigh what is assumed of accuracy, of confusion and of copying.
_ACCURACY_PRIOR, _CONFUSION_PRIOR, _COPYING_PRIOR = 5, 15, 20
# Confusion is learnt for predicates with at most this many values.
_FEW_VALUES = 20
# Copying is looked for among this many sources: those with the most claims.
_MOST_COMPARED = 500


def learn(testimony: Testimony) -> tuple[Floats, Floats]:
    """Ψ of each belief (NaN if nobody asserts it), and the credibility of each source.

    A source whose credibility is stated keeps it, and is neither second-guessed nor discounted.
    """
    asserts, rivals, stated = testimony.asserts, testimony.rivals, testimony.stated
    source, said, votes = row_of_entries(asserts), asserts.indices, asserts.sum(axis=0)
    # A lone claim that nobody repeats or disputes says nothing of its source.
    is_telling = (votes + rivals @ votes)[said] > 1
    tries = np.bincount(source, is_telling, len(stated))
    ways, is_free = np.maximum(1, np.diff(rivals.indptr))[said], np.isnan(stated)
    confusion, copying = _Confusion.of(testimony, is_free[source]), _Copying.of(asserts, rivals)

    # Start from the shares of the votes, with plain copies discounted, which leaves room for doubt.
    first = np.where(is_free[source], USUAL * copying.votes(np.ones(len(votes))), stated[source])
    truth = _posterior(np.log(np.bincount(said, first, len(votes)) + 1e-9), rivals)
    for _round in range(_ROUNDS):
        hits = np.bincount(source, truth[said] * is_telling, len(stated))
        overall = (hits.sum() + USUAL) / (tries.sum() + 1)
        learnt = (hits + _ACCURACY_PRIOR * overall) / (tries + _ACCURACY_PRIOR)
        accuracy = np.where(is_free, learnt, stated)
        right = np.clip(accuracy, 1e-3, 1 - 1e-3)[source]
        wrong = (1 - right) / ways
        vote = np.where(is_free[source], copying.votes(truth), 1)
        logs = np.bincount(said, vote * np.log(right / wrong), len(votes))
        truth = _posterior(logs + confusion.correction(truth, right, wrong, vote), rivals)

    # What an item's values hold together is as without calibration. How they share it is learnt.
    plain = shares_of(asserts.T @ log_odds(accuracy), rivals)
    held = np.minimum(1, plain + rivals @ plain)
    return np.where(votes > 0, truth * held, np.nan), accuracy


def _posterior(logs: Floats, rivals: Matrix) -> Floats:
    """Each value's share among its rivals, taking for granted that one of them is true."""
    row = row_of_entries(rivals)
    others = np.exp(np.minimum(500, logs[rivals.indices] - logs[row]))
    return np.asarray(1 / (1 + np.bincount(row, others, len(logs))))


@dataclass(frozen=True)
class _Confusion:
    """Claims, each paired with each belief of its item that could be the true one."""

    claim: Ints
    belief: Ints
    agrees: Mask
    #: A number for each source, predicate and true value; and one for those with the value said.
    given: Ints
    cell: Ints
    #: For each belief, a number for its predicate and value; and whether that has few values.
    label: Ints
    has_few: Mask

    @classmethod
    def of(cls, testimony: Testimony, chosen: Mask) -> "_Confusion":
        said, topic, count = testimony.asserts.indices, testimony.topic, len(testimony.value)
        _, first, label = np.unique(
            topic * count + testimony.value, return_index=True, return_inverse=True
        )
        has_few = np.bincount(topic[first])[topic] <= _FEW_VALUES
        claims = np.flatnonzero(chosen & has_few[said])
        options = (testimony.rivals + sparse.eye_array(count, format="csr"))[said[claims]]
        claim, belief = claims[row_of_entries(options)], options.indices
        source = row_of_entries(testimony.asserts)[claim].astype(np.int64)
        _, given = np.unique(source * count + label[belief], return_inverse=True)
        _, cell = np.unique(given * count + label[said[claim]], return_inverse=True)
        return cls(claim, belief, belief == said[claim], given, cell, label, has_few)

    def correction(self, truth: Floats, right: Floats, wrong: Floats, vote: Floats) -> Floats:
        """For each belief, the log of how usual its value is, and of what confusion adds."""
        usual, weight = (
            np.where(self.agrees, right[self.claim], wrong[self.claim]),
            truth[self.belief],
        )
        alike, seen = (
            np.maximum(0, np.bincount(key, weight)[key] - weight) for key in (self.cell, self.given)
        )
        likely = (alike + _CONFUSION_PRIOR * usual) / (seen + _CONFUSION_PRIOR)
        added = np.bincount(self.belief, vote[self.claim] * np.log(likely / usual), len(truth))
        elsewhere = np.maximum(0, np.bincount(self.label, truth)[self.label] - truth)
        return np.asarray(added + self.has_few * np.log(elsewhere + _CONFUSION_PRIOR))


@dataclass(frozen=True)
class _Copying:
    asserts: Matrix
    busiest: Ints
    #: For each belief: which of the busiest sources assert it, and which speak of its item.
    backers: Matrix
    speakers: Matrix
    #: For each two of them, how close they are to saying the same on every disputed item.
    sameness: Floats

    @classmethod
    def of(cls, asserts: Matrix, rivals: Matrix) -> "_Copying":
        busiest = np.argsort(-np.diff(asserts.indptr), kind="stable")[:_MOST_COMPARED]
        backers = asserts[busiest].T.tocsr()
        speakers, is_disputed = backers + rivals @ backers, np.diff(rivals.indptr) > 0
        sameness = _agreement(backers, speakers, is_disputed.astype(float), 2) ** 20
        return cls(asserts, busiest, backers, speakers, sameness)

    def votes(self, truth: Floats) -> Floats:
        """The share of a vote that each claim keeps, among the sources that say the same."""
        # Cubed, since honest sources share some of their errors too.
        in_error = _agreement(self.backers, self.speakers, 1 - truth, _COPYING_PRIOR) ** 3
        likeness = np.maximum(in_error, self.sameness)
        np.fill_diagonal(likeness, 0)
        votes = np.ones(self.asserts.nnz)
        for place, source in enumerate(self.busiest):
            claims = slice(self.asserts.indptr[source], self.asserts.indptr[source + 1])
            votes[claims] = 1 / (1 + self.backers[self.asserts.indices[claims]] @ likeness[place])
        return votes


def _agreement(backers: Matrix, speakers: Matrix, weight: Floats, prior: float) -> Floats:
    """For each two sources, the weighted share of their common items on which they agree."""
    weighted = sparse.csr_array(backers.T.multiply(weight))
    shared, met = ((weighted @ others).toarray() for others in (backers, speakers))
    return np.asarray((shared + shared.T) / (met + met.T + prior))
