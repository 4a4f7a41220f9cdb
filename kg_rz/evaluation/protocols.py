"""The protocols P1 to P4. Each measures one method on one generated graph."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from kg_rz.common.errors import ConvergenceError
from kg_rz.core.arrays import Matrix
from kg_rz.core.confidence.certificate import spectral_norm
from kg_rz.core.confidence.propagation import influence
from kg_rz.core.confidence.semantics.registry import semantics_of
from kg_rz.core.confidence.shock import Shock, shock_safely
from kg_rz.evaluation import metrics
from kg_rz.evaluation.generators import Sample
from kg_rz.evaluation.methods import Method, Subject

Row = dict[str, Any]


class Trial:
    """Runs the protocols on one generated graph, with the same noise and shocks for all methods."""

    def __init__(self, sample: Sample, seed: int) -> None:
        self.subject, self.truth, self._seed = Subject(sample.network), sample.truth, seed
        self._norms: dict[float, float] = {}
        self._jittered: dict[float, Subject] = {}
        self._shocked: dict[object, tuple[Shock, float, Subject]] = {}

    def propagation(self, method: Method) -> Row:
        """P1: the paper's factor r = α·‖M‖₂, the certificate, and the steps t* to the tolerance."""
        network, settings = self.subject.network, method.settings
        if settings.eta not in self._norms:
            self._norms[settings.eta] = spectral_norm(influence(network, settings.eta))
        try:
            found = semantics_of(settings).propagate(network)
            certificate, steps, converged = found.certificate, found.steps, True
        except ConvergenceError:
            certificate = semantics_of(settings).certify(network)
            steps, converged = settings.max_steps, False
        return {
            "r": settings.alpha * self._norms[settings.eta],
            "certificate": certificate and certificate.name,
            "factor": certificate and certificate.factor,
            "steps": steps,
            "converged": converged,
        }

    def extraction(self, method: Method) -> Row:
        """P2: how well the atlas matches the planted zones."""
        found = self.subject.outcome(method)
        return {
            **metrics.accuracy(found.zones, self.truth),
            "unbalanced_zones": metrics.unbalanced(found.zones, found.standing),
            **metrics.description(found.zones, found.standing),
        }

    def governance(self, method: Method, jitter: float, reference_tau: float) -> Row:
        """P3: churn when each weight is multiplied by 1 + jitter·N(0, 1), and the effect of τ."""
        before, moved, tau = self.subject.outcome(method), self._jitter(jitter), method.settings.tau
        after = moved.outcome(method).zones
        usual = method.settings.replace(tau=reference_tau, tau_keep=1)
        reference = self.subject.outcome(
            method if tau == reference_tau else replace(method, settings=usual)
        )
        return {
            "churn": 1 - metrics.stability(before.zones, after),
            "tau_churn": metrics.lost(before.zones, after, tau),
            "churn_with_hysteresis": 1
            - metrics.stability(before.zones, moved.following(method, before)),
            "tau_stability": metrics.stability(before.zones, reference.zones),
            **metrics.description(before.zones, before.standing),
        }

    def robustness(
        self, method: Method, shocked: float, mass: float, kappa: float, rho: float
    ) -> Row:
        """P4: stability when `mass` is spread over `shocked` beliefs, or that share of them."""
        network, settings = self.subject.network, method.settings
        key = shocked, mass, kappa, rho, settings.semantics, settings.alpha, settings.eta
        if key not in self._shocked:
            count = max(1, int(shocked * network.size if shocked < 1 else shocked))
            chosen = self._random(2).permutation(network.size)[:count]
            strength = np.zeros(network.size)
            strength[chosen] = min(1, mass / len(chosen))
            shock = shock_safely(network, strength, kappa, rho, settings)
            self._shocked[key] = shock, strength.sum(), Subject(shock.network)
        shock, asked, subject = self._shocked[key]
        before, after = self.subject.outcome(method), subject.outcome(method)
        return {
            "applied_mass": shock.share * asked,
            "certified": shock.guarded,
            "stability": metrics.stability(before.zones, after.zones),
            "false_collapse": metrics.false_collapse(
                self.truth, before.zones, after.zones, after.standing
            ),
            **metrics.description(after.zones, after.standing),
        }

    def _jitter(self, amount: float) -> Subject:
        def shaken(weights: Matrix) -> Matrix:
            weights = weights.copy()
            weights.data *= np.maximum(0, 1 + amount * random.standard_normal(weights.nnz))
            weights.eliminate_zeros()
            return weights

        if amount not in self._jittered:
            network, random = self.subject.network, self._random(1)
            support, contradiction = shaken(network.support), shaken(network.contradiction)
            self._jittered[amount] = Subject(
                replace(network, support=support, contradiction=contradiction)
            )
        return self._jittered[amount]

    def _random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, stream])


PROTOCOLS: dict[str, Callable[..., Row]] = {
    "P1": Trial.propagation,
    "P2": Trial.extraction,
    "P3": Trial.governance,
    "P4": Trial.robustness,
}
