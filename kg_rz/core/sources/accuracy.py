"""Learns each source's accuracy from agreement alone, by expectation-maximization.

Each round takes the current probabilities of the values for the truth, estimates three things from
them, and updates the probabilities:

- Each source's accuracy, smoothed towards the overall accuracy so that a few claims prove little;
  and its accuracy on each predicate, smoothed towards that.
- What a source tends to say when a given value is true (Dawid and Skene's confusion matrix), for
  predicates with only a few values. A claim's own item is left out of the counts that judge it.
- Who copies whom; see `copying.py`.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Mask, row_of_entries
from kg_rz.core.sources.contest import Contest
from kg_rz.core.sources.copying import Copying
from kg_rz.core.sources.credibility import USUAL, Testimony

#: Confusion is learnt for predicates with at most this many values.
FEW_VALUES = 20
#: The strength of the priors on accuracy, on that for one predicate, and on confusion, each as a
#: number of claims.
ACCURACY_PRIOR, _PREDICATE_PRIOR, _CONFUSION_PRIOR = 5, 30, 15
_ROUNDS, _ROUNDS_FOR_COPYING = 24, 4


def record(contest: Contest, truth: Floats, checked: Mask | bool = False) -> tuple[Floats, Floats]:
    """For each source, how many of its telling or `checked` claims are true, and how many false.

    Both include the prior, so the first as a share of their sum is the source's accuracy.
    """
    counts = (contest.is_telling | checked).astype(float)
    tries, hits = contest.asserts @ counts, contest.asserts @ (truth * counts)
    overall = (hits.sum() + USUAL) / (tries.sum() + 1)
    return hits + ACCURACY_PRIOR * overall, tries - hits + ACCURACY_PRIOR * (1 - overall)


def accuracy_of(contest: Contest, truth: Floats) -> Floats:
    """Each source's accuracy if `truth` is right, or else the credibility that the user gave it."""
    right, wrong = record(contest, truth)
    return np.where(contest.is_free, right / (right + wrong), contest.testimony.stated)


def learn(contest: Contest, copying: Copying) -> Floats:
    """Each value's probability, given that it or a rival is true.

    It starts from the shares of the votes, with exact copies discounted. Shares, unlike
    multiplied odds, start no value at near certainty.
    """
    testimony, source, said = contest.testimony, contest.source, contest.said
    is_free, is_telling = contest.is_free[source], contest.is_telling[said]
    ways = np.maximum(1, np.diff(contest.rivals.indptr))[said]
    confusion, cell = _Confusion.of(testimony, is_free), contest.by_predicate()
    tries = np.bincount(cell, is_telling)[cell]
    vote = copying.votes(copying.likeness(np.ones(contest.size)))
    first = contest.total(np.where(is_free, USUAL * vote, testimony.stated[source]))
    truth = contest.share(first + 1e-9)
    for number in range(_ROUNDS):
        if not number % _ROUNDS_FOR_COPYING:
            vote = copying.votes(copying.likeness(truth))
        usual = accuracy_of(contest, truth)[source]
        hits = np.bincount(cell, truth[said] * is_telling)[cell]
        here = (hits + _PREDICATE_PRIOR * usual) / (tries + _PREDICATE_PRIOR)
        right = np.clip(np.where(is_free, here, usual), 1e-3, 1 - 1e-3)
        wrong = (1 - right) / ways
        logs = contest.total(vote * np.log(right / wrong)) + testimony.lean
        logs += confusion.correction(truth, right, wrong, vote)
        truth = contest.softmax(logs)
    return truth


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
        has_few = np.bincount(topic[first])[topic] <= FEW_VALUES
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
