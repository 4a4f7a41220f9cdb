"""The outcome of an analysis, as tables with ids and texts."""

import dataclasses
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.analysis.workings import Workings
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted
from kg_rz.core.threshold import outweighs
from kg_rz.graph.belief_graph import BeliefGraph


def workings_of(result: "Result") -> Workings:
    """What is behind a result that a user hands back, as with `analyze(previous=…)`."""
    return result._workings


class Result:
    """Confidence, status and zones, with the proof of convergence and the settings behind them.

    `certificate` names the bound that proves the solution unique and `factor` is its value; both
    are None if there is no proof. `threshold` is θ as a number. `seconds` is the computing time.
    """

    def __init__(self, workings: Workings) -> None:
        self._workings, self._solution = workings, workings.solution
        self._edges, self._ids = workings.edges, workings.beliefs["id"].array
        self._describe = workings.describe
        propagation, atlas = self._solution.propagation, self._solution.atlas
        self.settings = workings.settings
        self.seconds = workings.seconds
        self.threshold = workings.threshold
        self.steps = propagation.steps
        self.residual = propagation.residual
        self.certificate = propagation.certificate.name if propagation.certificate else None
        self.factor = propagation.certificate.factor if propagation.certificate else None
        self.next_zone = atlas.next_id
        #: How many beliefs were searched for zones. The other components were as before.
        self.refreshed = self._solution.refreshed
        #: The ids of the zones that hysteresis kept in the place of marginally different ones.
        self.kept_zones: list[int] = atlas.ids[atlas.listed.kept].tolist()
        #: What `analyze` read from each file.
        self.files: list[dict[str, Any]] = []
        #: The files that it passed over, each with its `path` and the `problem`.
        self.skipped: list[dict[str, str]] = []
        self.warnings = self._warnings()

    @cached_property
    def beliefs(self) -> pd.DataFrame:
        """id, text, credibility, confidence, status, accepted, zone, side; most confident first."""
        return self._workings.ranked

    @cached_property
    def sources(self) -> pd.DataFrame:
        """id, credibility, whether that is stated, statements, and the share that is accepted."""
        return self._workings.sources

    @cached_property
    def zones(self) -> pd.DataFrame:
        """The atlas, best first, with the properties of `:ReasoningZone`."""
        return self._workings.zone_table.drop(columns="fingerprint")

    @cached_property
    def members(self) -> pd.DataFrame:
        """zone, id, side: a row for each belief in each zone."""
        return self._workings.members

    def conflicts(self, limit: int | None = None) -> pd.DataFrame:
        """The pairs that on balance contradict each other, the more confident belief first.

        Those whose weaker belief is the most confident lead the list. `weight` is the
        contradiction that is left after the support between the two.
        """
        network, level = self._solution.network, self._solution.standing.level
        directed = network.support + 1j * network.contradiction
        pairs = (sparse.triu(directed) + sparse.tril(directed, -1).T).tocoo()
        against = outweighs(pairs.data.imag, pairs.data.real)
        low, high = pairs.row[against], pairs.col[against]
        weight = (pairs.data.imag - pairs.data.real)[against]
        swap = level[high] < level[low]
        first, second = np.where(swap, high, low), np.where(swap, low, high)
        order = np.lexsort((second, first, level[first], level[second]))[:limit]
        first, second = first[order], second[order]
        table = self._describe(first).join(self._describe(second).add_prefix("rival_"))
        table = table.assign(weight=weight[order], rule=self._rules(table))
        terms = self._workings.terms
        return table.join([terms(first), terms(second).add_prefix("rival_")])

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` with `beliefs` as its nodes. NetworkX must be installed."""
        return self._as_graph().to_networkx()

    def to_py2neo(self) -> Any:
        """A `Subgraph` whose nodes have the columns of `beliefs`. py2neo must be installed."""
        return self._as_graph().to_py2neo()

    def cycles(self, limit: int | None = None) -> pd.DataFrame:
        """The confident beliefs that no zone can hold, each with the unbalanced `cycle` to blame.

        `signs` has the sign of each step of the cycle, the last being the step back to its start.
        """
        witnesses, signed = self._solution.witnesses, self._solution.standing.signed
        beliefs = witnesses.left_out[:limit]
        cycles = list(witnesses.cycles(beliefs))
        signs = [np.sign(signed[cycle, np.roll(cycle, -1)]).astype(int) for cycle in cycles]
        return self._describe(beliefs).assign(
            cycle=pd.Series([self._ids.take(cycle).tolist() for cycle in cycles], dtype=object),
            signs=pd.Series([steps.tolist() for steps in signs], dtype=object),
        )

    def witness(self, belief: str) -> list[str]:
        """The unbalanced cycle that keeps a belief out of the zones; empty if there is none."""
        return self._workings.witness(self._workings.number(belief))

    def figures(self) -> dict[str, Any]:
        """The counts and the convergence of the run, as they are stored on `:BeliefGraph`."""
        return self._workings.figures()

    def summary(self) -> dict[str, Any]:
        """The figures, the settings and the warnings, ready for JSON."""
        return {
            **self.figures(),
            "refreshed": self.refreshed,
            "kept_zones": self.kept_zones,
            "seconds": round(self.seconds, 3),
            "settings": dataclasses.asdict(self.settings),
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        figures = self.figures()
        shown = (f"{name}={figures[name]}" for name in ("beliefs", "zones", "steps"))
        return f"<Result: {', '.join(shown)}>"

    def _rules(self, pairs: pd.DataFrame) -> "pd.Series[str]":
        """The rule that sets each pair against each other. Its edges run both ways."""
        if "rule" not in self._edges:
            return pd.Series(None, pairs.index, dtype="str")
        ruled = (
            self._edges.dropna(subset="rule")
            .astype(dict.fromkeys(["source", "target", "rule"], "str"))
            .drop_duplicates(["source", "target"])
        )
        found = pairs.merge(
            ruled[["source", "target", "rule"]],
            how="left",
            left_on=["id", "rival_id"],
            right_on=["source", "target"],
        )
        return found["rule"].astype("str")

    def _as_graph(self) -> BeliefGraph:
        further = self._workings.beliefs.drop(columns=["text", "credibility"])
        edges = self._edges.astype({"source": "str", "target": "str"})
        return BeliefGraph.unchecked(self.beliefs.merge(further, on="id"), edges, None)

    def _warnings(self) -> list[str]:
        standing, warnings = self._solution.standing, []
        if self.certificate is None:
            warnings.append(
                "Confidence settled, but it is unproved that this is the only solution. "
                f"An {option('alpha')} below {1 / (1 + self.settings.eta):.3g} would prove it."
            )
        if len(standing.level) > 1 and not standing.level.any():
            warnings.append(
                f"Confidence is flat: every belief has {standing.confidence[0]:.4g}, so it ranks "
                f"nothing. State credibilities, or check the edges, {option('prior')} and "
                f"{option('flow')}."
            )
        if len(standing.level) and not standing.confident.any():
            warnings.append(
                f"No belief reaches θ = {self.threshold:g}; the highest confidence is "
                f"{standing.confidence.max():.4g}. Try {option(theta='neutral')} or "
                f"{option(theta='q0.75')}."
            )
        if self.settings.calibrate and not (
            "rule" in self._edges and self._edges["rule"].notna().any()
        ):
            warnings.append(
                "No sources disagree, so calibration has next to nothing to learn from. State a "
                f"rule, such as {option(single_valued='PREDICATE')}."
            )
        atlas = self._solution.atlas
        if atlas.unclosed:
            warnings.append(
                f"{option('closure')} dropped {counted(atlas.unclosed, 'zone')} whose members "
                "support beliefs that would unbalance it."
            )
        elif not atlas.rivals and self.settings.rivals and len(self._solution.witnesses.left_out):
            warnings.append(
                f"No rival zone of {max(2, self.settings.min_size)} beliefs or more overlaps the "
                f"others by less than {option(tau=self.settings.tau)}. A higher {option('tau')} "
                "leaves more room."
            )
        return warnings
