"""The operations on data that was merged from several sources."""

import os
from collections.abc import Iterable

import pandas as pd

from kg_rz.common.fronts import command
from kg_rz.common.output_formats import TABLES, format_of
from kg_rz.common.progress import log
from kg_rz.graph import value_table
from kg_rz.knowledge_base.base import Base
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.head import Head


class Merging(Base):
    def values(
        self,
        subject: str | None = None,
        *,
        predicate: str | None = None,
        verdict: str | Iterable[str] = (),
        wide: bool = False,
        out: str | os.PathLike[str] | None = None,
        format: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> pd.DataFrame:
        """Give the best value of each item, which is a subject with a predicate.

        Args:
            subject: Keep the subject with this id or name, or else those that contain it.
            predicate: Keep only this predicate.
            verdict: Keep one or more verdicts: "agreed" (several sources and no rival), "single
                source", "settled" (it beats its rivals), "disputed" (it leads, but is not
                accepted), "tied", or "several" (values that are no rivals, joined by "; ").
            wide: Give one record for each subject, with a column for each predicate.
            out: A file to save the table in. An existing one is replaced.
            format: "csv", "xlsx" or "parquet". By default it follows the ending of `out`.
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A row for each item and period: `subject`, `predicate`, `object`, its `probability`
            and its `sources`, the `verdict`, the best rival as `runner_up` and
            `runner_up_probability`, `valid_from`, `valid_to`, and the `id` of the winning belief.

        Raises:
            InputError: If the file cannot be written.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.load("examples/village.csv", single_valued="built")
            >>> kb.values(verdict="settled")[["subject", "object"]].values.tolist()
            [['the bridge', '1864'], ['the mill', '1821']]
        """
        verdicts = value_table.verdicts(verdict)
        end = lists.row_limit(offset, "offset") + lists.row_limit(limit)
        if out is not None:
            format_of(os.fspath(out), format, TABLES)

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            if "items" in head.properties:
                rows = lists.values(tx, subject, predicate, verdicts, wide, limit, offset)
                return value_table.widened(rows) if wide else rows
            from kg_rz.analysis import values

            log.warning(
                "An earlier release stored this graph, and compared its values only as they are "
                f"written. {command('load')} any of its files again to compare them by meaning."
            )
            rows = values.chosen(self._recall(tx, head)[1], subject, predicate, verdicts)
            return (value_table.widened(rows) if wide else rows)[offset:end]

        return value_table.delivered(self._answer(work).reset_index(drop=True), out, format)
