"""The operations that take a graph elsewhere: into a picture, a page, or another tool's file."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from kg_rz.common.constants import SHOWN
from kg_rz.common.output import Output
from kg_rz.common.output_formats import EXPORTS, REPORTS, format_of
from kg_rz.common.settings import parsed
from kg_rz.knowledge_base.base import Base
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.head import Head
from kg_rz.workflows import files


class Showing(Base):
    def export(
        self,
        file: files.File | None = None,
        *,
        format: str | None = None,
        zone: int | None = None,
        accepted: bool = False,
        status: str | Iterable[str] = (),
    ) -> Output:
        """Export the beliefs with their results, and the edges between them, for another tool.

        Args:
            file: Where to save the export. An existing file is replaced. With None, none is saved.
            format: "json", "csv", "graphml", "gexf", "aif", "argdown", "turtle", "ntriples",
                "jsonld" or "cypher". By default it follows the ending of `file`, or else is "json".
            zone: Export only the members of the zone with this id.
            accepted: Export only the accepted beliefs: the supported ones, and those that are
                merely assumed.
            status: Export only the beliefs with one of these statuses, such as "supported".

        Returns:
            An `Output`, which holds the data whether or not it was saved.

        Raises:
            SettingsError: If the format is unknown, or cannot be told from the file's name.
            NotFoundError: If there is no such zone.
            InputError: If the file cannot be written.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.export("zone.graphml", zone=1)
            Output(format='graphml', beliefs=11, edges=10)
        """
        from kg_rz.exporters import writers
        from kg_rz.exporters.content import Content

        name = format_of(None if file is None else os.fspath(file), format, EXPORTS)
        statuses = lists.statuses(status, accepted)
        rows = self._answer(lambda tx, _head: lists.everything(tx, zone, statuses))
        content = Content.of(self.graph, *rows)
        data = "".join(writers.WRITERS[name](content)).encode()
        return Output(name, data, len(content.beliefs), len(content.edges)).saved(file)

    def report(
        self,
        file: files.File | None = None,
        *,
        format: str | None = None,
        zone: int | None = None,
        around: str | Iterable[str] = (),
        limit: int = SHOWN,
        layout: str = "auto",
    ) -> Output:
        """Draw the graph, as a page of the explorer that works offline, or as a picture.

        A graph of up to `limit` beliefs is shown whole. Of a larger one, the best zones are shown,
        or the top of a debate.

        Args:
            file: Where to save the report. An existing file is replaced. With None, none is saved.
            format: "html", "svg" or "png". By default it follows the ending of `file`, or else is
                "html".
            zone: Show the zone with this id, and its nearest neighbours.
            around: Show one or more beliefs, and their neighbourhoods.
            limit: How many beliefs to show, from 10 to 600. `around` can add more.
            layout: "layers" draws cards, with each thesis on top and its arguments below. "zones"
                draws dots, grouped by zone. "auto" takes layers for a debate.

        Returns:
            An `Output`, which holds the data whether or not it was saved.

        Raises:
            SettingsError: If the format is unknown, or `limit` is out of range.
            NotFoundError: If there is no such zone or belief.
            InputError: If the file cannot be written.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.report("insurance.svg", around="insured")
            Output(format='svg', beliefs=2, edges=1)
        """
        from kg_rz.analysis.drawing.scene import Stage, checked_view
        from kg_rz.explorer import report
        from kg_rz.knowledge_base import preview

        name = format_of(None if file is None else os.fspath(file), format, REPORTS)
        checked_view(limit, layout)

        def work(tx: Transaction, head: Head) -> Output:
            recalled = self._computed(tx, head)
            stage = Stage(self.graph, recalled[1], zone, around, limit, layout)
            data = report.render(
                stage,
                recalled[1],
                name,
                lambda theta: preview.of(stage, tx, head, recalled, theta, []),
            )
            edges = sum(2 if line["mutual"] else 1 for line in stage.scene()["edges"])
            return Output(name, data, len(stage.ids), edges)

        return self._answer(work).saved(file)

    def scene(
        self,
        *,
        zone: int | None = None,
        around: str | Iterable[str] = (),
        limit: int = SHOWN,
        theta: float | str | None = None,
        changes: Iterable[Mapping[str, Any]] = (),
        layout: str = "auto",
    ) -> dict[str, Any]:
        """Get what `report` draws as plain data, or a preview of it. Nothing is written.

        Args:
            zone, around, limit, layout: Which beliefs to show, and how, as for `report`.
            theta: Preview another threshold: a number, "neutral", or a quantile like "q0.75".
            changes: Preview these changes, written as for `apply`.

        Returns:
            A dictionary of `graph`, `kind` ("whole", "atlas", "theses", "zone" or "around"),
            `layout`, `caption`, `figures`, `around`, and the lists `beliefs` (each with its
            results, `x` and `y`), `edges` and `zones`. A preview adds `change`, which is like
            `Change.to_json`.

        Raises:
            NotFoundError: If there is no such zone or belief.
            SettingsError: If `limit` or `theta` is out of range.
            InputError: If a change is malformed.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo()
            >>> kb.scene()["caption"]
            '31 beliefs in 1 zone, at θ = 0.2.'
            >>> kb.scene(changes=[{"op": "retract", "id": "gutter"}])["change"]["accepted"]
            ['inject']
        """
        from kg_rz.analysis.drawing.scene import Stage, checked_view
        from kg_rz.knowledge_base import preview
        from kg_rz.workflows.change import scripts

        checked_view(limit, layout)
        chosen = None if theta is None else parsed({"theta": theta})["theta"]
        operations = scripts.read(list(changes), None)

        def work(tx: Transaction, head: Head) -> dict[str, Any]:
            recalled = self._computed(tx, head)
            stage = Stage(self.graph, recalled[1], zone, around, limit, layout)
            if chosen is None and not operations:
                return stage.scene()
            return preview.of(stage, tx, head, recalled, chosen, operations)

        return self._answer(work)

    def browse(
        self,
        table: str,
        *,
        search: str = "",
        where: Mapping[str, str] | None = None,
        sort: str | None = None,
        descending: bool = False,
        limit: int | None = 50,
        offset: int = 0,
    ) -> dict[str, Any]:
        """Get a page of one of the explorer's tables, searched, filtered and sorted by any column.

        Args:
            table: "values", "conflicts", "beliefs" or "sources".
            search: Words that a row must all contain, in any letter case and with any accents.
            where: The value that a column must have: `verdict` or `predicate` of values, `status`
                of beliefs, and `status` or `rival_status` of conflicts.
            sort, descending: The column to sort by, and whether from the highest down. Empty cells
                come last. By default the order is that of the method named like the table.
            limit, offset: The most rows to return, and how many to skip first.

        Returns:
            A dictionary of the page's `items` as a table; the numbers of rows that are `matching`
            and in `total`; and `choices`, which lists for each column of `where` its commonest
            `value`s, with the `rows` that each would leave.

        Raises:
            SettingsError: If the table or a column is unknown.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.demo("merge")
            >>> page = kb.browse("values", where={"predicate": "staff"}, sort="object")
            >>> page["items"]["object"].tolist(), page["matching"], page["total"]
            (['12', '85', '1200'], 3, 12)
        """
        from kg_rz.explorer import tables

        rows = slice(offset, lists.row_limit(offset, "offset") + lists.row_limit(limit))
        return self._answer(
            lambda tx, head: tables.page(
                self._computed(tx, head)[1], table, search, where or {}, sort, descending, rows
            )
        )
