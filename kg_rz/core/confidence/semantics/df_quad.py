"""DF-QuAD, of Rago, Toni, Aurisicchio and Baroni (KR 2016), in which one strong argument suffices.

    x = b + (1 − b)·(S − A) if S ≥ A, and else b − b·(A − S)        S = 1 − Π(1 − w·xᵤ)

The product runs over the supports, and A is the same over the contradictions. It needs weights of
at most 1, so if any is larger, all are divided by the largest.
"""

import numpy as np

from kg_rz.core.arrays import Floats, Ints, Matrix, compiled, row_of_entries, with_entries
from kg_rz.core.confidence.semantics.gradual import Gradual, room
from kg_rz.core.network import Network


class DfQuad(Gradual):
    apportioning = (
        "DF-QuAD is no sum. The amounts share out the joint strength of the supports, and that of "
        "the contradictions, in proportion to weight times confidence; they are not what removing "
        "an edge would change."
    )

    def rates(self, prior: Floats, support: Floats, attack: Floats) -> tuple[Floats, Floats]:
        rate = room(prior, support - attack)
        return rate, rate

    def derivatives(
        self, prior: Floats, support: Floats, attack: Floats
    ) -> tuple[Floats, Floats, Floats]:
        rate = room(prior, support - attack)
        return 1 - np.abs(support - attack), rate, -rate

    def weights(self, network: Network) -> tuple[Matrix, Matrix]:
        support, attack = super().weights(network)
        largest = max(support.data.max(initial=1), attack.data.max(initial=1))
        return support / largest, attack / largest

    def strength(self, weights: Matrix, confidence: Floats) -> Floats:
        return _at_least_one(weights.indptr, weights.indices, weights.data, confidence)

    def strength_slopes(self, weights: Matrix, confidence: Floats) -> Matrix:
        """The weight of an edge, times the product over the other edges of its row."""
        row, left = row_of_entries(weights), 1 - weights.data * confidence[weights.indices]
        logs = np.log(np.maximum(left, 1e-300))
        others = np.exp(np.bincount(row, logs, weights.shape[0])[row] - logs)
        return with_entries(weights, weights.data * others)


@compiled
def _at_least_one(indptr: Ints, giver: Ints, weight: Floats, confidence: Floats) -> Floats:
    found = np.empty(len(indptr) - 1)
    for row in range(len(found)):
        none = 1.0
        for entry in range(indptr[row], indptr[row + 1]):
            none *= 1 - weight[entry] * confidence[giver[entry]]
        found[row] = 1 - none
    return found
