"""Makes room for the result `dispute` in a graph that has never had it.

Such a graph may have a property of that name from the user's own files. It becomes `file_dispute`,
which is what a load calls it now.
"""

from typing import TypeVar

from kg_rz.common.progress import log
from kg_rz.common.wording import counted
from kg_rz.graph.columns import free_name
from kg_rz.store.driver.database import Database
from kg_rz.store.read.head import Head

_T = TypeVar("_T")


def make_room(database: Database, head: Head) -> None:
    """Rename the property on all beliefs, in one transaction. It is safe to repeat."""
    # Every run that writes `dispute` also records its semantics.
    if not head.exists or "semantics" in head.properties:
        return
    if moved := database.write(lambda tx: tx.one("move_dispute")["moved"]):
        log.warning(
            "Renamed your property 'dispute' to 'file_dispute' on %s, since a run writes a result "
            "of that name.",
            counted(moved, "belief"),
        )


def renamed(stated: dict[str, _T]) -> dict[str, _T]:
    """Properties or columns as a file's record or the history kept them, under today's names."""
    return {free_name(k, stated) if k == "dispute" else k: v for k, v in stated.items()}
