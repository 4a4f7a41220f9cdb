"""Deletes in batches, so that a graph of any size fits in the server's heap."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from kg_rz.common import progress
from kg_rz.graph.user_graph import Marks
from kg_rz.store.commit import marks
from kg_rz.store.driver.batch_size import BatchSize
from kg_rz.store.driver.database import BATCH, Database, Transaction
from kg_rz.store.driver.failures import OutOfMemoryError
from kg_rz.store.read import pull
from kg_rz.store.read.head import Head

#: Runs a piece of work in a transaction of its own, and returns what it gave.
Batch = Callable[[Callable[[Transaction], Any]], Any]

_BELIEFS_AT_ONCE = 5000


def everything(database: Database, batch: Batch) -> None:
    """Delete all of a graph except its `:BeliefGraph` node."""
    try:
        if marks.go_by_ids(head := database.read(Head.read).properties):
            batch(partial(_run, "unannotate", {}))
        elif head.get("annotated"):
            marks.remove_all(database.read(lambda tx: marks.edits(tx, Marks(), False)), batch)
        with suppress(OutOfMemoryError):  # what follows takes smaller steps
            _erase_with_edges(database, batch)
        ids = database.read(pull.stored_ids)
        _erase("Deleting the hubs", batch, ids, ids, origins=None)
        _until_none_left(batch, "erase_rest")
    except OutOfMemoryError as error:
        outcome = "The graph is partly deleted, and the next command on it deletes the rest"
        raise OutOfMemoryError(outcome=outcome) from error


def staged(database: Database, batch: Batch, beliefs: list[Any], origins: list[str]) -> None:
    """Undo an unfinished load: delete these beliefs, and the edges of the files `origins`."""
    _erase("Undoing an unfinished load", batch, database.read(pull.stored_ids), beliefs, origins)
    _until_none_left(batch, "prune_anchors")


def _erase_with_edges(database: Database, batch: Batch) -> None:
    """Delete the beliefs whose edges fit in a batch together with those, which is quickest."""
    found = database.read(lambda tx: tx.one("count_degrees"))
    costs = np.array(found["degrees"], dtype=int) + 1
    light = np.flatnonzero(costs <= BATCH)
    starts = np.flatnonzero(np.diff(costs[light].cumsum() // BATCH)) + 1
    with progress.step("Deleting the graph", len(light)) as done:
        for page in filter(len, np.split(light, starts)):
            batch(partial(_run, "erase_beliefs", {"id": [found["ids"][at] for at in page]}))
            done(len(page))


def _erase(
    label: str, batch: Batch, sources: list[Any], beliefs: list[Any], origins: list[str] | None
) -> None:
    """Delete the edges that leave `sources` (those of `origins`, or all), and then `beliefs`.

    Edges go first and in batches, since one belief may have more than a transaction can hold.
    """
    with progress.step(label, len(sources) + len(beliefs)) as done:
        for start in range(0, len(sources), _BELIEFS_AT_ONCE):
            page = sources[start : start + _BELIEFS_AT_ONCE]
            _until_none_left(batch, "erase_edges", id=page, origins=origins)
            done(len(page))
        for start in range(0, len(beliefs), _BELIEFS_AT_ONCE):
            page = beliefs[start : start + _BELIEFS_AT_ONCE]
            batch(partial(_run, "erase_beliefs", {"id": page}))
            done(len(page))


def _until_none_left(batch: Batch, name: str, **parameters: Any) -> None:
    """Repeat a query that deletes up to `$limit` things, until it deletes fewer."""

    def may_leave_some(limit: int) -> bool:
        return bool(
            batch(partial(_run, name, parameters | {"limit": limit}))[0]["deleted"] >= limit
        )

    size = BatchSize(BATCH)
    while size.fit(may_leave_some):
        pass


def _run(name: str, parameters: dict[str, Any], tx: Transaction) -> Any:
    return tx.rows(name, **parameters)
