"""Finds the *candidates*: the pairs of sentences that are alike enough to be worth judging."""

from collections.abc import Sequence

import numpy as np

from kg_rz.common import progress
from kg_rz.text_relations.models import Floats

#: Up to this many comparisons of two vectors, making them all is quicker than building an index.
EXACT = 2 * 10**9
_COMPARISONS_AT_ONCE = 2 * 10**7
#: Sentences whose vectors have a smaller cosine than this are about different things.
_LEAST_LIKENESS = 0.3


def candidates(vectors: Floats, count: int, of: Sequence[int]) -> set[tuple[int, int]]:
    """Pair each of the rows `of` with its `count` nearest rows. The smaller number comes first."""
    count = min(count + 1, len(vectors))  # each row is nearest to itself
    search = _exactly if len(of) * len(vectors) <= EXACT else _by_index
    with progress.step("Finding similar sentences"):
        nearest, likeness = search(vectors, vectors[list(of)], count)
    rows = np.repeat(np.array(of)[:, None], count, axis=1)
    chosen = (likeness >= _LEAST_LIKENESS) & (rows != nearest)
    ends = np.sort([rows[chosen], nearest[chosen]], axis=0)
    return set(zip(*ends.tolist(), strict=True))


def _exactly(vectors: Floats, sought: Floats, count: int) -> tuple[np.ndarray, np.ndarray]:
    nearest, likeness = [], []
    step = max(1, _COMPARISONS_AT_ONCE // len(vectors))
    for start in range(0, len(sought), step):
        cosines = sought[start : start + step] @ vectors.T
        nearest.append(np.argpartition(cosines, -count, axis=1)[:, -count:].copy())
        likeness.append(np.take_along_axis(cosines, nearest[-1], axis=1))
    return np.concatenate(nearest), np.concatenate(likeness)


def _by_index(vectors: Floats, sought: Floats, count: int) -> tuple[np.ndarray, np.ndarray]:
    """An HNSW index finds nearly the same neighbours in n log n steps."""
    from usearch.index import Index

    index = Index(ndim=vectors.shape[1], metric="ip", dtype="f32")
    index.add(np.arange(len(vectors)), vectors, threads=1)  # so that each run builds the same one
    found = index.search(sought, count)
    return found.keys.astype(np.int64), 1 - found.distances
