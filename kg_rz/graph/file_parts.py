"""What each file says of beliefs, and what several of them say together."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BeliefGraph, belief_frame
from kg_rz.graph.columns import Columns
from kg_rz.graph.statements import ASSERTED_BY, assertions, statements_of

#: The digest of a part that stands for no file, or for none any more.
NO_FILE = ""
#: The part, and the origin, of the edges that rules make.
RULES = "(rules)"


@dataclass(frozen=True)
class Part:
    """What one file says of beliefs, under the name that it has in a graph."""

    name: str
    path: str | None
    digest: str
    beliefs: Columns
    edge_attributes: tuple[str, ...] = ()
    #: All of its edges, if they count only once among files.
    relations: Columns | None = None

    @property
    def ids(self) -> list[str]:
        return list(self.beliefs["id"].tolist())


def stacked(parts: Iterable[Part]) -> pd.DataFrame:
    """All that the parts say of beliefs, indexed by the name of the part that says it."""
    parts = list(parts)
    tables = [BeliefGraph().tables()[0], *(part.beliefs for part in parts)]
    tables = [{k: v for k, v in table.items() if k != ASSERTED_BY} for table in tables]
    names = columns.objects([part.name for part in parts])
    index = np.repeat(names, [columns.length(part.beliefs) for part in parts])
    return belief_frame(columns.concatenated(tables)).set_axis(pd.Index(index, dtype=object))


def stated_beliefs(parts: Iterable[Part]) -> pd.DataFrame:
    """A row for each belief, with the last value that any part states for each column."""
    stated = stacked(parts)
    if stated["id"].is_unique:
        return stated.reset_index(drop=True)
    return stated.groupby("id", sort=False).last().reset_index()


def statements_in(parts: Iterable[Part]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The statements of these parts, and who asserts which belief."""
    parts = list(parts)
    stating = (part for part in parts if "predicate" in part.beliefs)
    return statements_of(stated_beliefs(stating)), assertions((p.name, p.beliefs) for p in parts)
