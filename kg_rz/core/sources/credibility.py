"""Computes a statement's credibility Ψ from the credibility a of the sources that assert it.

An *item* is a subject with a single-valued predicate, such as Ada's year of birth. Its values are
*rivals*, since only one can be true. The model assumes that an item has one true value and N = 10
false ones, so eleven in all, and that a source which errs picks any false one equally often. A
source thus gives the true value with probability a, and a given false one with (1 − a)/N. By Bayes'
rule, with independent sources:

    odds(v) = the product of N·a/(1 − a) over the sources that assert v
    Ψ(v)    = odds(v) / the sum of the odds of all eleven values

A value that nobody asserts has odds of 1. So a statement with one source and no rival has Ψ = a,
agreement raises Ψ, and rivals share it.

For example, an almanac with a = 0.8 says 1815, which gets odds of 10 · 0.8/0.2 = 40. Two blogs with
a = 0.5 say 1816, which gets 10 · 10 = 100. The nine other values have 1 each, so the sum is 149,
and the credibilities are 40/149 and 100/149:

>>> from scipy.sparse import csr_array
>>> testimony = Testimony(
...     asserts=csr_array([[1.0, 0], [0, 1], [0, 1]]),  # three sources, two statements
...     stated=np.array([0.8, 0.5, 0.5]),
...     rivals=csr_array([[0.0, 1], [1, 0]]),
...     topic=np.array([0, 0]),
...     value=np.array([0, 1]),
... )
>>> from_sources(testimony)[0].round(3)
array([0.268, 0.671])
"""

from dataclasses import dataclass, field

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Mask, Matrix, row_of_entries

#: N, the number of false values of an item; and the credibility of a source that has none stated.
WAYS = 10
USUAL = 0.5
# A source of credibility 0 or 1 would have odds that nothing can outweigh.
_EDGE = 1e-9
_MOST_DOUBT = 0.05


@dataclass(frozen=True)
class Testimony:
    """Which source asserts which belief, and which beliefs are rivals.

    `stated` has each source's credibility, or NaN where the user has not set one.
    """

    #: A row for each source, with a 1 for each belief that it asserts.
    asserts: Matrix
    stated: Floats
    #: 1 between two values of one single-valued item.
    rivals: Matrix
    #: For each belief, a number for its predicate, and one for its object.
    topic: Ints
    value: Ints
    #: For each belief, what the confidences that its sources state add to its log odds.
    lean: Floats | float = 0.0
    #: The values that a user has checked and found true. They need have no source.
    confirmed: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    def logs(self, credibility: Floats) -> Floats:
        """Each belief's log odds, if the sources have these credibilities."""
        return np.asarray(self.asserts.T @ log_odds(credibility) + self.lean)


def from_sources(testimony: Testimony) -> tuple[Floats, Floats]:
    """Ψ of each belief (NaN if nobody asserts it), and the credibility a of each source.

    Each source multiplies a statement's odds by N·a/(1 − a).
    """
    credibility = np.nan_to_num(testimony.stated, nan=USUAL)
    shares = shares_of(testimony.logs(credibility), testimony.rivals)
    return np.where(testimony.asserts.sum(axis=0) > 0, shares, np.nan), credibility


def log_odds(credibility: Floats) -> Floats:
    """log(N·a/(1 − a)): what a source of credibility a adds to a statement's log odds."""
    share = np.clip(credibility, _EDGE, 1 - _EDGE)
    return np.asarray(np.log(WAYS * share / (1 - share)))


def stated_log_odds(confidence: Floats, has_rivals: Mask) -> Floats:
    """log(c/(1 − c)): what a source adds to a statement's log odds by stating a confidence c.

    A lone statement from a source of the usual credibility then has Ψ = c. Among rivals c counts as
    at most 0.95 and at least 0.05, or one source that is sure of itself would outvote all others.
    """
    edge = np.where(has_rivals, _MOST_DOUBT, _EDGE)
    share = np.clip(confidence, edge, 1 - edge)
    return np.asarray(np.log(share / (1 - share)))


def shares_of(logs: Floats, rivals: Matrix) -> Floats:
    """Ψ from log odds: each value's odds, divided by the sum for all N + 1 values of its item.

    A value that nobody asserts has odds of 1. Here the first value has no rival, and gets 10/(10 +
    10). The other two are rivals, and get 100/119 and 10/119:

    >>> from scipy.sparse import csr_array
    >>> shares_of(np.log([10.0, 100, 10]), csr_array([[0.0, 0, 0], [0, 0, 1], [0, 1, 0]])).round(3)
    array([0.5  , 0.84 , 0.084])
    """
    row, count = row_of_entries(rivals), np.diff(rivals.indptr)
    with np.errstate(over="ignore"):
        others = np.bincount(row, np.exp(logs[rivals.indices] - logs[row]), len(logs))
        unasserted = np.where(count < WAYS, (WAYS - count) * np.exp(np.minimum(700, -logs)), 0)
    return np.asarray(1 / (1 + others + unasserted))
