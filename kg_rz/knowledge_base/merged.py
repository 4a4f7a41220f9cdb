"""The operations on data that was merged from several sources."""

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.common.fronts import command
from kg_rz.common.output_formats import TABLES, format_of
from kg_rz.common.progress import log
from kg_rz.graph import value_table
from kg_rz.knowledge_base.change import Changing
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists, overview
from kg_rz.store.read.head import Head
from kg_rz.workflows import checked

if TYPE_CHECKING:
    from kg_rz.workflows.change.report import Change


class Merging(Changing):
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
            verdict: Keep one or more verdicts: "confirmed", "agreed" (several sources and no
                rival), "single source", "settled" (it beats its rivals), "disputed" (it leads, but
                is not accepted), "tied", or "several" (values that are no rivals, joined by "; ").
            wide: Give one record for each subject, with a column for each predicate.
            out: A file to save the table in. An existing one is replaced.
            format: "csv", "xlsx" or "parquet". By default it follows the ending of `out`.
            limit, offset: The most rows to return (by default all), and how many to skip first.

        Returns:
            A row for each item and period: `subject`, `predicate`, `object`, its `probability`
            and its `sources`, the `verdict`, the best rival as `runner_up` and
            `runner_up_probability`, `valid_from`, `valid_to`, and the `id` of the winning belief.
            If ids like Q42 have names, `subject_name`, `object_name` and `runner_up_name` follow.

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
            is_plain = subject is None and predicate is None and not (verdicts or wide)
            if is_plain and (first := overview.page(head, "values", limit, offset)) is not None:
                return first
            if "items" in head.properties:
                rows = lists.values(tx, subject, predicate, verdicts, wide, limit, offset)
                return value_table.widened(rows) if wide else rows
            from kg_rz.analysis import values

            log.warning(
                "An earlier release stored this graph, and compared its values only as they are "
                f"written. {command('load')} any of its files again to compare them by meaning."
            )
            workings = self._computed(tx, head)[1]
            rows = values.chosen(workings, subject, predicate, verdicts)
            return (
                value_table.widened(rows)[offset:end]
                if wide
                else values.named(workings, rows[offset:end])
            )

        return value_table.delivered(self._answer(work).reset_index(drop=True), out, format)

    def confirm(
        self,
        subject: Any = None,
        predicate: str | None = None,
        object: Any = None,
        *,
        dry_run: bool = False,
        **more: Any,
    ) -> "Change":
        """Record values that you have checked. Each wins its item, and teaches whom to trust.

        A value is matched by its meaning, and may be one that no source gave. It outlasts any load.

        Args:
            subject, predicate, object: One value. Or give a table of many in place of `subject`: a
                file, a DataFrame, or a list of rows, with those three columns. A row with no object
                is passed over, so the sheet from `review` can be handed back half filled.
            dry_run, **more: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            valid_from, valid_to: The period of one value. A table has them as columns.
            values: The table, if it is not given as the first argument.
            withdraw: Whether to take these checks back.

        Returns:
            The `Change`.

        Raises:
            InputError: If a subject or a predicate is unknown, or two confirmations contradict each
                other. Nothing is written.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.load("examples/village.csv", single_valued="built")
            >>> kb.confirm("the school", "built", 1902).summary
            "confirm 'the school built 1902'"
        """
        given = {"subject": subject, "predicate": predicate, "object": object} | more
        given = {name: value for name, value in given.items() if value is not None}
        if given.keys() & {"subject", "predicate", "object", "values"} == {"subject"}:
            given["values"] = given.pop("subject")
        if "values" in given:
            given["values"] = checked.read(given["values"])
        return self._one("confirm", dry_run, given)

    def review(
        self,
        limit: int | None = None,
        *,
        offset: int = 0,
        out: str | os.PathLike[str] | None = None,
        format: str | None = None,
    ) -> pd.DataFrame:
        """List the items whose checking would settle the most others.

        Args:
            limit, offset: The most rows to return (by default all), and how many to skip first.
            out: A file to save them in, as a sheet with an empty column `object`. Fill that in, and
                give the file to `confirm`.
            format: "csv", "xlsx" or "parquet". By default it follows the ending of `out`.

        Returns:
            The rows of `values` for the items that have rivals and no check, with two more columns.
            `doubt` is the runner-up's share of the vote beside the best value, at most 0.5.
            `settles` sums the doubt of other items in which the same sources stand against each
            other.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.load("examples/village.csv", single_valued="built")
            >>> kb.review(1)[["subject", "doubt"]].values.tolist()
            [['the school', 0.5]]
        """
        end = lists.row_limit(offset, "offset") + lists.row_limit(limit)

        def work(tx: Transaction, head: Head) -> pd.DataFrame:
            if (first := overview.page(head, "review", limit, offset)) is not None:
                return first
            from kg_rz.analysis import values

            workings = self._computed(tx, head)[1]
            return values.named(workings, values.doubts(workings, end)[offset:])

        rows = self._answer(work)
        value_table.delivered(value_table.sheet(rows), out, format)
        return rows.reset_index(drop=True)
