"""All that one computation produced, for the code that explains it, draws it or stores it.

Users never see this class. They get a `Result`, which is a view of it as tables.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd

from kg_rz.analysis import items
from kg_rz.analysis.attribution import Attribution
from kg_rz.analysis.entities import Mentions, zone_names
from kg_rz.common.constants import SOURCE_FIGURES, STATUSES
from kg_rz.common.dtypes import TEXT
from kg_rz.common.settings import Settings
from kg_rz.common.wording import called
from kg_rz.core.acceptance import is_accepted
from kg_rz.core.arrays import Ints, row_of_entries
from kg_rz.core.confidence.semantics.base import Semantics
from kg_rz.core.confidence.semantics.registry import semantics_of
from kg_rz.core.objections import dispute
from kg_rz.core.solve import Solution
from kg_rz.core.zones.family import sides, sizes
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.lookup import pick_belief
from kg_rz.graph.result_tables import ResultTables, typed_sources
from kg_rz.graph.statements import TERMS
from kg_rz.graph.value_table import ITEM

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False, repr=False)
class Workings:
    """A graph, its matrices and its solution.

    The core knows a belief by its *number*, which is its place in `ids` and its row in `beliefs`.
    The ends of `edges` are text, or pandas categories.
    """

    ids: "pd.Index[str]"
    beliefs: pd.DataFrame
    edges: pd.DataFrame
    mentions: Mentions
    #: `source`, `id` and `confidence`, for each belief that a source asserts.
    assertions: pd.DataFrame
    #: The credibilities that the user has given to sources.
    ratings: dict[str, float]
    solution: Solution
    attribution: Attribution
    settings: Settings
    #: How long the computation took.
    seconds: float
    _derived: dict[object, object] = field(default_factory=dict)

    @property
    def threshold(self) -> float:
        """θ as a number."""
        return self.solution.standing.theta

    @cached_property
    def semantics(self) -> Semantics:
        return semantics_of(self.settings)

    @cached_property
    def top_credibility(self) -> float:
        """The credibility that gives a prior of 1."""
        return self.semantics.top_credibility(self.solution.network)

    @cached_property
    def ranges(self) -> pd.DataFrame:
        """`id`, `text`, `confidence`, `status`, `low` and `high` of the beliefs with a range.

        It is indexed by their numbers, with the widest range first.
        """
        bounds = self.solution.propagation.bounds or (np.zeros(len(self.ids)),) * 2
        low, high = map(self.solution.network.followed, bounds)
        found = np.flatnonzero(high - low > self.settings.tolerance)
        found = found[np.argsort((low - high)[found].round(6), kind="stable")]
        return self.describe(found).assign(low=low[found], high=high[found]).set_axis(found)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out the large tables that are quick to derive again."""
        kept = {"zone_table", "winners", *(one.name for one in fields(self))}
        return {name: value for name, value in vars(self).items() if name in kept} | {
            "_derived": {}
        }

    def derived(self, make: Callable[["Workings"], _T]) -> _T:
        """`make(self)`, computed at the first call and kept for later ones."""
        if make not in self._derived:
            self._derived[make] = make(self)
        return cast(_T, self._derived[make])

    def describe(self, numbers: Ints) -> pd.DataFrame:
        """The id, text, confidence and status of these beliefs."""
        return (
            self.beliefs[["id", "text"]]
            .take(numbers)
            .reset_index(drop=True)
            .assign(
                confidence=self.solution.standing.confidence[numbers],
                status=pd.array(STATUSES, dtype=TEXT)[self.solution.status[numbers]],
            )
        )

    def terms(self, numbers: Ints) -> pd.DataFrame:
        """The subject, predicate and object of these beliefs, and their `sources`."""
        terms = self.beliefs.take(numbers).reindex(columns=list(TERMS)).reset_index(drop=True)
        return terms.astype(TEXT).assign(sources=pd.Series(self.sources_of(numbers), dtype=object))

    def sources_of(self, numbers: Ints) -> list[list[str]]:
        """For each of these beliefs, the sources that count for its value in any spelling."""
        backers = self.attribution.backers[numbers]
        names = self.attribution.sources["id"].to_numpy()[backers.indices].tolist()
        return [names[start:end] for start, end in pairwise(backers.indptr.tolist())]

    def leader(self, number: int) -> int:
        """The belief whose confidence and status this one takes, which is mostly itself."""
        values = self.solution.network.values
        return number if values is None else int(values.follows[number])

    def called(self, name: str) -> str:
        """How a sentence names the belief with this id."""
        return called(
            name, self.beliefs["text"].get(self.number(name)) if name in self.ids else None
        )

    def number(self, belief: str) -> int:
        """The number of the belief with this id, or of the only one that contains this text."""
        name = belief if belief in self.ids else pick_belief(belief, self.beliefs)
        return int(self.ids.get_indexer(pd.Index([name]))[0])

    def witness(self, number: int) -> list[str]:
        """The ids of the unbalanced cycle that keeps a belief out of the zones, if one does."""
        (cycle,) = self.solution.witnesses.cycles(np.array([number]))
        return list(self.ids.take(cycle))

    def figures(self) -> dict[str, Any]:
        """The counts and the convergence of the run, as they are stored on `:BeliefGraph`."""
        solution, proof = self.solution, self.solution.propagation.certificate
        counts = np.bincount(solution.status, minlength=len(STATUSES)).tolist()
        return {
            "beliefs": len(self.ids),
            "edges": len(self.edges),
            **dict(zip(STATUSES, counts, strict=True)),
            "zones": len(solution.atlas.ids),
            "items": int((~self.winners.duplicated(ITEM)).sum()),
            "left_out": len(solution.witnesses.left_out),
            "outweighed": int(solution.network.followed(solution.scales.is_outweighed).sum()),
            "ranged": len(self.ranges),
            "threshold": self.threshold,
            "certificate": proof.name if proof else None,
            "factor": proof.factor if proof else None,
            "steps": solution.propagation.steps,
            "residual": solution.propagation.residual,
        }

    def tables(self) -> ResultTables:
        """What the store writes."""
        graph = BeliefGraph.unchecked(self.beliefs, self.edges, None)
        winning = self.winners
        rivals = winning["rival"][winning["rival"] >= 0]
        beliefs = self.belief_table.assign(
            item_verdict=winning["verdict"].astype(TEXT),
            item_runner_up=pd.Series(self.ids.take(rivals.to_numpy()), rivals.index, TEXT),
        )
        # A stored zone's `name` is left to the user.
        zones = self.zone_table.rename(columns={"name": "about"})
        return ResultTables(graph, beliefs, zones, self.member_table)

    @cached_property
    def belief_table(self) -> pd.DataFrame:
        """Each belief with its results, in the order of the ids."""
        solution = self.solution
        members, zone, side = solution.atlas.homes()
        credibility = solution.network.followed(solution.network.credibility)
        is_own = credibility == self.beliefs["credibility"].to_numpy(dtype=float)
        return self.beliefs[["id", "text"]].assign(
            credibility=credibility,
            confidence=solution.standing.confidence,
            status=pd.array(STATUSES, dtype=TEXT)[solution.status],
            accepted=is_accepted(solution.status),
            zone=pd.Series(zone, index=members, dtype="Int64"),
            side=pd.Series(side, index=members, dtype="Int64"),
            dispute=dispute(solution.network, solution.standing.confidence, self.settings),
            sourced_credibility=np.where(is_own, np.nan, credibility),
        )

    @cached_property
    def winners(self) -> pd.DataFrame:
        """The winning values of the items, as `items.winning` gives them."""
        return items.winning(self.beliefs, self.solution, self.attribution)

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """Each belief with the results that a user sees, most confident first."""
        order = np.argsort(self.solution.standing.level, kind="stable")
        table = self.belief_table.drop(columns="sourced_credibility")
        return table.take(order).reset_index(drop=True)

    @cached_property
    def zone_table(self) -> pd.DataFrame:
        """The zones, best first. `fingerprint` is the hash that lets a later run reuse a zone."""
        atlas = self.solution.atlas
        ranks = np.arange(1, len(atlas.ids) + 1)
        size = sizes(atlas.zones).astype(np.int64)
        table = pd.DataFrame({"id": atlas.ids, "rank": ranks, "size": size, **atlas.figures})
        seeds = self.beliefs["id"].array.take(atlas.listed.seeds, allow_fill=True)
        names = zone_names(atlas.zones, self.beliefs, self.mentions)
        return table.assign(regrown_from=seeds, name=names, fingerprint=atlas.listed.fingerprints)

    @cached_property
    def member_table(self) -> pd.DataFrame:
        """A row for each belief in each zone: `zone`, `id` and `side`.

        The ids are pandas categories, which makes comparing two runs quick.
        """
        atlas, named = self.solution.atlas, pd.CategoricalDtype(self.ids)
        return pd.DataFrame(
            {
                "zone": atlas.ids[row_of_entries(atlas.zones)],
                "id": pd.Categorical.from_codes(atlas.zones.indices, dtype=named),
                "side": sides(atlas.zones).astype(np.int64),
            }
        )

    @cached_property
    def members(self) -> pd.DataFrame:
        """`member_table` with the ids as text."""
        return self.member_table.astype({"id": TEXT})

    @cached_property
    def sources(self) -> pd.DataFrame:
        """The sources, most credible first, with their statements and the share accepted."""
        asserts = self.attribution.asserts
        count = pd.Series(np.diff(asserts.indptr), dtype=int)
        accepted = asserts @ is_accepted(self.solution.status).astype(float) / count
        table = self.attribution.sources.assign(statements=count, accepted=accepted)
        table = table[["id", "credibility", "stated", "statements", "accepted", *SOURCE_FIGURES]]
        table = typed_sources(table)
        return table.sort_values("credibility", ascending=False, kind="stable", ignore_index=True)
