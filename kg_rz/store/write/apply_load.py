"""Carries out a load's plan."""

import dataclasses
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial

import numpy as np
import pandas as pd

from kg_rz.common import progress
from kg_rz.common.wording import counted
from kg_rz.store.commit.writer import LANES, Writer
from kg_rz.store.driver.batch_size import BatchSize
from kg_rz.store.driver.database import BATCH, Transaction
from kg_rz.store.driver.values import property_maps, sparse
from kg_rz.store.read.pull import Keys
from kg_rz.store.write import file_records, links
from kg_rz.store.write.plan_load import Plan
from kg_rz.store.write.results import RESULT_COLUMNS


def stage(writer: Writer, plan: Plan) -> Plan:
    """Write the bulk of a large load in batches before its commit. Returns the rest of the plan.

    Only additions that can be deleted again are staged: new beliefs, their links, and the edges of
    files that have none in the graph yet. A small plan is returned unchanged.
    """
    fresh = plan.new_edges["origin"].isin(plan.fresh_origins)
    ahead = plan.links.new["id"].isin(plan.new_beliefs.index)
    total = len(plan.new_beliefs) + int(fresh.sum()) + int(ahead.sum())
    if total <= BATCH:
        return plan
    writer.stage(plan.new_beliefs.index.tolist(), plan.fresh_origins)
    with progress.step("Writing beliefs and edges", total) as done:
        _in_batches(writer, plan.new_beliefs, _create_beliefs, done)
        _in_batches(writer, plan.new_edges[fresh], partial(_create_edges, plan.keys), done)
        # One lane, since two would wait for each other at the same sources and entities.
        _in_batches(
            writer,
            plan.links.entities,
            partial(links.name_entities, rename=False),
            lambda _rows: None,
            lanes=1,
        )
        _in_batches(writer, plan.links.new[ahead], links.create, done, lanes=1)
    # An entity that was there before gets its new name only with the commit.
    renamed = plan.links.entities[plan.links.entities["is_known"]]
    left = dataclasses.replace(plan.links, new=plan.links.new[~ahead], entities=renamed)
    return dataclasses.replace(
        plan, new_beliefs=plan.new_beliefs[:0], new_edges=plan.new_edges[~fresh], links=left
    )


def apply(tx: Transaction, plan: Plan, revision: int) -> int:
    """Write all of a plan. Returns the number of beliefs that were removed."""
    keys, changed, old = plan.keys, plan.edge_changes, plan.old_edges
    with progress.step("Writing changes"):
        _create_beliefs(plan.new_beliefs, tx)
        ids, changes = keys.stored(plan.belief_changes), list(plan.belief_changes.values())
        tx.write("update_beliefs", {"id": ids, "changes": changes})
        tx.write("delete_edges", {"element": old.index.tolist(), "origin": old["origin"].tolist()})
        columns = {name: changed[name].tolist() for name in ("origin", "changes")}
        tx.write("update_edges", {"element": changed.index.tolist(), **columns})
        for start in range(0, len(plan.new_edges), BATCH):
            _create_edges(keys, plan.new_edges[start : start + BATCH], tx)
        links.apply(tx, plan.links)
        tx.write("record_loads", {"record": file_records.records(plan.parts, revision)})
        unnamed = keys.stored(plan.unnamed_beliefs)
        return int(tx.one("prune_beliefs", id=unnamed)["deleted"]) if unnamed else 0


def counts(plan: Plan, removed_beliefs: int) -> dict[str, int]:
    """What a plan changes, in numbers. A belief that gains or loses a source has changed."""
    relinked = pd.concat([plan.links.old["id"], plan.links.new["id"]])
    relinked = relinked[~relinked.isin(plan.new_beliefs.index)]
    return {
        "beliefs_added": len(plan.new_beliefs),
        "beliefs_changed": len({*plan.belief_changes, *relinked} - set(plan.unnamed_beliefs)),
        "beliefs_removed": removed_beliefs,
        "edges_added": len(plan.new_edges),
        "edges_changed": len(plan.edge_changes),
        "edges_removed": len(plan.old_edges),
    }


def kept_note(plan: Plan, removed_beliefs: int) -> str | None:
    """The note for beliefs that no file names any more, but that could not be deleted."""
    if not (kept := len(plan.unnamed_beliefs) - removed_beliefs):
        return None
    return (
        f"Kept {counted(kept, 'belief')} that no file names any more, "
        "because relationships of your own lead to them."
    )


def _in_batches(
    writer: Writer,
    rows: pd.DataFrame,
    create: Callable[[pd.DataFrame, Transaction], None],
    done: progress.Advance,
    lanes: int = LANES,
) -> None:
    """Call `create` on `rows` in batches, from `lanes` threads.

    Neo4j runs a transaction on one core, so it takes parallel transactions to use more.
    """
    size = BatchSize(BATCH)

    def send(batch: pd.DataFrame, lane: int, most: int) -> pd.DataFrame:
        writer.batch(partial(create, batch[:most]), lane)
        done(min(most, len(batch)))
        return batch[most:]

    def drive(lane: int) -> None:
        for start in range(lane * BATCH, len(rows), lanes * BATCH):
            left = rows[start : start + BATCH]
            while len(left) and not stopped.is_set():
                left = size.fit(partial(send, left, lane))

    stopped = threading.Event()
    with ThreadPoolExecutor(lanes) as pool:
        try:
            for finished in as_completed([pool.submit(drive, lane) for lane in range(lanes)]):
                finished.result()
        finally:
            stopped.set()


def _create_beliefs(beliefs: pd.DataFrame, tx: Transaction) -> None:
    results = {name: sparse(beliefs[name]) if name in beliefs else [] for name in RESULT_COLUMNS}
    more = property_maps(beliefs.drop(columns=list(RESULT_COLUMNS), errors="ignore"))
    tx.write("create_beliefs", {"id": beliefs.index.tolist(), "more": more, **results})


def _create_edges(keys: Keys, edges: pd.DataFrame, tx: Transaction) -> None:
    for sign, of_sign in edges.groupby("sign"):
        ends, ids = pd.factorize(np.concatenate([of_sign["source"], of_sign["target"]]))
        source, target = np.split(ends, 2)
        origins = of_sign["origin"].tolist()
        (row,) = tx.rows(
            "create_edges",
            int(str(sign)),
            id=keys.stored(ids.tolist()),
            source=source.tolist(),
            target=target.tolist(),
            weight=of_sign["weight"].tolist(),
            origin=origins if len(set(origins)) > 1 else origins[:1],
            more=property_maps(
                of_sign.drop(columns=["source", "target", "sign", "weight", "origin"])
            ),
        )
        tx.expect(len(of_sign), "create_edges", row["written"])
