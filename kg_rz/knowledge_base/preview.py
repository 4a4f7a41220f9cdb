"""Previews: the explorer's drawing data with another θ, or after changes. Nothing is written."""

from collections.abc import Sequence

from kg_rz.analysis.drawing.scene import Scene, Stage
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read.head import Head
from kg_rz.workflows.change.draft import Draft
from kg_rz.workflows.change.operations import Operation
from kg_rz.workflows.change.outcome import Outcome
from kg_rz.workflows.change.stored import StoredAttempt
from kg_rz.workflows.run import Recalled

_ROWS = 12


def of(
    stage: Stage,
    tx: Transaction,
    head: Head,
    recalled: Recalled,
    theta: float | str | None,
    operations: Sequence[Operation],
) -> Scene:
    """Make a dry run of `theta` and `operations`, and return the scene that results.

    The scene's key `change` has the report. In that, `risen` and `fallen` are the shifts of the
    beliefs that become accepted, and of those that stop being accepted.
    """

    def work(draft: Draft) -> list[Outcome]:
        if theta is not None:
            draft.settings = draft.settings.replace(theta=theta)
        return [Outcome(f"set θ to {theta}")] * (theta is not None) + [
            make(draft) for make in operations
        ]

    attempt = StoredAttempt(tx, head, recalled, work, dry_run=True)
    change = attempt.change
    shifts = change.shifts
    turned = {
        name: shifts[shifts["id"].isin(ids)][:_ROWS]
        for name, ids in (("risen", change.accepted), ("fallen", change.dropped))
    }
    return stage.scene(attempt.after) | {"change": change.to_json(_ROWS) | turned}
