"""The array types of the core, and the one way in which loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = "sparse.csr_array[Any, tuple[int, int]]"

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile a loop that arrays cannot express. The machine code is cached on disk."""
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # there is no folder that the cache may write to
        return cast(_Function, numba.njit(nogil=True)(function))


def row_of_entries(matrix: Matrix) -> Ints:
    """The row of each stored entry, in step with `matrix.indices` and `matrix.data`."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def indicator(matrix: Any) -> Matrix:
    """A 1 wherever a sparse matrix with no negative entries has one that is not 0."""
    found: Matrix = matrix.tocsr().sign()
    found.sort_indices()
    return found


def keep_entries(matrix: Matrix, keep: Mask) -> Matrix:
    """The matrix with only those stored entries that `keep` marks."""
    kept_before = np.zeros(len(keep) + 1, matrix.indptr.dtype)
    np.cumsum(keep, out=kept_before[1:], dtype=kept_before.dtype)
    parts = matrix.data[keep], matrix.indices[keep], kept_before[matrix.indptr]
    return sparse.csr_array(parts, shape=matrix.shape)


def with_entries(matrix: Matrix, values: Floats) -> Matrix:
    """A new matrix with these values in the places of the stored entries."""
    return sparse.csr_array((values, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def rows_times(matrix: Matrix, factor: Floats) -> Matrix:
    """The matrix with each row multiplied by its factor, and with no zero stored."""
    scaled = with_entries(matrix, matrix.data * np.repeat(factor, np.diff(matrix.indptr)))
    scaled.eliminate_zeros()
    return scaled


@compiled
def scrambled(value: np.uint64) -> np.uint64:
    """SplitMix64: a hash of a number and, fed with its own output, a stream of random ones."""
    value = value + np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


def start_compiler() -> None:
    """The first call of any compiled loop sets numba up."""
    scrambled(np.uint64(0))
