"""Tells how the beliefs that were just remembered stand: their status, and their rivals."""

from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis.explain import verdict
from kg_rz.analysis.workings import Workings
from kg_rz.common.constants import ACCEPTED_STATUSES, RECALLED
from kg_rz.common.jsonable import jsonable
from kg_rz.core.arrays import Ints
from kg_rz.graph import memos
from kg_rz.graph.statements import TERMS, item_term
from kg_rz.workflows.change.draft import Draft

COLUMNS = [*memos.CARD, "is_new", "rivals", "other_values"]


def table(draft: Draft, after: Workings, ids: list[str]) -> pd.DataFrame:
    """The rows of `Change.remembered`."""
    rows = []
    for name in (name for name in dict.fromkeys(ids) if name in after.ids):
        number = after.number(name)
        lead = after.leader(number)
        against = verdict.rivals(after, lead)["id"]
        rivals = after.ids.get_indexer(pd.Index(against))
        cards = _cards(draft, after, np.array([number, *rivals[:RECALLED]]))
        pairs = [(card["id"], after.ids[lead]) for card in cards[1:]]
        for card, edges in zip(cards[1:], draft.between(pairs).values(), strict=True):
            why = (e.properties.get("rule") or e.properties.get("model") for e in edges)
            card["found_by"] = next(filter(None, why), None)
        values = [n for n in _item(after, number) if after.leader(n) == n != lead]
        others = np.setdiff1d(np.array(values, dtype=int), rivals)[:RECALLED]
        own = {"rivals": cards[1:], "other_values": _cards(draft, after, others)}
        rows.append(cards[0] | {"is_new": name not in draft.before.ids} | own)
    return pd.DataFrame(rows, columns=COLUMNS)


def _cards(draft: Draft, after: Workings, numbers: Ints) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = jsonable(after.describe(numbers))
    beliefs = draft.beliefs([row["id"] for row in rows]).values()
    for row, belief, sources in zip(rows, beliefs, after.sources_of(numbers), strict=True):
        times = memos.said(belief.properties if belief else {}).values()
        row |= {"accepted": row["status"] in ACCEPTED_STATUSES, "sources": sources}
        row["time"] = max(times, default=None)
    return rows


def _item(after: Workings, number: int) -> list[int]:
    """The statements that have the same subject and predicate as this one."""
    terms = (item_term(after.beliefs, term) for term in TERMS[:2])
    same = [names.eq(names.iloc[number]).fillna(False).to_numpy(bool) for names in terms]
    return list(np.flatnonzero(np.all(same, axis=0)).tolist())
