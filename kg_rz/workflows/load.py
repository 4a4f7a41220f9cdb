"""A load: make a stored graph agree with files and rules, and run, as one change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from kg_rz.common import memory_budget
from kg_rz.common.errors import ChangeError
from kg_rz.common.fronts import option
from kg_rz.common.progress import log
from kg_rz.common.settings import Settings
from kg_rz.common.wording import some
from kg_rz.graph import columns
from kg_rz.graph.rules import Rules
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.commit.writer import HeadUpdate, Writer
from kg_rz.store.write import apply_load, history, overwrites
from kg_rz.store.write.plan_load import make_plan
from kg_rz.workflows.files import Gathered
from kg_rz.workflows.run import FirstRun, Run

if TYPE_CHECKING:
    from kg_rz.analysis.result import Result

_SUMMARIES = {"mirror": "mirror a graph of the database", "rules": "apply other rules"}
#: Is given the warning that a load overwrites changes, and says whether to go on.
Confirm = Callable[[str], bool]


@dataclass(frozen=True)
class LoadReport:
    """What a load read from each file, what it changed, and the run that it ended with."""

    files: list[dict[str, Any]]
    changes: dict[str, int]
    notes: list[str]
    result: "Result | None"
    #: The files that `skip_bad` passed over, each with its `path` and the `problem`.
    skipped: list[dict[str, str]]

    def to_json(self) -> dict[str, Any]:
        read = {"files": self.files, "skipped": self.skipped}
        return (
            read
            | self.changes
            | {"notes": self.notes, "run": self.result and self.result.summary()}
        )


def carry_out(
    writer: Writer,
    found: Gathered,
    settings: Settings | None,
    *,
    fresh: bool = False,
    origin: str | None = None,
    forget_rules: bool = False,
    mirror: HeadUpdate | None = None,
    confirm: Confirm | None = None,
) -> LoadReport:
    """Store what was `found`, and run with `settings` unless they are None.

    `mirror` is what the graph is to remember of a mirror, if that is where `found` is from.
    """
    for graph in found.graphs:  # at once, since the plan for a huge file takes minutes
        memory_budget.require_room(*map(columns.length, graph.tables()))
    stored = writer.head.properties
    rules = Rules.from_json(None if forget_rules else stored.get("rules")) | found.rules
    remembered = {"rules": rules.to_json()} | (mirror or {})
    plan = writer.database.read(
        lambda tx: make_plan(tx, found.graphs, origin, found.listings, rules)
    )
    memory_budget.require_room(
        stored.get("beliefs", 0) + len(plan.new_beliefs) - len(plan.unnamed_beliefs),
        stored.get("edges", 0) + len(plan.new_edges) - len(plan.old_edges),
    )
    lost = writer.database.read(lambda tx: overwrites.find(tx, plan))
    notes, revision = plan.notes, writer.head.revision + 1
    if lost:
        log.warning(warning := overwrites.warning(lost))
        if confirm and not confirm(warning):
            raise ChangeError(
                f"Nothing was loaded. To overwrite changes, pass {option('overwrite')}."
            )
        notes = [*notes, warning]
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
        if mirror and stored.get("annotated"):
            tx.rows("unannotate")
        removed = apply_load.apply(tx, rest, revision)
        changed = bool(plan.parts or plan.links) or any(apply_load.counts(plan, removed).values())
        changed |= any(stored.get(name) != value for name, value in remembered.items())
        if changed:
            overwrites.mark(tx, lost, revision)
            kind = "mirror" if mirror else "load" if plan.names else "rules"
            summary = f"load {some(plan.names)}" if kind == "load" else _SUMMARIES[kind]
            history.record(tx, revision, kind, summary, files=plan.names)
        changes = run.write(tx, changed) if run else {} if changed else None
        if mirror and mirror["annotated"]:
            tx.after_results("annotate", all=True)
        return None if changes is None else changes | remembered

    writer.commit(finish)
    if kept := apply_load.kept_note(plan, removed):
        log.warning(kept)
        notes = [*notes, kept]
    read = [
        g.summary() | {"origin": name} for g, name in zip(found.graphs, plan.names, strict=True)
    ]
    return LoadReport(
        read,
        apply_load.counts(plan, removed),
        notes,
        run.reported() if run else None,
        found.skipped,
    )
