"""The quadratic energy model of Potyka (KR 2018), in which a support and an attack cancel out.

    x = b + (1 − b)·h(E) − b·h(−E)        E = S − A        h(E) = max(0, E)² / (1 + max(0, E)²)

S and A sum weight times confidence over the supports and the contradictions.
"""

import numpy as np

from kg_rz.core.arrays import Floats
from kg_rz.core.confidence.semantics.gradual import Gradual, room


class QuadraticEnergy(Gradual):
    apportioning = (
        "Quadratic energy is no sum. The amounts share out the move from the prior in proportion "
        "to weight times confidence; they are not what removing an edge would change."
    )

    def rates(self, prior: Floats, support: Floats, attack: Floats) -> tuple[Floats, Floats]:
        energy = support - attack
        rate = room(prior, energy) * np.abs(energy) / (1 + energy**2)
        return rate, rate

    def derivatives(
        self, prior: Floats, support: Floats, attack: Floats
    ) -> tuple[Floats, Floats, Floats]:
        energy = support - attack
        kept = 1 / (1 + energy**2)
        slope = room(prior, energy) * 2 * np.abs(energy) * kept**2
        return kept, slope, -slope
