"""The *overview* of a large graph of statements: the first rows of its lists, stored by each run.

To find those rows in Neo4j would take a pass over the whole graph.
"""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.store.driver.values import listed, pack, unpack
from kg_rz.store.read.head import READY, Head

#: More than a page of the command line or of the service has.
ROWS = 120


@dataclass(frozen=True)
class Overview:
    #: For each list, the type and the values of each column.
    lists: dict[str, dict[str, tuple[str, list[Any]]]]
    #: The beliefs that bear on all others; see `analysis/bearings.py`.
    bearings: list[str] | None
    #: For `predicates` and for `subjects`, the name that each spelling goes by; see there too.
    names: dict[str, dict[str, str]] | None

    @classmethod
    def of(cls, head: Head) -> Self | None:
        """The graph's overview, unless it has none or has been written to since."""
        if head.state != READY or not isinstance(data := head.properties.get("overview"), bytes):
            return None
        found = unpack(data)
        if found["revision"] != head.revision:
            return None
        return cls(found["lists"], found["bearings"], found.get("names"))


def packed(
    revision: int,
    lists: dict[str, pd.DataFrame],
    bearings: list[str] | None,
    names: dict[str, dict[str, str]] | None,
) -> bytes:
    def column(values: "pd.Series[Any]") -> tuple[str, list[Any]]:
        is_text = isinstance(values.dtype, pd.StringDtype)
        return "text" if is_text else str(values.dtype), listed(values)

    tables = {name: {str(key): column(rows[key]) for key in rows} for name, rows in lists.items()}
    return pack({"revision": revision, "lists": tables, "bearings": bearings, "names": names})


def page(head: Head, name: str, limit: int | None, offset: int) -> pd.DataFrame | None:
    """A page of the list `name`, if the overview has all of it."""
    if limit is None or min(limit, offset) < 0 or offset + limit > ROWS:
        return None
    if not (found := Overview.of(head)) or name not in found.lists:
        return None
    rows = pd.DataFrame(
        {
            key: pd.Series(values[offset : offset + limit], dtype=TEXT if kind == "text" else kind)
            for key, (kind, values) in found.lists[name].items()
        }
    )
    names = rows.filter(regex="_name$")
    return rows.drop(columns=names.columns) if names.isna().all(axis=None) else rows
