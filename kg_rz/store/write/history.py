"""The history of a graph: an entry for each load and each change, with what `undo` needs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import NotFoundError
from kg_rz.common.fronts import command
from kg_rz.graph.patch import Patch
from kg_rz.store.commit import upgrade
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import pack, unpack
from kg_rz.store.read import lists
from kg_rz.store.write import file_records

SHIFT = ("confidence_before", "confidence", "status_before", "status")


@dataclass(frozen=True)
class Entry:
    """The properties of one `:BeliefChange`."""

    properties: dict[str, Any]

    @property
    def revision(self) -> int:
        return int(self.properties["revision"])

    @property
    def name(self) -> str:
        return f"revision {self.revision} ({self.properties['summary']})"

    @cached_property
    def patch(self) -> Patch:
        data = self.unpacked("patch")
        for belief in filter(None, chain.from_iterable(data["beliefs"].values())):
            belief["properties"] = upgrade.renamed(belief["properties"])
        return Patch.from_json(data)

    def unpacked(self, name: str) -> Any:
        return unpack(self.properties[name]) if name in self.properties else []


def record(tx: Transaction, revision: int, kind: str, summary: str, **more: Any) -> None:
    """Add an entry to the history. A dictionary among `more` is stored as compressed JSON."""
    packed = {k: pack(v) if isinstance(v, dict) else v for k, v in more.items()}
    tx.rows(
        "record_change", entry={"revision": revision, "kind": kind, "summary": summary} | packed
    )


def amend(tx: Transaction, revision: int, **changes: Any) -> None:
    tx.rows("amend_change", revision=revision, changes=changes)


def standing(tx: Transaction, limit: int | None = None) -> list[Entry]:
    """The changes that have not been undone, newest first."""
    rows = tx.rows("pull_changes", revision=None, limit=lists.row_limit(limit))
    return [Entry(row["entry"]) for row in rows]


def entry(tx: Transaction, revision: int) -> Entry:
    for row in tx.rows("pull_changes", revision=revision, limit=1):
        return Entry(row["entry"])
    raise NotFoundError(f"No change has the revision {revision}. {command('history')} lists them.")


def listed(tx: Transaction, name: str | None, limit: int | None, offset: int) -> pd.DataFrame:
    """The history, newest first. For the belief `name`: its entries, and how each moved it."""
    belief = None if name is None else _belief(tx, name)
    files = (
        [part.name for part in file_records.read_parts(tx) if belief in part.ids] if belief else []
    )
    table = lists.table(tx, "list_history", limit, offset, belief=belief, files=files)
    shifts = table.pop("shifts")
    whole = {"revision": "int", "undone_by": "Int64", "overwritten_by": "Int64"}
    table = table.astype(whole).assign(at=pd.to_datetime(table["at"], utc=True).dt.floor("s"))
    if belief is None:
        return table
    moved = [unpack(data).get(belief) if isinstance(data, bytes) else None for data in shifts]
    rows = pd.DataFrame([row or [None] * len(SHIFT) for row in moved], columns=list(SHIFT))
    return table.join(rows.astype(dict(zip(SHIFT, ["float", "float", TEXT, TEXT], strict=True))))


def _belief(tx: Transaction, name: str) -> str:
    """The id that `name` refers to. An exact id in the history wins, even of a retracted belief."""
    if tx.rows("list_history", belief=name, files=[], limit=1, offset=0):
        return name
    return lists.find_belief(tx, name)
