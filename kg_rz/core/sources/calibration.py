"""Learns which sources to trust from their agreement alone, by expectation-maximization.

A *claim* is one source asserting one statement. An *item* is a subject with a single-valued
predicate, whose values are rivals; see `credibility.py`. Each round takes the current probabilities
of the values for the truth, estimates three things from them, and updates the probabilities:

- Each source's accuracy, smoothed towards the overall accuracy so that a few claims prove little.
- What a source tends to say when a given value is true (Dawid and Skene's confusion matrix), for
  predicates with only a few values. A claim's own item is left out of the counts that judge it.
- Who copies whom. Sources that share most of their *false* values, or all their values, split one
  vote.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, row_of_entries
from kg_rz.core.sources.credibility import USUAL, Testimony, shares_of

_ROUNDS = 25
# The strength of the priors on accuracy, confusion and copying, each as a number of claims.
_ACCURACY_PRIOR, _CONFUSION_PRIOR, _COPYING_PRIOR = 5, 15, 20
# Confusion is learnt for predicates with at most this many values.
_FEW_VALUES = 20
# Copying is looked for among this many sources: those with the most claims.
_MOST_COMPARED = 500


def learn(testimony: Testimony) -> tuple[Floats, Floats]:
    """Ψ of each belief (NaN if nobody asserts it), and the learnt credibility of each source.

    A source whose credibility is stated keeps it, and is not corrected for confusion or copying.
    """
    asserts, rivals, stated = testimony.asserts, testimony.rivals, testimony.stated
    source, said, votes = row_of_entries(asserts), asserts.indices, asserts.sum(axis=0)
    # A lone claim that nobody repeats or disputes says nothing of its source.
    is_telling = (votes + rivals @ votes)[said] > 1
    tries = np.bincount(source, is_telling, len(stated))
    ways, is_free = np.maximum(1, np.diff(rivals.indptr))[said], np.isnan(stated)
    confusion, copying = _Confusion.of(testimony, is_free[source]), _Copying.of(asserts, rivals)

    # Start from each value's share of the votes, with exact copies discounted. Shares, unlike
    # multiplied odds, start no value at near certainty.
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
        logs = np.bincount(said, vote * np.log(right / wrong), len(votes)) + testimony.lean
        truth = _posterior(logs + confusion.correction(truth, right, wrong, vote), rivals)

    # `truth` assumes that one of an item's asserted values is right. Scale it by the probability of
    # that, which is their total credibility under the plain formula.
    plain = shares_of(testimony.logs(accuracy), rivals)
    held = np.minimum(1, plain + rivals @ plain)
    return np.where(votes > 0, truth * held, np.nan), accuracy


def _posterior(logs: Floats, rivals: Matrix) -> Floats:
    """Each value's probability, given that it or one of its rivals is true: a softmax of `logs`."""
    row = row_of_entries(rivals)
    others = np.exp(np.minimum(500, logs[rivals.indices] - logs[row]))
    return np.asarray(1 / (1 + np.bincount(row, others, len(logs))))


@dataclass(frozen=True)
class _Confusion:
    """The indexes for estimating each source's confusion matrix: P(value said | true value).

    `claim`, `belief`, `agrees`, `given` and `cell` have an entry for each pair of a claim and a
    belief of the same item, which might be the true one. `agrees` marks the belief that was
    claimed.
    """

    claim: Ints
    belief: Ints
    agrees: Mask
    #: The pair's row in a confusion matrix (source, predicate, true value), and its cell in that
    #: row (the value said).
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
        """What to add to each belief's log odds, on top of the model of plain accuracy.

        There are two terms: how much likelier the confusion matrices make the claims if this belief
        is true, and how often its value is the true one in other items.
        """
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
    """Detects sources that copy each other, among the `busiest`: those with the most claims."""

    asserts: Matrix
    busiest: Ints
    #: For each belief: which of the busiest sources assert it, and which assert any value of its
    #: item.
    backers: Matrix
    speakers: Matrix
    #: For each pair of those sources: near 1 if they agree on every disputed item, and else near 0.
    sameness: Floats

    @classmethod
    def of(cls, asserts: Matrix, rivals: Matrix) -> "_Copying":
        busiest = np.argsort(-np.diff(asserts.indptr), kind="stable")[:_MOST_COMPARED]
        backers = asserts[busiest].T.tocsr()
        speakers, is_disputed = backers + rivals @ backers, np.diff(rivals.indptr) > 0
        sameness = _agreement(backers, speakers, is_disputed.astype(float), 2) ** 20
        return cls(asserts, busiest, backers, speakers, sameness)

    def votes(self, truth: Floats) -> Floats:
        """The weight of each claim: 1, divided among the sources that seem to have copied it."""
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
    """For each pair of sources, the weighted share of their common items on which they agree."""
    weighted = sparse.csr_array(backers.T.multiply(weight))
    shared, met = ((weighted @ others).toarray() for others in (backers, speakers))
    return np.asarray((shared + shared.T) / (met + met.T + prior))
