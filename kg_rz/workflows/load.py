"""A load: make a stored graph agree with files and rules, and run, all in one commit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.common import memory_budget, notebook, progress
from kg_rz.common.errors import ChangeError
from kg_rz.common.fronts import option
from kg_rz.common.garbage import uncollected
from kg_rz.common.progress import log
from kg_rz.common.settings import Settings
from kg_rz.common.wording import some
from kg_rz.graph import columns
from kg_rz.graph.rules import Rules
from kg_rz.graph.user_graph import Marks
from kg_rz.store.commit import marks
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.writer import HeadUpdate, Writer
from kg_rz.store.read import partial
from kg_rz.store.read.cache import Memory
from kg_rz.store.write import apply_load, history, overwrites
from kg_rz.store.write.plan_load import make_plan
from kg_rz.workflows.files import Gathered
from kg_rz.workflows.run import FirstRun, Run

if TYPE_CHECKING:
    from kg_rz.analysis.result import Result

_SUMMARIES = {"mirror": "mirror a graph of the database", "rules": "apply other rules"}
#: A callback that gets the warning that a load overwrites changes, and returns whether to go on.
Confirm = Callable[[str], bool]


@dataclass(frozen=True)
class LoadReport:
    """What a load read and changed. `KnowledgeBase.load`, `mirror` and `demo` return one.

    Attributes:
        files: A dictionary for each file or graph: its `path`, `format` and `reading`; its numbers
            of `beliefs`, `supports`, `contradictions` and `neutral` edges; its further
            `attributes`; its `notes`; and the `origin`, the name that it is recorded under.
        changes: The counts `beliefs_added`, `beliefs_changed`, `beliefs_removed`, `edges_added`,
            `edges_changed` and `edges_removed`.
        notes: Remarks on the load as a whole, such as which changes it overwrote.
        result: The `Result` of the run, or None with `no_run` or `dry_run`.
        skipped: The files that `skip_bad` passed over, each with its `path` and the `problem`.
        comparisons: A dictionary for each predicate whose values were compared by meaning: the
            `predicate` and what it is `also_named`; its `type` and the `conventions` that its
            sources follow; whether it is `single_valued`, and whether some of its values are
            `listed_together`; and its numbers of `statements`, of spellings that were `joined`, of
            `coarser` values, and of `markers` for no value.
        suggested: If no rule is stated, the predicates that look single-valued.
        dry_run: Whether the load was only tried, with nothing written.

    Example:
        >>> kb = kg_rz.connect()
        >>> report = kb.load("examples/damp-wall/edges.csv")
        >>> report.files[0]["supports"], report.changes["edges_added"]
        (17, 34)
    """

    files: list[dict[str, Any]]
    changes: dict[str, int]
    notes: list[str]
    result: "Result | None"
    skipped: list[dict[str, str]]
    comparisons: list[dict[str, Any]] = field(default_factory=list)
    suggested: list[str] = field(default_factory=list)
    dry_run: bool = False

    def _repr_html_(self) -> str:
        counts = (f"{n:,} {name.replace('_', ' ')}" for name, n in self.changes.items() if n)
        title = f"{'Dry run' if self.dry_run else 'Load'}: {', '.join(counts) or 'nothing changed'}"
        read = ["origin", "format", "reading", "beliefs", "supports", "contradictions"]
        tables = {"Files": pd.DataFrame(self.files, columns=read)}
        tables["How values were compared"] = pd.DataFrame(self.comparisons)
        page = notebook.page(title, self.notes, tables)
        return page + (self.result._repr_html_() if self.result else "")

    def to_json(self) -> dict[str, Any]:
        """Give the report as plain data.

        Returns:
            A dictionary of `files`, `skipped`, `comparisons`, `suggested`, each count of
            `changes`, `notes`, `dry_run`, and `run`, which is the result's `summary()` or None.

        Example:
            >>> kb = kg_rz.connect()
            >>> data = kb.demo().to_json()
            >>> data["beliefs_added"], data["run"]["zones"]
            (31, 1)
        """
        read = {"files": self.files, "skipped": self.skipped, "comparisons": self.comparisons}
        return (
            read
            | self.changes
            | {"suggested": self.suggested, "dry_run": self.dry_run}
            | {"notes": self.notes, "run": self.result and self.result.summary()}
        )


@dataclass(frozen=True)
class Mirrored:
    """What a load has to store besides, if it is of a mirror."""

    #: The properties that the graph's node keeps, so that the mirror can be repeated.
    choices: HeadUpdate
    #: A hash of what was read.
    digest: str
    #: The marks that the user's graph is to have. They are empty unless it is to be annotated.
    marks: Marks
    #: Whether a run is following the user's edits. That leaves standing changes as they are.
    follows: bool = False

    def write(self, tx: Commit, stored: Mapping[str, Any]) -> HeadUpdate | None:
        """Bring the marks up to date. Returns what changes on the graph's node, if anything."""
        is_annotated = bool(self.choices["annotated"])
        own = {
            "mirror_digest": self.digest,
            "marked": marks.kinds(self.marks) if is_annotated else None,
        }
        edits = {}
        if is_annotated or stored.get("annotated"):
            marks.write(tx, edits := marks.edits(tx, self.marks, take_over=not self.follows))
        if edits:
            marks.refresh(tx, own)
        return own if edits or any(stored.get(k) != v for k, v in own.items()) else None


