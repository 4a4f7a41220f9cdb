"""Weighs sources that label items from a short list, and that err on the same items.

This is the *enhanced Bayesian classifier combination* of Li, Rubinstein and Cohn (ICML 2019), with
their constants. Each true label has several hidden *subtypes*, such as easy and misleading items,
and each source has a confusion matrix for each subtype. So ten sources that all fall for a
misleading item do not count as ten independent witnesses. It is fitted by variational inference.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import digamma

from kg_rz.core.arrays import Floats, Ints, Matrix
from kg_rz.core.sources.accuracy import FEW_VALUES
from kg_rz.core.sources.contest import Contest

_SUBTYPES, _ROUNDS, _STARTS = 10, 50, 3
# The Dirichlet priors: on the subtypes of a label, and on a source's right and each wrong label.
_ON_SUBTYPES, _ON_RIGHT, _ON_WRONG = 0.1, 4.0, 1.0
# A credibility that the user has stated counts as much as this many claims.
_ON_STATED = 1e4
# Labels have to recur, on this many disputed items each, for confusion to be learnt.
_ITEMS_FOR_A_LABEL = 5
# Arrays stay below this many cells, with fewer subtypes if need be.
_MOST_CELLS = 5_000_000
_SETTLED = 1e-3


@dataclass(frozen=True)
class Fit:
    """The probabilities of some `values`, which are all those of one predicate."""

    values: Ints
    #: As the model gives them; and as it does with one subtype, when sources count as independent.
    truth: Floats
    plain: Floats
    #: For each value, the probability that some source has given the true label of its item.
    is_given: Floats


def fits(contest: Contest, weights: Floats) -> Iterator[Fit]:
    """A fit for each predicate that has a short list of labels. Each claim has one of `weights`."""
    testimony, is_disputed = contest.testimony, np.bincount(contest.item) > 1
    first = np.unique(contest.item, return_index=True)[1]
    disputed = np.bincount(testimony.topic[first[is_disputed]], minlength=1)
    by_value = sparse.csr_array(
        (weights, (contest.said, contest.source)), contest.asserts.shape[::-1]
    )
    for topic in np.flatnonzero(disputed >= 2 * _ITEMS_FOR_A_LABEL):
        values = np.flatnonzero((testimony.topic == topic) & (contest.votes > 0))
        labels, label = np.unique(testimony.value[values], return_inverse=True)
        items, item = np.unique(contest.item[values], return_inverse=True)
        count = len(labels)
        if not 1 < count <= min(FEW_VALUES, disputed[topic] / _ITEMS_FOR_A_LABEL):
            continue
        if len(np.unique(item * count + label)) < len(values):  # one label for several periods
            continue
        claims = by_value[values].tocoo()
        sources, source = np.unique(claims.col, return_inverse=True)
        cells = item[claims.row], source * count + label[claims.row]
        given = sparse.csr_array((claims.data, cells), (len(items), len(sources) * count))
        prior, lean = _prior(testimony.stated[sources], count), np.zeros((len(items), count))
        lean[item, label] = np.broadcast_to(testimony.lean, contest.size)[values]
        subtypes = int(np.clip(_MOST_CELLS // max(lean.size, prior.size), 1, _SUBTYPES))
        starts = range(_STARTS if subtypes == _SUBTYPES else 1)
        mixed = np.mean([_fitted(given, prior, lean, subtypes, seed) for seed in starts], axis=0)
        truth, plain = (
            (found[item, label] + 1e-12) / np.bincount(item, found[item, label] + 1e-12)[item]
            for found in (mixed, _fitted(given, prior, lean, 1, 0))
        )
        yield Fit(values, truth, plain, np.bincount(item, mixed[item, label])[item].astype(float))


def _prior(stated: Floats, labels: int) -> Floats:
    """The prior counts for each source, label given and true label."""
    is_right, share = np.eye(labels, dtype=bool), np.clip(stated, 1e-3, 1 - 1e-3)[:, None, None]
    rated = _ON_STATED * np.where(is_right, share, (1 - share) / (labels - 1))
    return np.where(np.isnan(share), np.where(is_right, _ON_RIGHT, _ON_WRONG), rated)


def _fitted(given: Matrix, prior: Floats, lean: Floats, subtypes: int, seed: int) -> Floats:
    """The probability of each item's labels, from random subtypes that the `seed` chooses.

    `given` has a row for each item, and a column for each source and label. `lean` is added to the
    log odds of each item's labels.
    """
    (items, labels), sources, by_source = lean.shape, len(prior), given.T.tocsr()
    votes = given @ np.tile(np.eye(labels), (sources, 1)) + 1e-9
    votes /= votes.sum(axis=1, keepdims=True)
    usual = votes.sum(axis=0)
    belief = (
        np.random.default_rng(seed).dirichlet(np.ones(subtypes), (items, labels))
        * votes[:, :, None]
    )
    for _round in range(_ROUNDS):
        counts = (by_source @ belief.reshape(items, -1)).reshape(sources, labels, labels, subtypes)
        counts += prior[..., None]
        confusion = digamma(counts) - digamma(counts.sum(axis=1, keepdims=True))
        sizes = belief.sum(axis=0) + _ON_SUBTYPES / subtypes
        totals = sizes.sum(axis=1, keepdims=True)
        logs = (given @ confusion.reshape(sources * labels, -1)).reshape(belief.shape)
        logs += (
            digamma(sizes) - digamma(totals) + digamma(usual[:, None] + totals) + lean[..., None]
        )
        logs -= logs.max(axis=(1, 2), keepdims=True)
        earlier, belief = belief, np.exp(logs, out=logs)
        belief /= belief.sum(axis=(1, 2), keepdims=True)
        if np.abs(belief - earlier).max() < _SETTLED:
            break
    return np.asarray(belief.sum(axis=2))
