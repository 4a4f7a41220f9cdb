"""Explains a belief of a stored graph, if possible from only the part around it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kg_rz.analysis.explain.explanation import Explanation, explain
from kg_rz.analysis.workings import Workings
from kg_rz.common.progress import step
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.head import Head
from kg_rz.store.read.overview import Overview
from kg_rz.workflows import parts
from kg_rz.workflows.change.attempt import trial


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
    run = partial(trial, workings) if turns else None
    with step("Explaining"):
        return explain(
            workings, belief, most, run, zones, lambda id: lists.table(tx, "read_proposed", id=id)
        )


def _around(tx: Transaction, head: Head, belief: str) -> tuple[Workings, str] | None:
    """The results of the part of the graph that bears on a belief, and that belief's id."""
    if not ((overview := Overview.of(head)) and overview.bearings):
        return None
    name = lists.find_belief(tx, belief)
    part = parts.computed(tx, head, {name, *overview.bearings})
    return part and (part[1], name)
