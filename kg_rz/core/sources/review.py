"""Ranks the disputed items by how much checking one would settle.

Two items are *alike* if the same sources stand against each other in both. To check one then tells
which side to believe in the other.
"""

import numpy as np
from scipy import sparse

from kg_rz.core.arrays import Floats, Ints, Matrix

# Only the most doubtful items are compared with each other.
_MOST_COMPARED = 20_000
# This many of the first items are chosen one by one, so that they differ from each other.
_CHOSEN = 100
# A source is well known once it has this many checks, so that a further one teaches half as much.
_WELL_KNOWN = 5


def ranked(
    backers: Matrix, winner: Ints, rival: Ints, support: Floats, checks: Floats
) -> tuple[Ints, Floats, Floats]:
    """The order in which to check some items, and the `doubt` and `settles` of each.

    `backers` has a row for each value, with its sources, and `support` is its share of the vote.
    `checks` counts those of each source. `doubt` is the rival's share beside the winner. `settles`
    sums the doubt of the other items, each as far as it is alike.
    """
    doubt = np.minimum(0.5, support[rival] / np.maximum(support[winner] + support[rival], 1e-12))
    compared = np.argsort(-doubt, kind="stable")[:_MOST_COMPARED]
    sides = backers[winner[compared]] - backers[rival[compared]]
    length = np.sqrt(np.maximum(1, abs(sides).sum(axis=1)))
    sides = sparse.csr_array(sparse.diags_array(1 / length) @ sides)
    together = sides.T @ sparse.diags_array(doubt[compared]) @ sides
    settles = np.zeros(len(doubt))
    settles[compared] = np.maximum(
        0, (sides @ together).multiply(sides).sum(axis=1) - doubt[compared]
    )
    settles[compared] *= sides.power(2) @ (1 / (1 + checks / _WELL_KNOWN))

    open_, own = settles[compared].copy(), doubt[compared].copy()
    first = []
    for _turn in range(min(_CHOSEN, len(compared))):
        first.append(best := int(np.argmax(_worth(own, open_))))
        likeness = (sides @ sides[[best]].toarray().ravel()) ** 2
        open_ *= 1 - likeness / 2
        own[best] = -1
    worth = doubt.copy()
    worth[compared] = _worth(doubt[compared], open_)
    rest = np.argsort(-worth, kind="stable")
    return np.concatenate([compared[first], rest[~np.isin(rest, compared[first])]]), doubt, settles


def _worth(doubt: Floats, settles: Floats) -> Floats:
    """A check is worth more the less its outcome is known, and the more others it settles."""
    return np.asarray(doubt * (1 + settles) ** 0.5)
