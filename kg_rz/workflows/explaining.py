"""Explains a belief of a stored graph, if possible from only the part around it."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from kg_rz.analysis.compute import compute
from kg_rz.analysis.explain.explanation import Explanation, explain
from kg_rz.analysis.workings import Workings
from kg_rz.common.progress import step
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists
from kg_rz.store.read import partial as parts
from kg_rz.store.read.head import Head
from kg_rz.store.read.overview import Overview
from kg_rz.workflows.change.attempt import trial

_MOST_AROUND = 10_000


def explained(
    tx: Transaction,
    head: Head,
    whole: Callable[[], Workings],
    belief: str,
    most: int | None,
    turns: bool,
) -> Explanation:
    """`whole` gives the results of the whole graph. The rest is as for `KnowledgeBase.explain`."""
    zones = None
    if near := _around(tx, head, belief):
        workings, belief = near
        leader = workings.ids[workings.leader(workings.number(belief))]
        zones = lists.table(tx, "zones_of", id=leader).astype(np.int64)
    else:
        workings = whole()
    with step("Explaining"):
        return explain(workings, belief, most, partial(trial, workings) if turns else None, zones)


def _around(tx: Transaction, head: Head, belief: str) -> tuple[Workings, str] | None:
    """The results of the part of the graph that bears on a belief, and that belief's id.

    They count only if they are the stored ones, which an edit in Cypher would keep them from being.
    """
    if not ((overview := Overview.of(head)) and overview.bearings):
        return None
    name = lists.find_belief(tx, belief)
    stored = parts.around(tx, {name, *overview.bearings}, _MOST_AROUND)
    if stored is None or not {name, *overview.bearings} <= set(stored.results.index):
        return None
    workings = compute(stored.graph, head.settings(), None, stored.assertions, stored.credibilities)
    found = workings.belief_table
    then = stored.results.reindex(found["id"])
    gaps = pd.to_numeric(then["confidence"], errors="coerce").to_numpy() - found["confidence"]
    is_same = (gaps.abs() < 1e-8).all() and then["status"].tolist() == found["status"].tolist()
    return (workings, name) if is_same else None
