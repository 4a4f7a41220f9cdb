"""The outcome of an analysis, as tables with ids and texts."""

import dataclasses
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.attribution import Attribution
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.arrays import Ints, row_of_entries
from kg_rz.core.solve import Solution
from kg_rz.core.standing import outweighs
from kg_rz.core.zones import sides, sizes
from kg_rz.graph import BeliefGraph
from kg_rz.naming import pick_belief
from kg_rz.phrases import called, counted
from kg_rz.settings import Settings
from kg_rz.statements import TERMS
from kg_rz.terms import STATUSES

_T = TypeVar("_T")


class Workings(NamedTuple):
    """What is behind a result. `ids` and `beliefs` are in the order of the solution's numbers.

    The ends of `edges` are categories if the graph was pulled, and else text.
    """

    ids: "pd.Index[str]"
    beliefs: pd.DataFrame
    edges: pd.DataFrame
    solution: Solution
    attribution: Attribution

    def describe(self, numbers: Ints) -> pd.DataFrame:
        """The id, text, confidence and status of these beliefs."""
        return (
            self.beliefs[["id", "text"]]
            .take(numbers)
            .reset_index(drop=True)
            .assign(
                confidence=self.solution.standing.confidence[numbers],
                status=pd.array(STATUSES, dtype="str")[self.solution.status[numbers]],
            )
        )

    def terms(self, numbers: Ints) -> pd.DataFrame:
        """The subject, predicate and object of these beliefs, and their `sources`."""
        terms = self.beliefs.take(numbers).reindex(columns=list(TERMS)).reset_index(drop=True)
        asserted = self.attribution.asserts[:, numbers].T.tocsr()
        names = self.attribution.sources["id"].to_numpy()[asserted.indices]
        sources = [row.tolist() for row in np.split(names, asserted.indptr[1:])[:-1]]
        return terms.astype("str").assign(sources=pd.Series(sources, dtype=object))

    def called(self, name: str) -> str:
        """How a sentence names the belief with this id."""
        return called(
            name, self.beliefs["text"].get(self.number(name)) if name in self.ids else None
        )

    def number(self, belief: str) -> int:
        """That of the one belief which answers to a name."""
        name = belief if belief in self.ids else pick_belief(belief, self.beliefs)
        return int(self.ids.get_indexer(pd.Index([name]))[0])


def workings(result: "Result") -> Workings:
    """For the modules that explain a result or build on it. Users see only its tables."""
    return result._workings


def derived(result: "Result", make: Callable[["Result"], _T]) -> _T:
    """What `make` gives for a result, worked out once."""
    if make not in result._derived:
        result._derived[make] = make(result)
    return cast(_T, result._derived[make])


