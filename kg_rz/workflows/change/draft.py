"""A graph while it is being changed in memory. Nothing here writes to the database."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import pandas as pd

from kg_rz.analysis import compute
from kg_rz.analysis.workings import Workings
from kg_rz.common import memory_budget
from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import ChangeError
from kg_rz.common.fronts import command, option
from kg_rz.common.settings import Settings
from kg_rz.core.confidence.certificate import holds_on_every_graph
from kg_rz.core.confidence.damping import HALVINGS, backtrack
from kg_rz.core.network import Network
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.lookup import pick_belief
from kg_rz.graph.patch import Belief, Edge, Edges, Pair, Patch, Step, same_edges
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import FOR_A_RUN
from kg_rz.workflows import ratings
from kg_rz.workflows.change.readers import GraphReader

_ENDS = "source", "target"


class Draft:
    """A graph with pending edits, from which come the patch to store and the results after it.

    `before` holds the unchanged graph and its results, with only the properties that a run needs.
    The beliefs and edges that a change touches are fetched in full through `reader` when they are
    first used. The draft keeps both their original and their edited state.
    """

    def __init__(self, reader: GraphReader, before: Workings) -> None:
        self.reader, self.before = reader, before
        self.settings: Settings = before.settings
        #: The credibilities that the user has given to sources.
        self.ratings = dict(before.ratings)
        #: The atlas that the next computation takes as its past, and the settings that it was found
        #: with. An undo replaces both.
        self.earlier_settings = before.settings
        self.earlier = compute.Earlier.of(before, before.settings)
        self.notes: list[str] = []
        self._ids, self.called = before.ids, before.called
        self._old_beliefs: dict[str, Belief | None] = {}
        self._old_edges: Edges = {}
        self._old_rules: Rules | None = None
        self._beliefs: dict[str, Belief | None] = {}
        self._edges: Edges = {}
        self._pairs_at: dict[str, set[Pair]] = defaultdict(set)

    @cached_property
    def rules(self) -> Rules:
        """The graph's rules, as `set_rules` has left them."""
        return self.reader.rules()

    def set_rules(self, rules: Rules) -> None:
        self._old_rules = self.rules if self._old_rules is None else self._old_rules
        self.rules = rules

    def note(self, remark: str) -> None:
        if remark not in self.notes:
            self.notes.append(remark)

    def has(self, name: str) -> bool:
        return self._beliefs[name] is not None if name in self._beliefs else name in self._ids

    def find(self, name: str) -> str:
        """The id of the one belief with the id `name`, or with `name` in its id or text."""
        exact = cells.text(name) or ""
        return exact if self.has(exact) else pick_belief(name, self._belief_table())

    def find_source(self, name: str) -> str:
        return ratings.find_source(name, self.before.attribution.names)

    def rate(self, source: str, credibility: float | None) -> None:
        if credibility is None:
            self.ratings.pop(source, None)
        else:
            self.ratings[source] = credibility

    def beliefs(self, ids: Collection[str]) -> dict[str, Belief | None]:
        unread = [name for name in ids if name not in self._beliefs]
        found = dict.fromkeys(unread) | self.reader.beliefs(unread)
        self._old_beliefs |= found
        self._beliefs |= found
        return {name: self._beliefs[name] for name in ids}

    def belief(self, name: str) -> Belief:
        """The current state of a belief that is known to exist."""
        found = self.beliefs([name])[name]
        assert found
        return found

    def set_belief(self, name: str, belief: Belief | None) -> None:
        self.beliefs([name])
        self._beliefs[name] = belief

    def between(self, pairs: Collection[Pair]) -> Edges:
        """The edges of each of these pairs, which may be none."""
        unread = [pair for pair in pairs if pair not in self._edges]
        self._take({pair: [] for pair in unread} | self.reader.edges_between(unread))
        return {pair: self._edges[pair] for pair in pairs}

    def leaving(self, ids: Collection[str]) -> Edges:
        """The current edges that leave these beliefs."""
        self._require_room(ids, "source")
        self._take(self.reader.edges_from(ids))
        return {
            pair: self._edges[pair]
            for name in ids
            for pair in sorted(self._pairs_at[name])
            if pair[0] == name
        }

    def around(self, ids: Collection[str]) -> Edges:
        """The current edges that leave or reach these beliefs."""
        self._require_room(ids, *_ENDS)
        self._take(self.reader.edges_from(ids) | self.reader.edges_into(ids))
        return {pair: self._edges[pair] for name in ids for pair in sorted(self._pairs_at[name])}

    def set_edges(self, edges: Mapping[Pair, list[Edge]]) -> None:
        self.between(edges)
        for pair, new in edges.items():  # so that `patch` can tell a change by identity
            old = self._old_edges[pair]
            self._edges[pair] = old if same_edges(old, new) else new

    def damped(self, make: Callable[[float], Edges], delta: float | None = None) -> float:
        """Set the edges `make(share)`, for the largest share that keeps the certificate.

        Returns that share, which is 1 unless the change had to be halved.
        """
        settings = self.settings
        has_factor = settings.semantics == "paper"
        if delta is not None and not has_factor:
            self.note(
                f"{option('delta')} limits a contraction factor, and the certificate of "
                f"{option(semantics=settings.semantics)} has none. So it has no effect."
            )
        if delta is None and has_factor and holds_on_every_graph(settings.alpha, settings.eta):
            self.set_edges(make(1.0))
            return 1.0

        def attempt(share: float) -> Network:
            self.set_edges(make(share))
            return self._network()

        share, guarded = backtrack(self._network(), attempt, self.settings, delta)
        if not guarded:
            self.note(
                "The graph had no proof of convergence before this change, so no damping can give "
                "it one. The change was made in full."
            )
        elif not share:
            within = f" within {option('delta')}" * (delta is not None and has_factor)
            safe: dict[str, Any] = {} if has_factor else {"semantics": "paper"}
            safe["alpha"] = float(f"{0.9 / (1 + settings.eta):.2g}")
            raise ChangeError(
                f"Even halved {HALVINGS} times, this change costs the graph its proof of "
                f"convergence{within}. Nothing was written. {command('run', **safe)} leaves room "
                "for any change."
            )
        elif share < 1:
            self.note(f"To keep convergence proved, only {share:.3g} of the change was applied.")
        return share

    def patch(self) -> Patch:
        """All that differs from the stored graph."""
        rated, rules = (self.before.ratings, self.ratings), None
        if self._old_rules is not None and self._old_rules != self.rules:
            rules = Step(self._old_rules.to_json(), self.rules.to_json())
        return Patch(
            _steps(self._old_beliefs, self._beliefs, self._beliefs),
            {
                pair: Step(old, self._edges[pair])
                for pair, old in self._old_edges.items()
                if old is not self._edges[pair]
            },
            _steps(*rated, sorted(rated[0] | rated[1])),
            _steps(vars(self.before.settings), vars(self.settings), vars(self.settings)),
            rules,
        )

    def after(self) -> Workings:
        """The draft's results. Propagation starts from the confidences before the change."""
        if not self.patch() and self.earlier.members is self.before.member_table:
            return self.before
        known = pd.Series(self.before.solution.standing.confidence, self._ids)
        steady = self.settings == self.earlier_settings
        return self._compute(replace(self.earlier, same_settings=steady, confidence=known))

    def unbiased(self) -> Workings:
        """The draft's results without hysteresis. Only the zones' ids come from the past."""
        return self._compute(replace(self.earlier, same_settings=False))

    def assertions(self) -> pd.DataFrame:
        """Which `source` asserts which belief `id`, with the pending edits."""
        changed = self.patch().beliefs
        stored = self.before.assertions
        rows = [
            (str(anchor), name, confidence)
            for name, (_, belief) in changed.items()
            for role, anchor, confidence in (belief.links if belief else [])
            if role == "source"
        ]
        new = pd.DataFrame(rows, columns=stored.columns).astype(stored.dtypes)
        return pd.concat([stored[~stored["id"].isin(list(changed))], new], ignore_index=True)

    def _require_room(self, ids: Collection[str], *ends: str) -> None:
        """Refuse at once a change whose edges would not fit in memory, not after reading them."""
        if len(edges := self.before.edges) * memory_budget.CHANGED_EDGE > memory_budget.room():
            touched = sum(int(edges[end].isin(ids).sum()) for end in ends)
            if problem := memory_budget.shortage(
                touched * memory_budget.CHANGED_EDGE, "Make it in smaller steps"
            ):
                raise ChangeError(f"This change touches {touched:,} edges, which {problem}")

    def _take(self, found: Edges) -> None:
        for pair, edges in found.items():
            if pair not in self._edges:
                self._old_edges[pair] = self._edges[pair] = edges
                for end in pair:
                    self._pairs_at[end].add(pair)

    def _compute(self, earlier: compute.Earlier) -> Workings:
        return compute.compute(
            self.graph(), self.settings, earlier, self.assertions(), self.ratings
        )

    def _network(self) -> Network:
        return compute.network_of(self.graph())

    def graph(self) -> BeliefGraph:
        """The beliefs and edges with the pending edits, with the columns that a run reads."""
        return BeliefGraph.unchecked(self._belief_table(), self._edge_table(), None)

    def _belief_table(self) -> pd.DataFrame:
        stored, changed = self.before.beliefs, self.patch().beliefs
        if not changed:
            return stored
        if "predicate" not in stored and any(new and new.links for _, new in changed.values()):
            stored = stored.assign(**dict.fromkeys(FOR_A_RUN))  # the graph's first source
        rows = [new.properties | {"id": name} for name, (_, new) in changed.items() if new]
        new = pd.DataFrame(rows, columns=stored.columns, dtype=object).astype(stored.dtypes)
        return pd.concat([stored[~stored["id"].isin(list(changed))], new], ignore_index=True)

    def _edge_table(self) -> pd.DataFrame:
        stored, changed = self.before.edges, self.patch().edges
        if not changed:
            return stored
        if not isinstance(stored["source"].dtype, pd.CategoricalDtype):  # as it is after a pull
            stored = stored.astype(dict.fromkeys(_ENDS, pd.CategoricalDtype(self._ids)))
        named = cast(pd.CategoricalDtype, stored["source"].dtype)
        known = named.categories
        if added := sorted({end for pair in changed for end in pair if end not in known}):
            named = pd.CategoricalDtype(known := known.append(pd.Index(added, dtype=TEXT)))
        # By their codes, since pandas would hash every id to join two tables of categories.
        table = stored.assign(**{end: stored[end].cat.codes for end in _ENDS})
        pairs = {(known.get_loc(a), known.get_loc(b)): step for (a, b), step in changed.items()}
        near = np.flatnonzero(np.isin(table["source"], np.array(list(pairs))[:, 0]))
        kept = np.ones(len(table), dtype=bool)
        ends = zip(*(table[end].iloc[near].tolist() for end in _ENDS), strict=True)
        kept[near] = [pair not in pairs for pair in ends]
        rows = [_row(pair, edge) for pair, step in pairs.items() for edge in step.after]
        types = dict.fromkeys(_ENDS, np.int32) | table.dtypes[["sign", "weight"]].to_dict()
        new = [pd.DataFrame(rows).astype(types)] if rows else []
        table = pd.concat([table[kept], *new], ignore_index=True)
        return table.assign(**{e: pd.Categorical.from_codes(table[e], dtype=named) for e in _ENDS})


def _row(pair: tuple[Any, Any], edge: Edge) -> dict[str, Any]:
    """An edge as a row like those of a pull, in which only a rule's edge has a `type`."""
    ruled = ("type", "rule") if "rule" in edge.properties else ()
    row = {"source": pair[0], "target": pair[1], "sign": edge.sign, "weight": edge.weight}
    return row | {name: edge.properties.get(name) for name in ruled}


def _steps(
    before: Mapping[str, Any], after: Mapping[str, Any], names: Iterable[str]
) -> dict[str, Step[Any]]:
    return {n: Step(before.get(n), after.get(n)) for n in names if before.get(n) != after.get(n)}
