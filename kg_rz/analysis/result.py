"""The outcome of an analysis, as tables with ids and texts."""

import dataclasses
import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from kg_rz.analysis import conflicts, values, warnings
from kg_rz.analysis.workings import Workings
from kg_rz.common import notebook
from kg_rz.common.constants import SHOWN, STATUSES
from kg_rz.common.dtypes import TEXT
from kg_rz.common.wording import counted
from kg_rz.graph import value_table
from kg_rz.graph.belief_graph import BeliefGraph

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def workings_of(result: "Result") -> Workings:
    """Return the `Workings` behind a result that a user hands back, as in `analyze(previous=…)`."""
    return result._workings


class Result:
    """The confidence, the status and the zones of a graph's beliefs, as `analyze` returns them.

    The tables are `beliefs`, `zones`, `members` and `sources`. Do not construct a result yourself.

    Attributes:
        settings: The `Settings` that were used.
        threshold: θ as a number. A belief needs this confidence to be accepted or in a zone.
        steps: How many steps confidence took to settle within `settings.tolerance`.
        residual: The largest move of a confidence in the last step that was computed.
        certificate, factor: The name of what proves that confidence has only one solution, and,
            under the semantics "paper", its value below 1. Both are None if there is no proof.
        seconds: The computing time.
        warnings: Sentences on what may be wrong, such as a θ that no belief reaches.
        refreshed: How many beliefs were searched for zones. A component that is the same as in the
            previous run is not searched again.
        kept_zones: The ids of the previous run's zones that stayed, because their alternatives
            scored only marginally differently (hysteresis).
        next_zone: The id that the next new zone will get.
        files: The `BeliefGraph.summary` of each file or graph that `analyze` read.
        comparisons: How the values of each predicate were compared, as in `LoadReport`.
        skipped: The files that `skip_bad` passed over, each with its `path` and the `problem`.
        followed: If the run has picked up edits of a mirrored graph: the counts of
            `LoadReport.changes`, and the texts of the beliefs that are newly `accepted` or have
            `dropped` out of those. Otherwise None.

    Example:
        >>> result = kg_rz.analyze("examples/damp-wall")
        >>> result
        <Result: beliefs=31, zones=1, steps=13>
        >>> result.threshold, result.certificate
        (0.2, 'row sums')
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
        self.refreshed = self._solution.refreshed
        self.kept_zones: list[int] = atlas.ids[atlas.listed.kept].tolist()
        self.files: list[dict[str, Any]] = []
        self.comparisons: list[dict[str, Any]] = []
        self.skipped: list[dict[str, str]] = []
        self.followed: dict[str, Any] | None = None
        self.warnings = warnings.of_run(workings)

    @cached_property
    def beliefs(self) -> pd.DataFrame:
        """A row for each belief, most confident first.

        The columns are `id`, `text`, `credibility`, `confidence`, `status`, `accepted`, `zone`,
        `side` and `dispute`. Zone and side are those of the belief's best zone, and missing if it
        is in none. `dispute` is 1 if its supports and contradictions weigh the same, and 0 if it
        has only one kind. No two accepted beliefs contradict each other directly. The `status` is:

        - "supported": accepted, and above the neutral confidence.
        - "assumed": accepted only because nothing defeats it.
        - "contested": tied with a rival, or its objections weigh as much as its supports.
        - "defeated": beaten by an accepted rival or by itself, or outweighed by its objections.
        - "doubtful": below θ.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").beliefs[["id", "confidence", "status"]].head(2)
                      id  confidence     status
            0  dry-first    0.482363  supported
            1     gutter    0.468560  supported
        """
        return self._workings.ranked

    @cached_property
    def ranges(self) -> pd.DataFrame:
        """A row for each belief whose confidence is not proved to be the only one, widest first.

        The columns are `id`, `text`, `confidence`, `status`, and the bounds `low` and `high`
        between which every solution lies. It is empty if there is a `certificate`, and under the
        semantics "paper".

        Example:
            >>> edges = {"source": ["a", "b"], "target": ["b", "a"], "weight": [-1, -1]}
            >>> graph = kg_rz.BeliefGraph({"id": ["a", "b"], "credibility": [1, 1]}, edges)
            >>> kg_rz.analyze(graph, semantics="df-quad").ranges[["confidence", "low", "high"]]
               confidence  low  high
            0         0.5  0.0   1.0
            1         0.5  0.0   1.0
        """
        return self._workings.ranges.reset_index(drop=True)

    @cached_property
    def sources(self) -> pd.DataFrame:
        """A row for each source that makes statements, most credible first.

        The columns are `id`, `credibility`, `stated` (whether you gave that credibility),
        `statements` (how many it makes), `accepted` (the share of them that is accepted), and those
        on accuracy, checks and copying that `KnowledgeBase.sources` describes.

        Example:
            >>> result = kg_rz.analyze("examples/village.csv", single_valued="built")
            >>> result.sources[["id", "statements"]]
                            id  statements
            0     county atlas           2
            1  parish register           3
            2  tourist leaflet           3
        """
        return self._workings.sources

    @cached_property
    def zones(self) -> pd.DataFrame:
        """A row for each zone, best first. This list is called the atlas.

        The columns are `id`, `rank`, `size`, `score`, `mean_confidence`, `min_confidence`,
        `contradiction_cut` and `support_loss` (the weights of the contradictions and of the
        supports that lead out of the zone), `overlap` (the largest with another zone), and
        `regrown_from` (for a rival zone, the belief that it started from); and, for a zone of
        statements, a `name` made of its leading entities and predicates.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").zones[["id", "size", "mean_confidence"]]
               id  size  mean_confidence
            0   1    11         0.366356
        """
        return self._workings.zone_table.drop(columns="fingerprint")

    @cached_property
    def members(self) -> pd.DataFrame:
        """A row for each belief in each zone: `zone`, `id` and `side`.

        A zone has two sides, with support inside each and contradiction between them. Side 0 has
        more confidence in sum than side 1.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").members.query("side == 1")["id"].tolist()
            ['inject']
        """
        return self._workings.members

    def conflicts(self, limit: int | None = None) -> pd.DataFrame:
        """List the pairs of beliefs between which contradiction outweighs support.

        Args:
            limit: The most rows to return, or None for all.

        Returns:
            A row for each pair, ordered by the confidence of its weaker belief, highest first. The
                more confident belief has the columns `id`, `text`, `confidence` and `status`, and,
                if it is a statement, `subject`, `predicate`, `object` and `sources`. The weaker one
                has the same with the prefix `rival_`. `weight` is the contradiction minus the
                support, over both directions. `rule` names the rule that made the contradiction, if
                one did.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").conflicts(2)[["id", "rival_id", "weight"]]
                       id   rival_id  weight
            0   dry-first  replaster     0.5
            1  fix-gutter     inject     1.0
        """
        return conflicts.table(self._workings, *conflicts.pairs(self._workings, limit))

    def values(
        self,
        subject: str | None = None,
        *,
        predicate: str | None = None,
        verdict: str | Iterable[str] = (),
        wide: bool = False,
        out: str | os.PathLike[str] | None = None,
        format: str | None = None,
        limit: int | None = None,
    ) -> pd.DataFrame:
        """Give the best value of each item, which is a subject with a predicate.

        Args:
            subject, predicate, verdict, wide, out, format, limit: As for `KnowledgeBase.values`.

        Returns:
            A row for each item and period, as from `KnowledgeBase.values`.

        Raises:
            NotFoundError: No subject or no predicate fits.
            SettingsError: A verdict or the format is unknown.
            InputError: The file cannot be written.

        Example:
            >>> result = kg_rz.analyze("examples/village.csv", single_valued="built")
            >>> result.values("mill")[["object", "verdict", "runner_up"]]
              object  verdict runner_up
            0   1821  settled      1790
        """
        most = None if wide else limit
        rows = values.chosen(
            self._workings, subject, predicate, value_table.verdicts(verdict), most
        )
        rows = (
            value_table.widened(rows)[:limit]
            if wide
            else values.named(self._workings, rows[:limit])
        )
        return value_table.delivered(rows, out, format)

    def review(self, limit: int | None = None) -> pd.DataFrame:
        """List the items whose checking would settle the most others.

        Args:
            limit: The most rows to return, or None for all.

        Returns:
            A table as from `KnowledgeBase.review`. Pass what you check to `analyze` as `confirmed`.

        Example:
            >>> kg_rz.analyze("examples/village.csv", single_valued="built").review(1)["subject"][0]
            'the school'
        """
        return values.named(self._workings, values.doubts(self._workings, limit))

    def plot(
        self,
        chart: str = "zones",
        *,
        zone: int | None = None,
        around: str | Iterable[str] = (),
        limit: int = SHOWN,
        layout: str = "auto",
    ) -> "Figure":
        """Draw the graph with its zones, or a chart. A notebook shows the figure by itself.

        Args:
            chart: "zones" for the graph, "trust" for how often each source is right, or "dispute"
                for the most disputed beliefs.
            zone, around, limit, layout: What of the graph to draw, as for `KnowledgeBase.report`.

        Returns:
            A matplotlib figure. Its `savefig` writes it to a file.

        Raises:
            NotFoundError: There is no such zone or belief, or nothing to chart.

        Example:
            >>> figure = kg_rz.analyze("examples/damp-wall").plot("dispute")
            >>> figure.axes[0].get_yticklabels()[-1].get_text()
            'Replaster this month'
        """
        from kg_rz.analysis.drawing import plots

        return plots.of(self._workings, chart, zone, around, limit, layout)

    def to_networkx(self) -> Any:
        """Convert the graph, with its results, for NetworkX.

        Returns:
            A `MultiDiGraph` as from `BeliefGraph.to_networkx`, whose nodes also have the columns of
                `beliefs`.

        Raises:
            KgRzError: NetworkX is not installed.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").to_networkx().nodes["rising"]["status"]
            'doubtful'
        """
        return self._as_graph().to_networkx()

    def to_py2neo(self) -> Any:
        """Convert the graph, with its results, for py2neo. No database is used.

        Returns:
            A `Subgraph` as from `BeliefGraph.to_py2neo`, whose nodes also have the columns of
                `beliefs`.

        Raises:
            KgRzError: py2neo is not installed.

        Example:
            >>> nodes = kg_rz.analyze("examples/damp-wall").to_py2neo().nodes
            >>> sorted(node["id"] for node in nodes if node["status"] == "defeated")
            ['inject', 'replaster']
        """
        return self._as_graph().to_py2neo()

    def cycles(self, limit: int | None = None) -> pd.DataFrame:
        """List the beliefs at or above θ that an unbalanced cycle keeps out of the zones.

        A cycle is unbalanced if it has an odd number of contradictions, whatever their direction.

        Args:
            limit: The most rows to return, or None for all.

        Returns:
            A row for each such belief: `id`, `text`, `confidence`, `status`, `cycle` and `signs`.
                `cycle` lists ids. `signs` has 1 or -1 for each step along it, the last being the
                step back to its start.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").cycles()[["cycle", "signs"]]
                                            cycle       signs
            0  [replaster, dry-first, fix-gutter]  [-1, 1, 1]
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
        """Find the unbalanced cycle that keeps one belief out of the zones. See `cycles`.

        Args:
            belief: An id, or a piece of an id or a text that fits only one belief.

        Returns:
            The ids along the cycle, starting with this belief. Empty if there is no such cycle.

        Raises:
            NotFoundError: No belief fits, or several do.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").witness("replaster")
            ['replaster', 'dry-first', 'fix-gutter']
        """
        return self._workings.witness(self._workings.number(belief))

    def figures(self) -> dict[str, Any]:
        """Give the counts and the convergence of the run, as a load stores them on `:BeliefGraph`.

        Returns:
            A dict with the counts `beliefs`, `edges`, `zones` and `items`; a count for each status,
                under its name; `left_out`, the number of rows of `cycles`; `outweighed`, that of
                the beliefs whose objections outweigh them; `ranged`, that of the rows of `ranges`;
                and `threshold`, `certificate`, `factor`, `steps` and `residual`.

        Example:
            >>> kg_rz.analyze("examples/damp-wall").figures()
            {'beliefs': 31, 'edges': 34, 'supported': 19, 'assumed': 2, 'contested': 0, ...}
        """
        return self._workings.figures()

    def summary(self) -> dict[str, Any]:
        """Describe the run in a dict that is ready for JSON.

        Returns:
            All of `figures`, and `refreshed`, `kept_zones`, `seconds`, `settings` and `warnings`;
            and `followed`, unless that is None.

        Example:
            >>> summary = kg_rz.analyze("examples/damp-wall").summary()
            >>> summary["zones"], summary["settings"]["extractor"], summary["warnings"]
            (1, 'grow', [])
        """
        return {
            **self.figures(),
            "refreshed": self.refreshed,
            "kept_zones": self.kept_zones,
            "seconds": round(self.seconds, 3),
            "settings": dataclasses.asdict(self.settings),
            "warnings": self.warnings,
        } | ({"followed": self.followed} if self.followed else {})

    def __repr__(self) -> str:
        figures = self.figures()
        shown = (f"{name}={figures[name]}" for name in ("beliefs", "zones", "steps"))
        return f"<Result: {', '.join(shown)}>"

    def _repr_html_(self) -> str:
        figures = self.figures()
        statuses = ", ".join(f"{figures[name]:,} {name}" for name in STATUSES if figures[name])
        title = f"{counted(figures['beliefs'], 'belief')} in {counted(figures['zones'], 'zone')}"
        if figures["items"]:
            first = self.values(limit=notebook.ROWS).drop(columns="id")
            tables = {f"The first values, of {counted(figures['items'], 'item')}": first}
            tables["Sources"] = self.sources[["id", "credibility", "statements", "accepted"]]
        else:
            tables = {"Beliefs": self.beliefs.drop(columns="accepted")}
            tables["Zones"] = self.zones[["id", "size", "score", "mean_confidence"]]
        sentences = [f"At θ = {self.threshold:.3g}: {statuses or 'none'}.", *self.warnings]
        return notebook.page(title, sentences, tables)

    def _as_graph(self) -> BeliefGraph:
        further = self._workings.beliefs.drop(columns=["text", "credibility"])
        edges = self._edges.astype({"source": TEXT, "target": TEXT})
        return BeliefGraph.unchecked(self.beliefs.merge(further, on="id"), edges, None)
