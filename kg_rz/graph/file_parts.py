"""A graph's *parts*: what each of its files contributes, and the beliefs that they add up to."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BeliefGraph, belief_frame
from kg_rz.graph.columns import Columns
from kg_rz.graph.statements import ASSERTED_BY, ASSERTED_WITH, PERIOD, assertions, statements_of

#: The digest of a part that does not come from a file, or whose file is gone.
NO_FILE = ""
#: The name of the part that holds what the rules derive. It is also the `origin` of their edges.
RULES = "(rules)"
#: The name of the part that holds the confirmed statements, and of their stand-in for a source.
CONFIRMATIONS = "(confirmed)"
#: The name of the part that holds what was remembered.
MEMORIES = "(remembered)"


@dataclass(frozen=True)
class Part:
    """The beliefs that one file states. `name` is unique in the graph, and its edges' `origin`."""

    name: str
    path: str | None
    digest: str
    beliefs: Columns
    edge_attributes: tuple[str, ...] = ()
    #: The file's edges, if an edge that another file repeats is to count only once. Otherwise None.
    relations: Columns | None = None
    #: Only in the part RULES: the ids that name one entity, with the columns of `matches.COLUMNS`.
    matches: Columns | None = None

    @property
    def ids(self) -> list[str]:
        return list(self.beliefs["id"].tolist())


def stacked(parts: Iterable[Part]) -> pd.DataFrame:
    """The belief rows of all parts in one table, indexed by the name of their part."""
    parts = list(parts)
    tables = [BeliefGraph().tables()[0], *(part.beliefs for part in parts)]
    tables = [
        {k: v for k, v in table.items() if k not in (ASSERTED_BY, ASSERTED_WITH)}
        for table in tables
    ]
    names = columns.objects([part.name for part in parts])
    index = np.repeat(names, [columns.length(part.beliefs) for part in parts])
    return belief_frame(columns.concatenated(tables)).set_axis(pd.Index(index, dtype=object))


def only(parts: Iterable[Part], ids: Collection[str]) -> list[Part]:
    """The parts with only these beliefs."""
    return [
        replace(
            part,
            beliefs=columns.rows(
                part.beliefs, pd.Index(part.beliefs["id"], dtype=object).isin(ids)
            ),
        )
        for part in parts
    ]


def stated_beliefs(parts: Iterable[Part]) -> pd.DataFrame:
    """A row for each belief, with the last value that any part states for each column."""
    stated = stacked(parts)
    stated = stated.reset_index(drop=True)
    if not (is_shared := stated["id"].duplicated(keep=False)).any():
        return stated
    shared = stated[is_shared]
    merged = shared.groupby("id", sort=False).last().reset_index()
    merged = merged.set_axis(shared.index[~shared["id"].duplicated()]).astype(stated.dtypes)
    return pd.concat([stated[~is_shared], merged]).sort_index(ignore_index=True)


def statements_in(parts: Iterable[Part]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The statements of these parts, and a table of which `source` asserts which belief `id`."""
    parts = list(parts)
    stating = (part for part in parts if "predicate" in part.beliefs)
    return statements_of(stated_beliefs(stating)), assertions((p.name, p.beliefs) for p in parts)


def with_earlier_ids(beliefs: Columns, earlier: Part, parts: Iterable[Part]) -> Columns:
    """A file's beliefs, where a statement keeps the id that the file's last load gave it.

    A statement with a period or a unit has an id like `t1f3…@9c2e…`. If the file is stored with the
    part before the `@` as an id, and no other of the `parts` is, that goes on naming the statement.
    """
    if "predicate" not in beliefs or not any(name in beliefs for name in (*PERIOD, "unit")):
        return beliefs
    ids = beliefs["id"].tolist()
    known = set(earlier.ids)
    if free := known.difference(ids):
        free.difference_update(*(p.ids for p in parts if p.name not in (earlier.name, RULES)))
    for at, name in enumerate(ids):
        if name not in known and (plain := name.partition("@")[0]) in free:
            ids[at] = plain
            free.remove(plain)
    return beliefs | {"id": columns.objects(ids)}
