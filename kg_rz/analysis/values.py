"""The tables of `values` and of `review`, for a result in memory."""

import numpy as np
import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.common.dtypes import TEXT
from kg_rz.core.arrays import Ints
from kg_rz.core.sources import review
from kg_rz.graph import columns
from kg_rz.graph.statements import item_term
from kg_rz.graph.value_table import ITEM, one_row_each, pick_predicates, pick_subjects, with_names


def chosen(
    workings: Workings,
    subject: str | None,
    predicate: str | None,
    verdicts: list[str] | None,
    limit: int | None = None,
) -> pd.DataFrame:
    """A row for each of the first items that pass the filters, of which None lets all pass."""
    rows = workings.derived(_by_item)
    keep = rows["verdict"].isin(verdicts) if verdicts else pd.Series(True, rows.index)
    if subject is not None:
        known = workings.beliefs.reindex(columns=["subject", "subject_name"])
        known = known.set_axis(["spelling", "label"], axis="columns")
        known = known.assign(subject=item_term(workings.beliefs, "subject")).dropna(
            subset="subject"
        )
        keep &= rows["subject"].isin(pick_subjects(subject, known.drop_duplicates()))
    if predicate is not None:
        keep &= rows["predicate"].isin(pick_predicates(predicate, rows["predicate"].unique()))
    return _table(workings, rows["item"][keep].unique()[:limit])


def _by_item(workings: Workings) -> pd.DataFrame:
    """The winning values, sorted by their items, with a rising number for each `item`."""
    rows = workings.winners.astype(dict.fromkeys(ITEM, TEXT)).sort_values(ITEM)
    return rows.assign(item=(~rows.duplicated(ITEM)).cumsum())


def _table(workings: Workings, items: Ints) -> pd.DataFrame:
    """A row for each of these items, in the order of their numbers."""
    found = workings.derived(_by_item)
    found = found[found["item"].isin(items)]
    best, rival = found.index.to_numpy(np.int64), found["rival"].to_numpy()
    credibility = workings.solution.network.credibility

    def objects(numbers: Ints) -> np.ndarray:
        terms = workings.beliefs.reindex(columns=["object", "item_object"])
        return item_term(terms.take(numbers), "object").to_numpy(object)

    return one_row_each(
        found.assign(
            object=objects(best),
            probability=credibility[best],
            sources=columns.objects(workings.sources_of(best)),
            runner_up=np.where(rival >= 0, objects(rival), np.array(None)),
            runner_up_probability=np.where(rival >= 0, credibility[rival], np.nan),
            id=workings.ids.take(best),
        )
    )


def named(workings: Workings, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the names of their entities if those have any."""
    return with_names(rows, lambda _ids: names) if (names := workings.derived(_names)) else rows


def _names(workings: Workings) -> dict[str, str]:
    beliefs = workings.beliefs
    ends = (beliefs.reindex(columns=[end, f"{end}_name"]).dropna() for end in ("object", "subject"))
    return {thing: name for table in ends for thing, name in table.to_numpy().tolist()}


def doubts(workings: Workings, limit: int | None = None) -> pd.DataFrame:
    """The rows of the items that have rivals and no check, in the order in which to check them."""
    first = workings.derived(_doubts)[:limit]
    rows = _table(workings, first.index.to_numpy()).set_axis(first.index.sort_values())
    return rows.loc[first.index].join(first).reset_index(drop=True)


def _doubts(workings: Workings) -> pd.DataFrame:
    """`doubt` and `settles`, by the number of the item. Its least probable value stands for it."""
    rows, trust = workings.derived(_by_item), workings.attribution.trust
    probability = np.nan_to_num(
        workings.solution.network.credibility[rows.index.to_numpy(np.int64)]
    )
    rows = rows.take(np.lexsort((probability, rows["item"]))).drop_duplicates("item")
    best, rival = rows.index.to_numpy(np.int64), rows["rival"].to_numpy()
    if trust is None or not (is_open := (rival >= 0) & ~trust.checks.is_checked[best]).any():
        return pd.DataFrame({"doubt": [], "settles": []}, pd.Index([], dtype=int), dtype=float)
    ends = best[is_open], rival[is_open]
    order, doubt, settles = review.ranked(
        workings.attribution.backers, *ends, trust.support, trust.checks.tries
    )
    figures = {"doubt": doubt.round(6), "settles": settles.round(3)}
    return pd.DataFrame(figures, rows["item"].to_numpy()[is_open]).take(order)
