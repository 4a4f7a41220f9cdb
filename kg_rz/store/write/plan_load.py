"""Works out what a load has to change: the least that makes the graph agree with the files."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, EDGE_COLUMNS, BeliefGraph
from kg_rz.graph.file_parts import (
    NO_FILE,
    RULES,
    Part,
    only,
    stacked,
    stated_beliefs,
    statements_in,
)
from kg_rz.graph.merge import Assembly
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import links
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import listed, storable
from kg_rz.store.read import partial, pull
from kg_rz.store.write import file_records, narrowing
from kg_rz.store.write.links import LinkPlan

#: The name of the part for beliefs that were written by hand before any file named them. It comes
#: first, so every file overrules it.
BY_HAND = ""
_ENDS = ["origin", "source", "target", "sign"]


@dataclass(frozen=True)
class Plan:
    """All that a load will write. `edge_changes` and `old_edges` are indexed by elementId."""

    keys: pull.Keys
    names: list[str]
    notes: list[str]
    #: The parts whose record changes, each with its position.
    parts: list[tuple[int, Part]]
    new_beliefs: pd.DataFrame
    belief_changes: dict[str, dict[str, Any]]
    #: Beliefs that no file names any more. They are deleted unless a relationship still holds them.
    unnamed_beliefs: list[str]
    new_edges: pd.DataFrame
    edge_changes: pd.DataFrame
    old_edges: pd.DataFrame
    #: The files that have no edge in the graph yet.
    fresh_origins: list[str]
    links: LinkPlan
    assertions: pd.DataFrame
    #: How the values of each predicate were compared.
    comparisons: list[dict[str, Any]]
    #: The predicates that look single-valued, if no rule is stated.
    suggested: list[str]

    def touched(self) -> set[str]:
        """The beliefs whose properties, links or leaving edges the plan writes."""
        edges = (self.new_edges, self.edge_changes, self.old_edges)
        return {
            *self.new_beliefs.index,
            *self.belief_changes,
            *self.unnamed_beliefs,
            *(name for table in edges for name in table["source"].unique()),
            *self.links.new["id"].unique(),
            *self.links.old["id"].unique(),
        }

    def graph(self) -> BeliefGraph:
        """What the plan creates, as a pull would give it."""
        sourced = not self.assertions.empty
        beliefs = self.new_beliefs.reset_index(names="id")
        beliefs = beliefs.reindex(columns=[*BELIEF_COLUMNS, *pull.terms(sourced)])
        empty = [name for name in pull.terms(sourced) if name not in self.new_beliefs]
        types = {"id": TEXT, "text": TEXT, "credibility": "float", "authority": "float"}
        beliefs = beliefs.assign(**dict.fromkeys(empty)).astype(types)
        beliefs = beliefs.take(np.argsort(beliefs["id"].to_numpy(object), kind="stable"))
        ids, edges = pd.Index(beliefs["id"]), self.new_edges
        ends = {
            end: pd.Categorical.from_codes(
                columns.places(ids, edges[end]), dtype=pd.CategoricalDtype(ids)
            )
            for end in ("source", "target")
        }
        own = edges[["sign", "weight"]].assign(**ends)[["source", "target", "sign", "weight"]]
        if sourced and "rule" in edges:
            own = own.assign(type=edges["type"].where(edges["rule"].notna()), rule=edges["rule"])
        return BeliefGraph.unchecked(
            beliefs.reset_index(drop=True), own.reset_index(drop=True), None
        )


def make_plan(
    tx: Transaction,
    graphs: Sequence[BeliefGraph],
    origin: str | None,
    listings: Mapping[str, Collection[str]],
    rules: Rules,
    forget_matches: bool,
    keep_retracted: bool = False,
    known: pull.Stored | None = None,
) -> Plan:
    """Plan a load, by comparing the files with their last load and with what is stored now.

    A retracted belief comes back with its file, unless `keep_retracted`. If the graph is `known`
    as it is stored, only the beliefs that the load may change are read.
    """
    earlier = {part.name: part for part in file_records.read_parts(tx)}
    assembly = Assembly(earlier.values())
    names = assembly.add(graphs, origin, listings)
    if forget_matches and RULES in earlier:
        assembly.parts[RULES] = replace(earlier[RULES], matches=None)
    stored_ids = cache(
        lambda: (
            known.results.index
            if known
            else pd.Index(list(map(str, pull.stored_ids(tx))), dtype=TEXT)
        )
    )
    retracted = _retracted(earlier, assembly, stored_ids, keep_retracted)
    # What users have confirmed or remembered is in no file, and outlasts every load.
    remembered, derived = file_records.read_remembered(tx)
    had_rules = RULES in earlier or bool(remembered)
    own = [*(file_records.read_confirmed(tx, known) if had_rules else []), *remembered]
    retracted.difference_update(*(part.ids for part in remembered))
    applied = assembly.apply_rules(rules, retracted, own)
    loaded = list(assembly.edges)
    was = [earlier[name] for name in loaded if name in earlier] + derived
    now = [assembly.parts[name] for name in loaded]

    # A load may only touch the values that these files state now, or stated before.
    claims = stacked([*was, *now]).set_index("id").notna().groupby("id", sort=False).any()
    claims = claims.loc[:, claims.any()]
    is_small = len(claims) <= partial.FEW * sum(len(p.beliefs["id"]) for p in earlier.values())
    if known and is_small:
        keys, ids = known.keys, stored_ids()
        stored = pull.belief_properties(tx, claims.columns.tolist(), keys.stored(claims.index))[0]
    else:
        stored, keys = pull.belief_properties(tx, claims.columns.tolist())
        ids = stored.index

    def narrowed(parts: Iterable[Part]) -> list[Part]:
        every = [*own, *parts]
        return only(every, claims.index) if is_small else every

    _adopt(assembly, stored, claims, stacked(narrowed(earlier.values()))["id"])
    wanted = stated_beliefs(narrowed(assembly.parts.values())).set_index("id")
    is_new = ~wanted.index.isin(stored.index) & wanted.index.isin(stacked(now)["id"])
    is_new &= ~wanted.index.isin(retracted)
    present = claims[claims.index.isin(stored.index)]
    # A belief that was retracted stays away until its own file is loaded again.
    absent = pd.Index(
        sorted(_missing(assembly.parts.values(), ids).difference(wanted.index[is_new])), dtype=TEXT
    )

    sources = _narrow_edges(assembly, known, was) if known else None
    edges = assembly.edge_table()
    if len(absent):
        edges = edges[~(edges["source"].isin(absent) | edges["target"].isin(absent))]
    attributes = {name for part in [*was, *now] for name in part.edge_attributes}
    properties = [*EDGE_COLUMNS[3:], *sorted(attributes)]
    edges = edges.reindex(columns=[*_ENDS, *properties])
    leaving = len(ids) if sources is None else keys.stored(sources)
    before = pull.edge_properties(tx, leaving, keys, ["origin", *properties], loaded)
    new_edges, edge_changes, old_edges = _compare_edges(before, edges, properties)
    with_edges = {*before["origin"].unique(), *[RULES] * (sources is not None and had_rules)}

    linked = [*own, *earlier.values()], [*own, *assembly.parts.values()]
    if is_small:
        needed = narrowing.for_links(claims.index, [*linked[0], *now])
        old_links, new_links = (links(*statements_in(only(p, needed))) for p in linked)
    else:
        old_links, new_links = (
            links(*statements_in(linked[0])),
            links(applied.statements, applied.assertions),
        )
    return Plan(
        keys=keys,
        names=names,
        notes=assembly.remark(),
        parts=[
            (position, part)
            for position, part in enumerate(assembly.parts.values(), BY_HAND not in assembly.parts)
            if not _same(part, earlier.get(part.name))
        ],
        new_beliefs=wanted[is_new],
        belief_changes=_belief_changes(present, stored, wanted),
        unnamed_beliefs=present.index[~present.index.isin(wanted.index)].tolist(),
        new_edges=new_edges,
        edge_changes=edge_changes,
        old_edges=old_edges,
        fresh_origins=sorted(set(loaded) - with_edges),
        links=LinkPlan.between(old_links, new_links, wanted.index[is_new], absent),
        assertions=applied.assertions,
        comparisons=applied.comparisons,
        suggested=applied.suggested,
    )


def _narrow_edges(assembly: Assembly, known: pull.Stored, was: list[Part]) -> list[str] | None:
    """Leave out the rules' edges that are stored already, and return whose edges to compare.

    None stands for all beliefs.
    """
    stored, files = known.graph.edges, [part for part in was if part.name != RULES]
    has_rules_of_files = any(
        "rule" in p.edge_attributes for p in assembly.parts.values() if p.name != RULES
    )
    if has_rules_of_files or any("rule" in part.edge_attributes for part in files):
        return None
    sources = (
        narrowing.with_other_edges(stored).intersection(n for p in files for n in p.ids)
        if files
        else set()
    )
    if RULES in assembly.edges:
        differing, is_needed = narrowing.with_other_rule_edges(
            stored, ruled := assembly.edges[RULES]
        )
        sources |= differing
    if len(sources) > partial.FEW * len(known.results):
        return None
    if RULES in assembly.edges:
        if others := sources - differing:
            is_needed = is_needed | pd.Index(ruled["source"], dtype=object).isin(others)
        assembly.edges[RULES] = columns.rows(ruled, is_needed)
    return sorted(sources)


def _retracted(
    earlier: Mapping[str, Part],
    assembly: Assembly,
    stored: Callable[[], "pd.Index[str]"],
    stay: bool,
) -> set[str]:
    """The statements that are gone from the graph, and whose files are not being loaded again.

    If they are to `stay` away, all beliefs that are gone.
    """
    stating = [part for part in earlier.values() if stay or "predicate" in part.beliefs]
    if not stay and all(part.name in assembly.edges or part.name == RULES for part in stating):
        return set()
    gone = _missing(stating, stored())
    if stay or not gone:
        return gone
    back = {belief for name in assembly.edges for belief in assembly.parts[name].ids}
    if RULES in earlier and "split_from" in (derived := earlier[RULES].beliefs):
        pairs = zip(derived["id"], derived["split_from"], strict=True)
        back |= {copy for copy, whole in pairs if whole in back}
    return gone - back


def _missing(parts: Iterable[Part], stored: "pd.Index[str]") -> set[str]:
    """The beliefs of these parts that are not stored."""
    listed = (part.beliefs["id"] for part in parts)
    return {name for ids in listed for name in ids[columns.positions(stored, ids) < 0]}


def _same(part: Part, earlier: Part | None) -> bool:
    if earlier is None or (part.path, part.digest) != (earlier.path, earlier.digest):
        return False
    if part.name == RULES:
        pairs = (part.beliefs, earlier.beliefs), (part.matches, earlier.matches)
        return all(file_records.same_content(*pair) for pair in pairs)
    return part is earlier or set(part.ids) == set(earlier.ids)


def _adopt(
    assembly: Assembly, stored: pd.DataFrame, claims: pd.DataFrame, known: "pd.Series[str]"
) -> None:
    """Record hand-written beliefs that a file now names, in the part BY_HAND.

    If the file later drops such a belief, it stays and gets its own values back.
    """
    ids = claims.index[claims.index.isin(stored.index) & ~claims.index.isin(known)]
    if len(ids):
        overwritten = stored.loc[ids, claims.columns].where(claims.loc[ids])
        found = [columns.of_frame(overwritten.reset_index(names="id"))]
        if by_hand := assembly.parts.pop(BY_HAND, None):
            found.append(by_hand.beliefs)
        part = Part(BY_HAND, None, NO_FILE, columns.concatenated(found))
        assembly.parts = {BY_HAND: part, **assembly.parts}


def _belief_changes(
    claims: pd.DataFrame, stored: pd.DataFrame, wanted: pd.DataFrame
) -> dict[str, dict[str, Any]]:
    """The properties to set on each stored belief, among those that `claims` lets a load touch."""
    changes: dict[str, dict[str, Any]] = {}
    for name in claims.columns:
        ids = claims.index[claims[name]]
        values = listed(wanted.reindex(index=ids, columns=[name])[name])
        for belief, old, new in zip(ids, stored[name].loc[ids], map(storable, values), strict=True):
            if old != new:
                changes.setdefault(belief, {})[name] = new
    return changes


def _compare_edges(
    before: pd.DataFrame, after: pd.DataFrame, properties: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The edges to create, to change and to delete.

    Stored and wanted edges are matched: first those that are equal, then those with the same ends,
    sign and origin. A matched edge keeps its relationship, and so what a user has added to it.
    """
    nothing = pd.DataFrame(columns=[*_ENDS, "changes"])
    if before.empty:
        return after, nothing, before
    after = after.assign(**{name: _as_stored(after[name]) for name in properties})
    old, new = _pairs(before, after, [*_ENDS, *properties])
    before, after = before.drop(old), after.drop(new)
    old, new = _pairs(before, after, _ENDS)
    changes = after.loc[new, properties].to_dict("records")
    changed = before.loc[old, _ENDS].assign(changes=pd.Series(changes, old, dtype=object))
    return after.drop(new), changed, before.drop(old)


def _as_stored(column: "pd.Series[Any]") -> "pd.Series[Any]":
    values = listed(column)
    return pd.Series(
        map(storable, values) if column.dtype == object else values, column.index, object
    )


def _pairs(
    left: pd.DataFrame, right: pd.DataFrame, names: list[str]
) -> "tuple[pd.Index[Any], pd.Index[Any]]":
    """The labels of rows that agree in `names`, where each row is paired at most once."""
    both = pd.concat([left[names].astype(object), right[names].astype(object)], ignore_index=True)
    kind = pd.DataFrame({name: _codes(both[name]) for name in names}).groupby(names).ngroup()
    sides = [
        pd.DataFrame({"kind": of, "nth": of.groupby(of).cumcount(), "label": table.index})
        for table, of in ((left, kind.iloc[: len(left)]), (right, kind.iloc[len(left) :]))
    ]
    paired = sides[0].merge(sides[1], on=["kind", "nth"])
    return pd.Index(paired["label_x"]), pd.Index(paired["label_y"])


def _codes(column: "pd.Series[Any]") -> Any:
    try:
        return pd.factorize(column)[0]
    except TypeError:  # lists have no hash
        return pd.factorize(column.map(repr))[0]
