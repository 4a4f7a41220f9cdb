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
    ) -> Output:
        """The graph, one `zone` or the `accepted` beliefs, with their results, for another tool.

        It is saved if there is a `file`, whose name tells the format unless `format` does.
        """
        from kg_rz.exporters import writers
        from kg_rz.exporters.content import Content

        name = format_of(None if file is None else os.fspath(file), format, EXPORTS)
        rows = self._answer(lambda tx, _head: lists.everything(tx, zone, accepted))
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
        """The explorer as one `html` file that works offline, or its picture as `svg` or `png`.

        It shows a graph of up to `limit` beliefs whole, and of a larger one the leading zones;
        or else one `zone`, or the neighbourhood `around` some beliefs.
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
        """What `report` draws, as plain data. Another `theta`, or `changes`, make it a preview."""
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
