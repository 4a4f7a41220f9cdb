"""The tables of `values` and of `review`, for a result in memory."""

import numpy as np
import pandas as pd

from kg_rz.analysis.workings import Workings
from kg_rz.core.arrays import Ints
from kg_rz.core.sources import review
from kg_rz.graph import columns
from kg_rz.graph.statements import item_term
from kg_rz.graph.value_table import one_row_each, pick_predicates, pick_subjects, with_names


def chosen(
    workings: Workings, subject: str | None, predicate: str | None, verdicts: list[str] | None
) -> pd.DataFrame:
    """A row for each item that passes the filters, of which None lets all pass."""
    rows = workings.derived(_table)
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
    return rows[keep].reset_index(drop=True)


def _table(workings: Workings) -> pd.DataFrame:
    found = workings.winners
    best, rival = found.index.to_numpy(np.int64), found["rival"].to_numpy()
    credibility = workings.solution.network.credibility

    def objects(numbers: Ints) -> np.ndarray:
        return item_term(workings.beliefs.take(numbers), "object").to_numpy(object)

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


def doubts(workings: Workings) -> pd.DataFrame:
    """The rows of the items that have rivals and no check, in the order in which to check them."""
    return workings.derived(_doubts)


def _doubts(workings: Workings) -> pd.DataFrame:
    rows, trust = workings.derived(_table), workings.attribution.trust
    best = workings.ids.get_indexer(pd.Index(rows["id"]))
    rival = workings.winners["rival"].reindex(best).to_numpy()
    if trust is None or not (is_open := (rival >= 0) & ~trust.checks.is_checked[best]).any():
        return rows[:0].assign(doubt=0.0, settles=0.0)
    ends = best[is_open], rival[is_open]
    order, doubt, settles = review.ranked(
        workings.attribution.backers, *ends, trust.support, trust.checks.tries
    )
    found = rows[is_open].assign(doubt=doubt.round(6), settles=settles.round(3))
    return found.take(order).reset_index(drop=True)
