"""How sources set the credibility of the statements that they assert."""

from dataclasses import dataclass

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Matrix, row_of_entries

#: N, the number of ways to be wrong, and the credibility of a source that has none stated.
WAYS = 10
USUAL = 0.5
# A source of credibility 0 or 1 would have odds that nothing can outweigh.
_EDGE = 1e-9


@dataclass(frozen=True)
class Testimony:
    """Who says what. `stated` has NaN for a source whose credibility the user has not set."""

    #: A row for each source, with a 1 for each belief that it asserts.
    asserts: Matrix
    stated: Floats
    #: 1 between two values of one single-valued item.
    rivals: Matrix
    #: For each belief, a number for its predicate, and one for its object.
    topic: Ints
    value: Ints


def from_sources(testimony: Testimony) -> tuple[Floats, Floats]:
    """Ψ of each belief (NaN if nobody asserts it), and the credibility a of each source.

    Each source multiplies a statement's odds by N·a/(1 − a).
    """
    credibility = np.nan_to_num(testimony.stated, nan=USUAL)
    shares = shares_of(testimony.asserts.T @ log_odds(credibility), testimony.rivals)
    return np.where(testimony.asserts.sum(axis=0) > 0, shares, np.nan), credibility


def log_odds(credibility: Floats) -> Floats:
    share = np.clip(credibility, _EDGE, 1 - _EDGE)
    return np.asarray(np.log(WAYS * share / (1 - share)))


def shares_of(logs: Floats, rivals: Matrix) -> Floats:
    """A value's odds over those of all N + 1 values of its item, with 1 for each unasserted one.

    >>> from scipy.sparse import csr_array
    >>> shares_of(np.log([10.0, 100, 10]), csr_array([[0.0, 0, 0], [0, 0, 1], [0, 1, 0]])).round(3)
    array([0.5  , 0.84 , 0.084])
    """
    row, count = row_of_entries(rivals), np.diff(rivals.indptr)
    with np.errstate(over="ignore"):
        others = np.bincount(row, np.exp(logs[rivals.indices] - logs[row]), len(logs))
        unasserted = np.where(count < WAYS, (WAYS - count) * np.exp(np.minimum(700, -logs)), 0)
    return np.asarray(1 / (1 + others + unasserted))
