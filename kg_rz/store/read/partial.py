"""Reads only a part of a stored graph: what a load has touched, or what lies around a belief."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import pull
from kg_rz.store.read.pull import Stored, StoredAtlas

_ENDS = ("source", "target")
# Past this share of a graph, reading all of it is quicker than looking beliefs up.
FEW = 0.25


def renewed(tx: Transaction, earlier: Stored, touched: Collection[str]) -> Stored | None:
    """What `pull` would give, if only the `touched` beliefs and the edges from them have changed.

    Returns None where a whole pull is the better way.
    """
    old, keys = earlier.graph.beliefs, earlier.keys
    sourced = "predicate" in old
    if len(touched) > FEW * len(old) or sourced != pull.has_sources(tx):
        return None
    chosen = keys.stored(sorted(touched))
    new, results, _ = pull.beliefs_for_a_run(tx, sourced, chosen)
    stays = ~old["id"].isin(touched).to_numpy()
    kinds = {
        name: kind for name, kind in old.dtypes.items() if name in new and new[name].isna().all()
    }
    beliefs = pd.concat([old[stays], new.astype(kinds)], ignore_index=True)
    order = np.argsort(np.asarray(beliefs["id"]), kind="stable")
    beliefs = beliefs.take(order).reset_index(drop=True)
    ids = pd.Index(beliefs["id"])

    before = earlier.graph.edges
    names = cast(pd.CategoricalDtype, before["source"].dtype).categories
    number, codes = ids.get_indexer(names).astype(np.int32), before["source"].cat.codes
    # An edge of `link` goes with the belief that it leads to.
    kept = before[~names.isin(touched)[codes] & (number[before["target"].cat.codes] >= 0)]
    ends = {end: number[kept[end].cat.codes] for end in _ENDS}
    leaving = pull.edges(tx, chosen, ids, keys, sourced)
    parts = kept.assign(**ends), leaving.assign(**{end: leaving[end].cat.codes for end in _ENDS})
    edges, named = pd.concat(parts, ignore_index=True), pd.CategoricalDtype(ids)
    edges = edges.assign(**{e: pd.Categorical.from_codes(edges[e], dtype=named) for e in _ENDS})

    said = earlier.assertions[~earlier.assertions["id"].isin(touched)]
    said = pd.concat([said, pull.assertions(tx, chosen * sourced, keys)], ignore_index=True)
    members = earlier.atlas.members
    if gone := set(touched).difference(results.index):
        members = members[~members["id"].isin(gone)]
    return Stored(
        BeliefGraph.unchecked(beliefs, edges, None),
        keys,
        _joined(earlier.results[~earlier.results.index.isin(touched)], results),
        replace(earlier.atlas, members=members),
        said,
        pull.credibilities(tx),
    )


def around(tx: Transaction, seeds: Collection[Any], most: int) -> Stored | None:
    """The beliefs that edges lead to from the `seeds`, in either direction, with no zones.

    Returns None if those are more than `most`.
    """
    reached, frontier = set(seeds), list(seeds)
    while frontier:
        found = tx.one("pull_neighbours", chosen=frontier, limit=most + 1)["ids"]
        reached.update(frontier := [name for name in found if name not in reached])
        if len(reached) > most:
            return None
    beliefs, results, keys = pull.beliefs_for_a_run(tx, True, chosen := list(reached))
    graph = BeliefGraph.unchecked(beliefs, pull.edges(tx, chosen, results.index, keys, True), None)
    nothing = StoredAtlas(pd.DataFrame(), pd.DataFrame())
    said = pull.assertions(tx, chosen, keys)
    return Stored(graph, keys, results, nothing, said, pull.credibilities(tx))


def _joined(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Results as they were computed have types, and those that were read have none."""
    numbers = {
        str(name): pd.to_numeric(new[name], errors="coerce").astype(float)
        for name in new
        if name in old and pd.api.types.is_numeric_dtype(old[name]) and old[name].dtype != bool
    }
    return pd.concat([old, new.assign(**numbers)])