class Result:
    """Confidence, status and zones, with the proof of convergence and the settings behind them.

    `certificate` names the bound that proves the solution unique and `factor` is its value; both
    are None if there is no proof. `threshold` is θ as a number. `seconds` is the computing time.
    """

    def __init__(self, found: Workings, settings: Settings, seconds: float) -> None:
        self._workings, solution = found, found.solution
        self._given, self._edges, self._solution = found.beliefs, found.edges, solution
        self._attribution, self._ids = found.attribution, found.beliefs["id"].array
        self._describe = self._workings.describe
        self._derived: dict[object, object] = {}
        propagation = solution.propagation
        self.settings = settings
        self.seconds = seconds
        self.threshold = solution.standing.theta
        self.steps = propagation.steps
        self.residual = propagation.residual
        self.certificate = propagation.certificate.name if propagation.certificate else None
        self.factor = propagation.certificate.factor if propagation.certificate else None
        self.next_zone = solution.atlas.next_id
        #: How many beliefs were searched for zones. The other components were as before.
        self.refreshed = solution.refreshed
        #: The ids of the zones that hysteresis kept in the place of marginally different ones.
        self.kept_zones: list[int] = solution.atlas.ids[solution.atlas.listed.kept].tolist()
        #: What `analyze` read from each file.
        self.files: list[dict[str, Any]] = []
        #: The files that it passed over, each with its `path` and the `problem`.
        self.skipped: list[dict[str, str]] = []
        self.warnings = self._warnings()

    @cached_property
    def beliefs(self) -> pd.DataFrame:
        """id, text, credibility, confidence, status, accepted, zone, side; most confident first."""
        order = np.argsort(self._solution.standing.level, kind="stable")
        table = self.stored_beliefs.drop(columns="sourced_credibility")
        return table.take(order).reset_index(drop=True)

    @cached_property
    def stored_beliefs(self) -> pd.DataFrame:
        """`beliefs` by id, with the `sourced_credibility` of those that have it from sources."""
        solution = self._solution
        members, zone, side = solution.atlas.homes()
        return self._given[["id", "text"]].assign(
            credibility=solution.network.credibility,
            confidence=solution.standing.confidence,
            status=pd.array(STATUSES, dtype="str")[solution.status],
            accepted=is_accepted(solution.status),
            zone=pd.Series(zone, index=members, dtype="Int64"),
            side=pd.Series(side, index=members, dtype="Int64"),
            sourced_credibility=self._attribution.sourced,
        )

    @property
    def analysed(self) -> BeliefGraph:
        """The graph that it was computed for."""
        return BeliefGraph.unchecked(self._given, self._edges, None)

    @cached_property
    def sources(self) -> pd.DataFrame:
        """id, credibility, whether that is stated, statements, and the share that is accepted."""
        asserts = self._attribution.asserts
        count = pd.Series(np.diff(asserts.indptr), dtype=int)
        accepted = asserts @ is_accepted(self._solution.status).astype(float) / count
        table = self._attribution.sources.assign(statements=count, accepted=accepted)
        return table.sort_values("credibility", ascending=False, kind="stable", ignore_index=True)

    @cached_property
    def zones(self) -> pd.DataFrame:
        """The atlas, best first, with the properties of `:ReasoningZone`."""
        atlas = self._solution.atlas
        ranks = np.arange(1, len(atlas.ids) + 1)
        size = sizes(atlas.zones).astype(np.int64)
        table = pd.DataFrame({"id": atlas.ids, "rank": ranks, "size": size, **atlas.figures})
        return table.assign(regrown_from=self._ids.take(atlas.listed.seeds, allow_fill=True))

    @property
    def stored_zones(self) -> pd.DataFrame:
        """`zones`, with the `fingerprint` by which a later run knows that one is still current."""
        return self.zones.assign(fingerprint=self._solution.atlas.listed.fingerprints)

    @cached_property
    def members(self) -> pd.DataFrame:
        """zone, id, side: a row for each belief in each zone."""
        return self.stored_members.astype({"id": "str"})

    @cached_property
    def stored_members(self) -> pd.DataFrame:
        """`members` with the ids as categories, which are quick to compare with another run's."""
        atlas, named = self._solution.atlas, pd.CategoricalDtype(self._workings.ids)
        return pd.DataFrame(
            {
                "zone": atlas.ids[row_of_entries(atlas.zones)],
                "id": pd.Categorical.from_codes(atlas.zones.indices, dtype=named),
                "side": sides(atlas.zones).astype(np.int64),
            }
        )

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
        number = self._workings.number(belief)
        (cycle,) = self._solution.witnesses.cycles(np.array([number]))
        return list(self._ids.take(cycle))

    def figures(self) -> dict[str, Any]:
        """The counts and the convergence of the run, as they are stored on `:BeliefGraph`."""
        counts = np.bincount(self._solution.status, minlength=len(STATUSES)).tolist()
        return {
            "beliefs": len(self._ids),
            "edges": len(self._edges),
            **dict(zip(STATUSES, counts, strict=True)),
            "zones": len(self._solution.atlas.ids),
            "left_out": len(self._solution.witnesses.left_out),
            "threshold": self.threshold,
            "certificate": self.certificate,
            "factor": self.factor,
            "steps": self.steps,
            "residual": self.residual,
        }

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
        further = self._given.drop(columns=["text", "credibility"])
        edges = self._edges.astype({"source": "str", "target": "str"})
        return BeliefGraph.unchecked(self.beliefs.merge(further, on="id"), edges, None)

    def _warnings(self) -> list[str]:
        standing, warnings = self._solution.standing, []
        if self.certificate is None:
            warnings.append(
                "Confidence settled, but it is unproved that this is the only solution. "
                f"An --alpha below {1 / (1 + self.settings.eta):.3g} would prove it."
            )
        if len(standing.level) > 1 and not standing.level.any():
            warnings.append(
                f"Confidence is flat: every belief has {standing.confidence[0]:.4g}, so it ranks "
                "nothing. State credibilities, or check the edges, --prior and --flow."
            )
        if len(standing.level) and not standing.confident.any():
            warnings.append(
                f"No belief reaches θ = {self.threshold:g}; the highest confidence is "
                f"{standing.confidence.max():.4g}. Try --theta neutral or --theta q0.75."
            )
        if self.settings.calibrate and not (
            "rule" in self._edges and self._edges["rule"].notna().any()
        ):
            warnings.append(
                "No sources disagree, so calibration has next to nothing to learn from. State a "
                "rule, such as --single-valued PREDICATE."
            )
        atlas = self._solution.atlas
        if atlas.unclosed:
            warnings.append(
                f"--closure dropped {counted(atlas.unclosed, 'zone')} whose members support "
                "beliefs that would unbalance it."
            )
        elif not atlas.rivals and self.settings.rivals and len(self._solution.witnesses.left_out):
            warnings.append(
                f"No rival zone of {max(2, self.settings.min_size)} beliefs or more overlaps the "
                f"others by less than --tau {self.settings.tau:g}. A higher --tau leaves more room."
            )
        return warnings
