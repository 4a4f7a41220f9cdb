"""The operations on sentences and on an agent's memories: link, remember and recall."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.common import progress
from kg_rz.common.constants import NEIGHBOURS, RECALLED
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.progress import log
from kg_rz.graph.memos import Memo
from kg_rz.knowledge_base.change import reported
from kg_rz.knowledge_base.load import Computing
from kg_rz.knowledge_base.merged import Merging
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.schema import text_index
from kg_rz.store.read import lists, recalling
from kg_rz.store.read.head import Head
from kg_rz.store.write.patches import Editor
from kg_rz.workflows import files

if TYPE_CHECKING:
    from kg_rz.workflows.change.draft import Draft
    from kg_rz.workflows.change.operations import Operation
    from kg_rz.workflows.change.report import Change


class Remembering(Computing, Merging):
    def link(
        self,
        *sources: files.Input,
        judge: files.File | None = None,
        embedder: files.File | None = None,
        neighbours: int = NEIGHBOURS,
        scheduler: str | None = None,
        dry_run: bool = False,
        **options: Any,
    ) -> "Change":
        """Find supports and contradictions between the beliefs' texts. It needs the extra `text`.

        All edges are one change. Beliefs that an edge joins already get no other, and an edge that
        you have retracted is not proposed again.

        Args:
            *sources: Files to load first, such as a text file with a sentence on each line.
            judge, embedder, neighbours, scheduler: As for `kg_rz.link`.
            dry_run: Only report the change. With `sources`, it is tried on those alone.
            **options: Options of `load`, for the `sources`.

        Returns:
            The `Change`. Its `links` has what was found.

        Raises:
            KgRzError: The extra is not installed, a model cannot be fetched, or the cluster fails.

        Example:
            >>> kb = kg_rz.connect()
            >>> kb.link("examples/notes.md").summary
            'link 8 sentences: 2 contradictions and 1 support'
        """
        from kg_rz.text_relations import finding
        from kg_rz.workflows.change import linking
        from kg_rz.workflows.link import checked_neighbours

        count = checked_neighbours(neighbours)
        if options and not sources:
            raise SettingsError(f"{option(min(options))} is for files. Name one, or leave it out.")
        with finding.scoring(judge, embedder, scheduler) as scorer:
            if sources and dry_run:
                log.warning("A dry run links the files by themselves, without the stored graph.")
                return reported(linking.tried(scorer, count, list(sources), options))
            if sources:
                scorer.require_models()
                self._load_to_link(sources, options)
            sentences = self._drafted(linking.open_pairs)
            judged = linking.judged(scorer, sentences, count)
        return self._change("link", lambda _tx, draft: [linking.link(judged, draft)], dry_run)

    def remember(
        self,
        subject: str | None = None,
        predicate: str | None = None,
        object: Any = None,
        *,
        dry_run: bool = False,
        **more: Any,
    ) -> "Change":
        """Store a statement or a sentence with its source and time, and find its rivals.

        The graph is created if it does not exist. Rival values are both kept, and a memory outlasts
        any load. With the extra `text`, a sentence is judged at once, as by `link`. To remember
        many in one change, give them to `apply`.

        Args:
            subject, predicate, object: A statement. A `subject` by itself is a sentence.
            dry_run, **more: Whether only to report the change; the keyword arguments below.

        Keyword Args:
            sentence: A plain sentence, in place of a statement.
            source, time: Who said it (by default "memory"), and when (by default now).
            valid_from, valid_to: When the statement holds. Values conflict only at the same time.
            negated: Whether the statement is denied.
            single_valued: True makes it a rule of the graph that this predicate has one value for
                each subject. By default, that is told from the name of a predicate that is new to
                the graph, with a note. False prevents that.

        Returns:
            The `Change`. Its `remembered` has the belief with its rivals. In a large graph, its
                `result` may cover only the beliefs nearby, and the zones wait for the next run.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.remember("Ann", "lives_in", "Oslo", source="chat")
            >>> change = kb.remember("Ann", "lives_in", "Rome", source="mail")
            >>> [rival["text"] for rival in change.remembered["rivals"][0]]
            ['Ann lives in Oslo']
        """
        given = {"subject": subject, "predicate": predicate, "object": object}
        return self._one("remember", dry_run, given | more)

    def recall(self, about: str, *, limit: int | None = RECALLED) -> pd.DataFrame:
        """Find what is accepted about something, with its sources and its rivals.

        Args:
            about: A name, or some words. The beliefs whose texts have all of them are listed; or,
                if there is none, those that have the most.
            limit: The most rows to return, or None for all of the best 1,000 matches.

        Returns:
            A table of `id`, `text`, `confidence`, `status`, `accepted`, `sources`, the last `time`
            that it was remembered, and its `rivals`. Each of those is a dictionary with the same
            keys, and with the rule or the model that the conflict was `found_by`. Accepted beliefs
            come first. Another has a row only if it is not among the rivals of an earlier one.

        Example:
            >>> kb = kg_rz.connect()
            >>> _ = kb.load("examples/village.csv", single_valued="built")
            >>> row = kb.recall("When was the mill built?").iloc[0]
            >>> row["text"], [rival["text"] for rival in row["rivals"]]
            ('the mill built 1821', ['the mill built 1790'])
        """
        lists.row_limit(limit)
        if not (isinstance(about, str) and about.strip()):
            raise SettingsError(f"{option('about')} is empty. Give a name, or some words.")
        index = text_index(self._database)
        return self._answer(lambda tx, _head: recalling.recall(tx, index, about, limit))

    def _load_to_link(self, sources: Sequence[files.Input], options: dict[str, Any]) -> None:
        """Load, without the run's warnings, which are about a graph that still lacks its edges."""
        with progress.collected() as said, progress.unlogged():
            result = self.load(*sources, **options).result
        for note in (note for note in said if not (result and note in result.warnings)):
            log.warning(note)

    def _several(self, operations: "list[Operation]", dry_run: bool) -> "Change":
        if {operation.name for operation in operations} != {"remember"}:
            return super()._several(operations, dry_run)
        return self._remember([Memo(**operation.values) for operation in operations], dry_run)

    def _remember(self, memos: Sequence[Memo], dry_run: bool) -> "Change":
        from kg_rz.workflows.change import linking
        from kg_rz.workflows.change.attempt import empty_draft, in_memory
        from kg_rz.workflows.change.nearby import NearbyAttempt
        from kg_rz.workflows.change.stored import StoredAttempt

        head = self._database.read(Head.read)
        judged = linking.judged_at_once(memos, lambda read: self._drafted(read, may_be_new=True))
        work = partial(linking.remember, memos, judged)
        if dry_run and not head.exists:
            return reported(in_memory(empty_draft().before, work))
        index = text_index(self._database) if head.is_large else None

        def attempt(tx: Transaction, head: Head) -> StoredAttempt:
            nearby = NearbyAttempt.of(tx, head, index, memos, dry_run)
            return nearby or StoredAttempt(tx, head, self._computed(tx, head), work, dry_run)

        return self._carry_out("remember", attempt, dry_run)

    def _drafted(self, read: "Callable[[Draft], Any]", may_be_new: bool = False) -> Any:
        """What `read` makes of a draft of the graph. No lock is held, and nothing is written."""
        from kg_rz.workflows.change.attempt import empty_draft
        from kg_rz.workflows.change.draft import Draft

        def work(tx: Transaction, head: Head) -> Any:
            if may_be_new and not head.exists:
                return read(empty_draft())
            stored, workings = self._computed(tx, self._require(head))
            return read(Draft(Editor(tx, stored.keys), workings))

        return read_whole(self._database, work)
