"""The operations on a graph of the user's own, which lies in the same database."""

import time
from collections.abc import Iterable, Iterator
from typing import Any

from kg_rz.common.constants import MIRROR
from kg_rz.common.errors import NotFoundError
from kg_rz.common.fronts import command
from kg_rz.common.ranges import NOT_NEGATIVE
from kg_rz.common.settings import Settings, checked_option
from kg_rz.graph.rules import Rules
from kg_rz.knowledge_base.load import Computing
from kg_rz.store.commit.writer import writing
from kg_rz.workflows import files, mirror, survey
from kg_rz.workflows.load import Confirm, LoadReport, carry_out


class Mirroring(Computing):
    def survey(self) -> dict[str, Any]:
        """Look at your own graph in the database, and suggest how to mirror it. Nothing is written.

        Returns:
            A dictionary. `tools` names the known programs that have built the graph. `labels` has a
            dictionary for each `label`, with its number of `nodes` and their `properties`. `types`
            has one for each `type` and `predicate`: its numbers of `relationships`, of `subjects`,
            and of subjects `with_several` objects; its `sign`; and whether it looks
            `single_valued`. `options` are keyword arguments for `mirror`, and `command` spells
            that call.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.query("CREATE (:Memo)-[:BORN_IN]->(:Memo)", write=True)
            >>> [one["single_valued"] for one in kb.survey()["types"] if one["type"] == "BORN_IN"]
            [True]
            >>> _ = kb.query("MATCH (a:Memo)-[:BORN_IN]->(b) DETACH DELETE a, b", write=True)
        """
        return self._database.read(survey.survey)

    def mirror(
        self,
        label: str | Iterable[str] = (),
        type: str | Iterable[str] = (),
        *,
        query: str | None = None,
        source_path: str | None = None,
        annotate: bool | None = None,
        settings: Settings | None = None,
        confirm: Confirm | None = None,
        **options: Any,
    ) -> LoadReport:
        """Load your own nodes and relationships from the same database as beliefs, and run.

        With a rule such as `single_valued`, each relationship is a statement, and so is each node
        property that the rule or `property` names. Otherwise the nodes are the beliefs.

        Without `label`, `type` or `query`, the last mirror is repeated; if there was none, all of
        your nodes are mirrored. A graph has one mirror, and a new one replaces it.

        Args:
            label: One or more labels of the nodes to mirror.
            type: One or more types of the relationships to mirror.
            query: A read-only query to use in place of `label` and `type`. It returns nodes,
                relationships or paths; or `source` and `target` with any fields of an edge; or
                `subject`, `predicate` and `object`.
            source_path: The types of the relationships that lead from a node to the documents
                which are its sources, like "FROM_CHUNK/FROM_DOCUMENT".
            annotate: True writes verdicts such as `rz_accepted` on your nodes or relationships,
                which are otherwise left untouched. False removes them; None keeps the last choice.
            settings, confirm, **options: As for `load`.

        Returns:
            A `LoadReport`.

        Raises:
            NotFoundError: If nothing matches.
            SettingsError: If `query` comes with `label` or `type`, or `annotate` is set and the
                query returns only plain values.
            ChangeError: If `confirm` returns False.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.query("CREATE (:Memo {id: 'a'})-[:CITES]->(:Memo {id: 'b'})", write=True)
            >>> _ = kb.mirror("Memo", "CITES", map={"cites": "support"})
            >>> kb.beliefs()["id"].tolist()
            ['b', 'a']
            >>> _ = kb.query("MATCH (m:Memo) WHERE m.id IN ['a', 'b'] DETACH DELETE m", write=True)
        """
        reading, changes = files.split_options(options)
        choose = self._settings_from(settings, changes)
        with writing(self._database) as writer:
            selection = mirror.selection(writer, label, type, query, source_path, reading)
            found, mirrored = mirror.read(writer, selection, reading, annotate)
            chosen = choose(writer.head)
            return carry_out(
                writer,
                found,
                chosen,
                origin=MIRROR,
                mirror=mirrored,
                confirm=confirm,
                memory=self._memory,
            )

    def watch(self, every: float = 1) -> Iterator[LoadReport]:
        """Keep the mirror up to date with your edits, for as long as you iterate.

        Args:
            every: The seconds between two looks at whether the database has changed.

        Yields:
            A `LoadReport` each time that edits have changed the beliefs.

        Raises:
            NotFoundError: If the graph has no mirror.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.query("CREATE (:Note {id: 'a'})", write=True)
            >>> _ = kb.mirror("Note")
            >>> _ = kb.query("CREATE (:Note {id: 'b'})", write=True)
            >>> next(kb.watch()).changes["beliefs_added"]
            1
            >>> _ = kb.query("MATCH (n:Note) WHERE n.id IN ['a', 'b'] DELETE n", write=True)
        """
        seconds, seen = checked_option("every", NOT_NEGATIVE, every), None
        while True:
            # Taken before the reading, so that an edit made meanwhile is seen at the next look.
            if seen != (seen := self._database.last_commit()):
                report = self._follow()
                if report and any(report.changes.values()):
                    yield report
            time.sleep(seconds)

    def _follow(self) -> LoadReport | None:
        with writing(self._database) as writer:
            if "mirror" not in writer.head.properties:
                raise NotFoundError(
                    f"The graph {self.graph!r} has no mirror. Make one with {command('mirror')}."
                )
            if not (edited := mirror.followed(writer, Rules())):
                return None
            settings = writer.head.settings()
            return carry_out(
                writer, edited[0], settings, origin=MIRROR, mirror=edited[1], memory=self._memory
            )
