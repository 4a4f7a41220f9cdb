"""The statements whose sources count for one value, each as its sources wrote it."""

import numpy as np
import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.common.constants import CLOSE_VALUE, COARSER_VALUE, SAME_VALUE
from kg_rz.common.dtypes import TEXT
from kg_rz.core.arrays import Ints
from kg_rz.graph.value_table import BETWEEN

_COLUMNS = ["id", "subject", "object", "sources", "relation"]


def of(workings: Workings, leaf: int) -> pd.DataFrame:
    """A row for a statement, and then for each that is pooled with it, those of most sources first.

    The table is empty for a belief that is no statement.
    """
    pool, has_terms = workings.attribution.pool, "predicate" in workings.beliefs
    if pool is None or not has_terms or pd.isna(workings.beliefs["predicate"].iloc[leaf]):
        return pd.DataFrame(columns=_COLUMNS)
    pooled = pool.votes()[:, [leaf]].tocoo().row
    backs = pool.leaves[pooled][:, [leaf]].toarray().ravel() > 0
    relation = np.where(pool.lead[pooled] == leaf, 0, np.where(backs, 1, 2))
    ids, said = workings.ids.take(pooled), workings.assertions
    by_id = said[said["id"].isin(ids)].groupby("id")["source"].agg(sorted)
    sources = [list(by_id.get(name, [])) for name in ids]
    table = workings.terms(pooled).assign(
        id=ids,
        sources=pd.Series(sources, dtype=object),
        relation=np.array([SAME_VALUE, COARSER_VALUE, CLOSE_VALUE])[relation],
    )
    order = np.lexsort((-np.array(list(map(len, sources))), relation, pooled != leaf))
    return table[_COLUMNS].take(order).reset_index(drop=True)


def by_source(workings: Workings, leaves: Ints, sources: list[str]) -> list[str]:
    """How each source wrote the value beside it in `leaves`. Several spellings are joined."""
    pool, said, values = workings.attribution.pool, workings.assertions, np.unique(leaves)
    assert pool
    pooled = pool.votes()[:, values].tocoo()
    statements = pd.DataFrame(
        {
            "id": workings.ids.take(pooled.row),
            "leaf": values[pooled.col],
            "object": workings.beliefs["object"].take(pooled.row).array,
        }
    )
    own = said[said["id"].isin(statements["id"])].astype({"id": TEXT}).merge(statements, on="id")
    written: dict[tuple[int, str], list[str]] = {}
    for leaf, source, text in zip(own["leaf"], own["source"], own["object"], strict=True):
        written.setdefault((leaf, source), []).append(str(text))
    claims = zip(leaves.tolist(), sources, strict=True)
    return [BETWEEN.join(sorted(written.get(claim, []))) for claim in claims]


def relation(workings: Workings, belief: int) -> str:
    """The sentence for a statement that takes the verdict of another, or else nothing."""
    pool, leader = workings.attribution.pool, workings.leader(belief)
    if pool is None or leader == belief:
        return ""
    how = "another spelling of" if pool.lead[belief] == leader else "a coarser value than"
    return f"It is {how} {workings.called(workings.ids[leader])}, and shares its verdict. "
