"""Finds the few beliefs that a small load can change, so that only those are read and compared."""

from collections.abc import Collection
from typing import Any, cast

import numpy as np
import pandas as pd

from kg_rz.graph import columns
from kg_rz.graph.columns import Column, Columns
from kg_rz.graph.file_parts import Part, only

_HASHED = ("sign", "weight", "type", "rule")


def with_other_rule_edges(stored: pd.DataFrame, wanted: Columns) -> tuple[set[str], Column]:
    """The beliefs whose edges by the rules are not as `wanted`, and a mask of their wanted edges.

    `stored` are the edges of a pull. Each belief's edges are compared by the sum of their hashes.
    """
    ids = cast(pd.CategoricalDtype, stored["source"].dtype).categories
    ruled = stored.reindex(columns=["source", "target", *_HASHED])
    ruled = ruled[ruled["rule"].notna()]
    source, target = (columns.positions(ids, wanted[end]) for end in ("source", "target"))
    # A belief that is not stored yet has the number -1, and so the last place.
    sums = np.zeros(len(ids) + 1, np.uint64)
    np.add.at(sums, source, _hashes(target, *(wanted[name] for name in _HASHED)))
    own = (ruled["target"].cat.codes, *(ruled[name] for name in _HASHED))
    np.subtract.at(sums, ruled["source"].cat.codes, _hashes(*own))
    differs = sums != 0
    differs[-1] = True
    return set(ids[differs[:-1]]), differs[source]


def with_other_edges(stored: pd.DataFrame) -> set[str]:
    """The beliefs that have an edge which no rule made."""
    own = stored["source"][stored["rule"].isna()] if "rule" in stored else stored["source"]
    return set(own.unique())


def for_links(ids: Collection[str], parts: Collection[Part]) -> set[str]:
    """The statements that the links of these beliefs depend on.

    Those are the beliefs themselves, any that they were split from, and any that name their
    entities.
    """
    own = [part.beliefs for part in only(parts, ids)]
    wanted = {*ids, *(name for table in own for name in table.get("split_from", ()) if name)}
    entities = {
        name for table in own for end in ("subject", "object") for name in table.get(end, ())
    }
    for table in (part.beliefs for part in parts):
        for end in ("subject", "object"):
            if (names := table.get(f"{end}_name")) is not None and end in table:
                is_naming = pd.notna(names) & pd.Index(table[end], dtype=object).isin(entities)
                wanted.update(table["id"][is_naming])
    return wanted


def _hashes(*parts: Any) -> Column:
    hashes = np.zeros(len(parts[0]), np.uint64)
    for values in parts:
        if values.dtype.kind in "iuf":
            own = np.asarray(values, dtype=float).view(np.uint64)
        else:
            codes, texts = columns.factorized(values)
            own = pd.util.hash_array(columns.objects([*map(str, texts), ""]))[codes]
        hashes = (hashes ^ own) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    return hashes
