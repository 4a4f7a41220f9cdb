"""The operations that take a graph elsewhere: into a picture, a page, or another tool's file."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from kg_rz.common.constants import MOST_SHOWN, SHOWN
from kg_rz.common.output import Output
from kg_rz.common.output_formats import EXPORTS, REPORTS, format_of
from kg_rz.common.ranges import number
from kg_rz.common.settings import checked_option, parsed
from kg_rz.knowledge_base.base import Base
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import lists
from kg_rz.store.read.head import Head
from kg_rz.workflows import files

if TYPE_CHECKING:
    from kg_rz.analysis.workings import Workings
    from kg_rz.explorer.scene import Stage

_SHOWN = number(f"a whole number from 10 to {MOST_SHOWN}", lambda n: n in range(10, MOST_SHOWN + 1))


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
    ) -> Output:
        """Draw the graph, as a page of the explorer that works offline, or as a picture.

        A graph of up to `limit` beliefs is shown whole. Of a larger one, the best zones are shown.

        Args:
            file: Where to save the report. An existing file is replaced. With None, none is saved.
            format: "html", "svg" or "png". By default it follows the ending of `file`, or else is
                "html".
            zone: Show the zone with this id, and its nearest neighbours.
            around: Show one or more beliefs, and their neighbourhoods.
            limit: How many beliefs to show, from 10 to 600. `around` can add more.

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
        from kg_rz.explorer import report
        from kg_rz.knowledge_base import preview

        name = format_of(None if file is None else os.fspath(file), format, REPORTS)
        most = int(checked_option("limit", _SHOWN, limit))

        def work(tx: Transaction, head: Head) -> Output:
            recalled = self._recall(tx, head)
            stage = self._stage(recalled[1], zone, around, most)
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
    ) -> dict[str, Any]:
        """Get what `report` draws as plain data, or a preview of it. Nothing is written.

        Args:
            zone, around, limit: Which beliefs to show, as for `report`.
            theta: Preview another threshold: a number, "neutral", or a quantile like "q0.75".
            changes: Preview these changes, written as for `apply`.

        Returns:
            A dictionary of `graph`, `kind` ("whole", "atlas", "zone" or "around"), `caption`,
            `figures`, `around`, and the lists `beliefs` (each with its results, `x` and `y`),
            `edges` and `zones`. A preview adds `change`, which is like `Change.to_json`.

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
        from kg_rz.knowledge_base import preview
        from kg_rz.workflows.change import scripts

        most = int(checked_option("limit", _SHOWN, limit))
        chosen = None if theta is None else parsed({"theta": theta})["theta"]
        operations = scripts.read(list(changes), None)

        def work(tx: Transaction, head: Head) -> dict[str, Any]:
            recalled = self._recall(tx, head)
            stage = self._stage(recalled[1], zone, around, most)
            if chosen is None and not operations:
                return stage.scene()
            return preview.of(stage, tx, head, recalled, chosen, operations)

        return self._answer(work)

    def _stage(
        self, workings: "Workings", zone: int | None, around: str | Iterable[str], limit: int
    ) -> "Stage":
        from kg_rz.explorer.scene import Stage

        return Stage(
            self.graph, workings, zone, [around] if isinstance(around, str) else list(around), limit
        )
