"""Tells which of the edges that act on a belief a model has proposed."""

import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph.patch import JUDGED

_OF_THE_MODEL = ["model", "score", "reason"]
COLUMNS = ["id", "text", "type", *_OF_THE_MODEL]


def of(workings: Workings, belief: int, edges: pd.DataFrame | None) -> pd.DataFrame:
    """`edges` are the proposed ones that lead to the belief, if `workings` cannot tell them."""
    if edges is None:
        edges = (
            workings.edges.dropna(subset=JUDGED) if JUDGED in workings.edges else workings.edges[:0]
        )
        edges = edges[edges["target"].eq(workings.ids[belief])]
    edges = edges.reindex(columns=["source", "sign", *_OF_THE_MODEL]).reset_index(drop=True)
    rows = workings.describe(workings.ids.get_indexer(pd.Index(edges["source"].tolist())))
    rows = rows.join(edges).assign(type=edges["sign"].map({1: "support", -1: "contradiction"}))
    return rows.dropna(subset="type").sort_values(["type", "id"], ignore_index=True)[COLUMNS]


def told(rows: pd.DataFrame) -> str:
    """A sentence on these rows, to follow the verdict."""
    if rows.empty:
        return ""
    kinds = " and ".join(counted(len(own), str(kind)) for kind, own in rows.groupby("type"))
    models = some(rows["model"].dropna().unique().tolist(), spell=lambda name: quoted(name, 99))
    return f" A model proposed {kinds} of it, and may be wrong: {models}."
