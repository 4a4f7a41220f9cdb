"""A load: make a stored graph agree with files and rules, and run, as one change."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from kg_rz.files import Gathered
from kg_rz.progress import log
from kg_rz.rules import Rules
from kg_rz.running import Run
from kg_rz.sync import load
from kg_rz.sync.database import Transaction
from kg_rz.sync.plan import make_plan
from kg_rz.sync.writer import Changes, Writer

if TYPE_CHECKING:
    from kg_rz.result import Result


@dataclass(frozen=True)
class LoadReport:
    """What a load read from each file, what it changed, and the run that it ended with."""

    files: list[dict[str, Any]]
    changes: dict[str, int]
    notes: list[str]
    result: "Result | None"
    #: The files that `skip_bad` passed over, each with its `path` and the `problem`.
    skipped: list[dict[str, str]]


def carry_out(
    writer: Writer,
    found: Gathered,
    run: Run | None,
    *,
    origin: str | None = None,
    forget_rules: bool = False,
    mirror: Changes | None = None,
) -> LoadReport:
    """`mirror` is what the graph is to remember of a mirror, if that is where `found` is from."""
    stored = writer.head.properties
    rules = Rules.from_json(None if forget_rules else stored.get("rules")) | found.rules
    remembered = {"rules": rules.to_json()} | (mirror or {})
    plan = writer.database.read(
        lambda tx: make_plan(tx, found.graphs, origin, found.listings, rules)
    )
    rest = load.stage(writer, run.foresee(plan) if run else plan)
    removed = 0

    def finish(tx: Transaction) -> Changes | None:
        nonlocal removed
        if mirror and stored.get("annotated"):
            tx.rows("unannotate")
        removed = load.apply(tx, rest, writer.head.revision + 1)
        changed = bool(plan.parts or plan.links) or any(load.counts(plan, removed).values())
        changed |= any(stored.get(name) != value for name, value in remembered.items())
        changes = run.write(tx, changed) if run else {} if changed else None
        if mirror and mirror["annotated"]:
            tx.rows("annotate", all=True)
        return None if changes is None else changes | remembered

    writer.commit(finish)
    notes = plan.notes
    if kept := load.kept_note(plan, removed):
        log.warning(kept)
        notes = [*notes, kept]
    read = [
        g.summary() | {"origin": name} for g, name in zip(found.graphs, plan.names, strict=True)
    ]
    return LoadReport(
        read, load.counts(plan, removed), notes, run.reported() if run else None, found.skipped
    )