def carry_out(
    writer: Writer,
    found: Gathered,
    settings: Settings | None,
    *,
    fresh: bool = False,
    origin: str | None = None,
    forget_rules: bool = False,
    mirror: Mirrored | None = None,
    confirm: Confirm | None = None,
    dry_run: bool = False,
    memory: Memory,
) -> LoadReport:
    """Store the graphs and rules in `found`, and run with `settings` unless they are None.

    `mirror` is given if `found` comes from one. `memory` may spare reading the graph, and gets it
    as it is afterwards. The other arguments are those of `KnowledgeBase.load`.
    """
    for graph in found.graphs:  # checked first, since planning a huge load takes minutes
        memory_budget.require_room(*map(columns.length, graph.tables()))
    stored = writer.head.properties
    rules = Rules.from_json(None if forget_rules else stored.get("rules")) | found.rules
    remembered = {"rules": rules.to_json()} | (mirror.choices if mirror else {})
    follows = bool(mirror and mirror.follows)
    known = (memory.peek(writer.database, writer.head) or [None])[0]
    with progress.step("Comparing values, and planning the load"), uncollected():
        plan = writer.database.read(
            lambda tx: make_plan(
                tx, found.graphs, origin, found.listings, rules, forget_rules, follows, known
            )
        )
    memory_budget.require_room(
        stored.get("beliefs", 0) + len(plan.new_beliefs) - len(plan.unnamed_beliefs),
        stored.get("edges", 0) + len(plan.new_edges) - len(plan.old_edges),
        len(plan.assertions),
    )
    lost = writer.database.read(lambda tx: overwrites.find(tx, plan))
    notes, revision = plan.notes, writer.head.revision + 1
    if lost and follows:
        plan = overwrites.spared(plan, lost)
        lost = writer.database.read(lambda tx: overwrites.find(tx, plan))
    if lost:
        log.warning(warning := overwrites.warning(lost))
        if confirm and not dry_run and not confirm(warning):
            raise ChangeError(
                f"Nothing was loaded. To overwrite changes, pass {option('overwrite')}."
            )
        notes = [*notes, warning]
    read = [
        g.summary() | {"origin": name} for g, name in zip(found.graphs, plan.names, strict=True)
    ]
    if dry_run:
        counts = apply_load.counts(plan, len(plan.unnamed_beliefs))
        return LoadReport(
            read, counts, notes, None, found.skipped, plan.comparisons, plan.suggested, True
        )
    run: Run | None
    if settings and not writer.head.exists:
        run = first = FirstRun(writer.head, settings, plan)
        rest = apply_load.stage(writer, first.plan)
    else:
        run = Run(writer.head, settings, fresh) if settings else None
        rest = apply_load.stage(writer, plan)
    removed = 0

    def finish(tx: Commit) -> HeadUpdate | None:
        nonlocal removed
        if mirror and marks.go_by_ids(stored):
            tx.rows("unannotate")
        removed = apply_load.apply(tx, rest, revision)
        changed = bool(plan.parts or plan.links) or any(apply_load.counts(plan, removed).values())
        changed |= any(stored.get(name) != value for name, value in remembered.items())
        if changed:
            overwrites.mark(tx, lost, revision)
            kind = "mirror" if mirror else "load" if plan.names else "rules"
            summary = f"load {some(plan.names)}" if kind == "load" else _SUMMARIES[kind]
            history.record(tx, revision, kind, summary, files=plan.names)
        renewed = partial.renewed(tx, known, plan.touched()) if run and known else None
        changes = run.write(tx, changed, renewed) if run else {} if changed else None
        if mirror and (own := mirror.write(tx, stored)) is not None:
            changes = (changes or {"run_revision": revision}) | own
        return None if changes is None else changes | remembered

    writer.commit(finish)
    if run:
        writer.afterwards.append(lambda: memory.put(writer.database, writer.head, run.written))
    if kept := apply_load.kept_note(plan, removed):
        log.warning(kept)
        notes = [*notes, kept]
    counts, result = apply_load.counts(plan, removed), run.reported() if run else None
    if run and result and mirror and "mirror" in stored and any(counts.values()):
        result.followed = counts | run.turned()
    return LoadReport(read, counts, notes, result, found.skipped, plan.comparisons, plan.suggested)
