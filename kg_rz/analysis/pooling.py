"""Pools the statements that agree, by the neutral edges that the rules made between them.

`graph/values/agreement.py` defines *lead*, *back* and *leaf*.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.common.constants import CLOSE_VALUE, COARSER_VALUE, SAME_VALUE
from kg_rz.core.arrays import Floats, Ints, Matrix, indicator, keep_entries, row_of_entries
from kg_rz.core.network import Network, adjacency
from kg_rz.graph.columns import factorized, places


class RuleEdges:
    """The edges that rules made, as matrices over the beliefs `ids`."""

    def __init__(self, edges: pd.DataFrame, ids: "pd.Index[str]") -> None:
        edges = edges if "rule" in edges else edges[:0]
        own = edges.reindex(columns=["source", "target", "sign", "type", "rule"])
        is_ruled = factorized(own["rule"])[0] >= 0
        self._size, self._sign = len(ids), own["sign"].to_numpy()[is_ruled]
        self._ends = [places(ids, own[end])[is_ruled] for end in ("source", "target")]
        kind, self._types = factorized(own["type"])
        self._type = kind[is_ruled]

    def of_type(self, name: str) -> Matrix:
        return self._matrix(np.isin(self._type, np.flatnonzero(self._types == name)))

    def contradictions(self) -> Matrix:
        return self._matrix(self._sign < 0)

    def _matrix(self, chosen: np.ndarray) -> Matrix:
        source, target = (end[chosen] for end in self._ends)
        return adjacency(self._size, source, target, np.ones(len(source))).sign()


@dataclass(frozen=True)
class Pool:
    """Which beliefs stand for the same value."""

    #: For each belief, the lead of its spellings.
    lead: Ints
    #: A row for each belief, with a 1 for each leaf that it is, is a spelling of, or backs.
    leaves: Matrix
    #: 1 between two leaves whose numbers are within the tolerance.
    close: Matrix

    @classmethod
    def of(cls, edges: RuleEdges) -> Self:
        same, close = edges.of_type(SAME_VALUE), edges.of_type(CLOSE_VALUE)
        size = same.shape[0]
        lead: Ints = np.arange(size)
        if same.nnz:
            # By components, since edges from an export or from Cypher may form chains or cycles.
            _, component = csgraph.connected_components(same, directed=False)
            order = np.lexsort((np.diff(same.indptr) > 0, component))
            lead = order[np.unique(component[order], return_index=True)[1]][component]
        to_lead = selection(lead)
        backing = (to_lead.T @ edges.of_type(COARSER_VALUE) @ to_lead).tocsr()
        backing = keep_entries(backing, np.diff(backing.indptr)[backing.indices] == 0)
        itself = sparse.diags_array((np.diff(backing.indptr) == 0).astype(float))
        return cls(lead, indicator(to_lead @ (backing + itself)), indicator(close + close.T))

    @property
    def is_used(self) -> bool:
        """Whether any statement is a spelling of another, or backs one."""
        return bool(self.leaves.diagonal().sum() < len(self.lead))

    def votes(self) -> Matrix:
        """A row for each belief, with a 1 for each leaf for which its sources count."""
        return indicator(self.leaves + self.leaves @ self.close)

    def follows(self, credibility: Floats) -> Ints:
        """For each belief, the most credible of its leaves."""
        leaves = self.leaves
        if leaves.nnz == leaves.shape[0]:
            return leaves.indices
        weakness = -np.nan_to_num(credibility)[leaves.indices]
        order = np.lexsort((leaves.indices, weakness, row_of_entries(leaves)))
        return leaves.indices[order[leaves.indptr[:-1]]]


def gathered(network: Network, follows: Ints) -> Network:
    """The network where each belief has handed what it states to the belief that it follows.

    Edges move there, and of several credibilities or authorities the highest counts.
    """
    if not (is_follower := follows != np.arange(len(follows))).any():
        return network
    moving = selection(follows)

    def moved(matrix: Matrix) -> Matrix:
        row, column = row_of_entries(matrix), matrix.indices
        if not (is_follower[row].any() or is_follower[column].any()):
            return matrix
        # An edge between two spellings of one value would become a loop.
        matrix = keep_entries(matrix, (follows[row] != follows[column]) | (row == column))
        found: Matrix = (moving.T @ matrix @ moving).tocsr()
        return found.sorted_indices()

    def highest(own: Floats) -> Floats:
        found = np.full(len(own), np.nan)
        np.fmax.at(found, follows, own)
        return found

    return replace(
        network,
        support=moved(network.support),
        contradiction=moved(network.contradiction),
        credibility=highest(network.credibility),
        authority=highest(network.authority),
    )


def selection(chosen: Ints) -> Matrix:
    """A square matrix with a 1 in each row, in the column that is `chosen` for it."""
    size = len(chosen)
    return sparse.csr_array((np.ones(size), chosen, np.arange(size + 1)), (size, size))
