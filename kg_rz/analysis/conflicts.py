"""The pairs of beliefs between which contradiction outweighs support, for a result in memory."""

import numpy as np
import pandas as pd
from scipy import sparse

from kg_rz.analysis.workings import Workings
from kg_rz.common.dtypes import TEXT
from kg_rz.core.arrays import Floats, Ints
from kg_rz.core.threshold import outweighs


def pairs(workings: Workings, limit: int | None = None) -> tuple[Ints, Ints, Floats]:
    """The more confident belief of each pair, the other one, and the net weight between them.

    The pairs are ordered by the confidence of their weaker belief, highest first.
    """
    network, level = workings.solution.network, workings.solution.standing.level
    directed = network.support + 1j * network.contradiction
    both = (sparse.triu(directed) + sparse.tril(directed, -1).T).tocoo()
    against = outweighs(both.data.imag, both.data.real)
    low, high = both.row[against], both.col[against]
    weight = (both.data.imag - both.data.real)[against]
    swap = level[high] < level[low]
    first, second = np.where(swap, high, low), np.where(swap, low, high)
    is_cut = limit is not None and 0 < limit < len(second)
    last = np.partition(level[second], limit or 0)[limit or 0] if is_cut else np.inf
    order = np.flatnonzero(level[second] <= last)
    keys = second, first, level[first], level[second]
    order = order[np.lexsort([key[order] for key in keys])][:limit]
    return first[order], second[order], weight[order]


def table(workings: Workings, first: Ints, second: Ints, weight: Floats) -> pd.DataFrame:
    """The rows of `Result.conflicts` for these pairs."""
    rows = workings.describe(first).join(workings.describe(second).add_prefix("rival_"))
    rows = rows.assign(weight=weight, rule=_rules(workings.edges, rows))
    return rows.join([workings.terms(first), workings.terms(second).add_prefix("rival_")])


def _rules(edges: pd.DataFrame, rows: pd.DataFrame) -> "pd.Series[str]":
    """Name the rule that made each pair's contradiction, if one did.

    A rule makes edges both ways, so it is enough to look in one direction.
    """
    if "rule" not in edges:
        return pd.Series(None, rows.index, dtype=TEXT)
    ruled = (
        edges[edges["source"].isin(rows["id"]) & (edges["sign"] < 0)]
        .dropna(subset="rule")
        .astype(dict.fromkeys(["source", "target", "rule"], TEXT))
        .drop_duplicates(["source", "target"])
    )
    found = rows.merge(
        ruled[["source", "target", "rule"]],
        how="left",
        left_on=["id", "rival_id"],
        right_on=["source", "target"],
    )
    return found["rule"].astype(TEXT)
