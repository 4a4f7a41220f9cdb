"""Confidence as the share of the evidence that is in favour.

    x = (b + S) / (1 + S + A)

S and A sum weight times confidence over the supports and the contradictions. This is the mean of a
Beta distribution in which the prior b weighs as one witness. With contradictions alone it is the
weighted h-categoriser of Amgoud, Ben-Naim, Doder and Vesic (IJCAI 2017).
"""

from kg_rz.core.arrays import Floats
from kg_rz.core.confidence.semantics.gradual import Gradual


class Evidence(Gradual):
    def rates(self, prior: Floats, support: Floats, attack: Floats) -> tuple[Floats, Floats]:
        witnesses = 1 + support + attack
        return (1 - prior) / witnesses, prior / witnesses

    def update(self, prior: Floats, support: Floats, attack: Floats) -> Floats:
        return (prior + support) / (1 + support + attack)

    def derivatives(
        self, prior: Floats, support: Floats, attack: Floats
    ) -> tuple[Floats, Floats, Floats]:
        witnesses, found = 1 + support + attack, self.update(prior, support, attack)
        return 1 / witnesses, (1 - found) / witnesses, -found / witnesses
