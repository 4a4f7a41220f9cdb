"""Computes the results of a part of a stored graph that no edge leaves."""

from typing import Any

import pandas as pd

from kg_rz.analysis.compute import compute
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import partial
from kg_rz.store.read.head import Head
from kg_rz.workflows.run import Recalled

_MOST_AROUND = 10_000


def computed(tx: Transaction, head: Head, seeds: set[Any]) -> Recalled | None:
    """The part around the `seeds`, and its results. The seeds must include the graph's bearings.

    None if the part is large, or if its results are not the stored ones, as after an edit in
    Cypher.
    """
    stored = partial.around(tx, seeds, _MOST_AROUND)
    if stored is None or not seeds <= set(stored.results.index):
        return None
    workings = compute(stored.graph, head.settings(), None, stored.assertions, stored.credibilities)
    found = workings.belief_table
    then = stored.results.reindex(found["id"])
    gaps = pd.to_numeric(then["confidence"], errors="coerce").to_numpy() - found["confidence"]
    is_same = (gaps.abs() < 1e-8).all() and then["status"].tolist() == found["status"].tolist()
    return (stored, workings) if is_same else None
