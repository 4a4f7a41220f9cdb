"""Writes verdicts on a user's own nodes and relationships, and keeps them up to date.

Each such element gets a *mark*: `rz_graph`, and the belief that was made of it. Later verdicts find
their elements by those marks, and never by Neo4j's ids, which do not last. The head lists in
`marked` which kinds of elements have marks. One that is `annotated` and lacks that list is from an
earlier release, and goes by ids until its next run.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from kg_rz.common import progress
from kg_rz.graph.user_graph import Mark, Marks
from kg_rz.store.commit.backlog import Commit
from kg_rz.store.driver.database import BATCH, Transaction
from kg_rz.store.read import pull

#: For the query on nodes and for that on relationships: each element's new mark, or None for none.
Edits = dict[str, dict[str, Mark | None]]
_QUERIES = {True: "mark_nodes", False: "mark_relationships"}


def kinds(wanted: Marks) -> list[str]:
    """What the head lists as `marked`."""
    there = {
        "nodes": any(mark.belief for mark in wanted.nodes.values()),
        "relationships": wanted.relationships,
        "properties": any(mark.statements for mark in wanted.nodes.values()),
    }
    return [kind for kind, is_there in there.items() if is_there]


def go_by_ids(head: Mapping[str, Any]) -> bool:
    return bool(head.get("annotated")) and "marked" not in head


def edits(tx: Transaction, wanted: Marks, take_over: bool) -> Edits:
    """What it takes to get the `wanted` marks. Another graph's stay, unless `take_over`."""
    found: Edits = {"mark_nodes": {**wanted.nodes}, "mark_relationships": {**wanted.relationships}}
    if any("@" in (mark.belief or "") for mark in wanted.relationships.values()):
        _use_stored_ids(found, set(pull.stored_ids(tx)))
    for is_node, element, graph, belief, statements in tx.pages("read_marks"):
        own = found[_QUERIES[is_node]]
        if (mark := own.get(element)) is None:
            if graph == tx.graph:
                own[element] = None
        elif (graph, belief, statements) == (tx.graph, *mark[:2]) or not (
            take_over or graph == tx.graph
        ):
            del own[element]
    return {name: own for name, own in found.items() if own}


def write(tx: Commit, changes: Edits) -> None:
    with progress.step("Marking your graph", sum(map(len, changes.values()))) as done:
        for name, own in changes.items():
            tx.write_results(name, _columns(own), done)


def refresh(tx: Commit, head: Mapping[str, Any]) -> None:
    """Copy the results onto the marked elements, once they are written."""
    if go_by_ids(head):
        tx.after_results("annotate", all=False)
    for kind in head.get("marked") or ():
        tx.after_results_until_done(f"annotate_{kind}")


def remove_all(found: Edits, batch: Callable[[Callable[[Transaction], Any]], Any]) -> None:
    """Carry out edits in transactions of their own, as a graph is dropped."""

    def send(name: str, elements: list[str], tx: Transaction) -> None:
        tx.write(name, _columns(dict.fromkeys(elements)))

    for name, own in found.items():
        elements = list(own)
        for start in range(0, len(elements), BATCH):
            batch(partial(send, name, elements[start : start + BATCH]))


def _columns(marks: Mapping[str, Mark | None]) -> dict[str, list[Any]]:
    return {
        "element": list(marks),
        "belief": [mark and mark.belief for mark in marks.values()],
        "statements": [(mark and mark.statements) or None for mark in marks.values()],
        "proof": [mark and mark.proof for mark in marks.values()],
    }


def _use_stored_ids(found: Edits, stored: set[Any]) -> None:
    """A statement that has gained a period keeps the id that it had without; see `file_parts`."""
    own = found["mark_relationships"]
    for element, mark in own.items():
        name = (mark and mark.belief) or ""
        if mark and name not in stored and (plain := name.partition("@")[0]) in stored:
            own[element] = mark._replace(belief=plain)
