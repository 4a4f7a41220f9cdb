"""BeliefGraph, the one type that the importers, the mathematics and the sync layer share."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from kg_rz.common.wording import counted
from kg_rz.graph import adapters, columns, signs, validation
from kg_rz.graph.columns import Columns
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import ASSERTED_BY, QUALITIES, TERMS
from kg_rz.graph.validation import BELIEF_COLUMNS, EDGE_COLUMNS

__all__ = ["BELIEF_COLUMNS", "EDGE_COLUMNS", "BeliefGraph", "Origin", "belief_frame", "edge_frame"]

# Up to this many rows, plain Python hashes a table sooner than pandas does.
_FEW_ROWS = 2000


@dataclass(frozen=True)
class Origin:
    """The file that a graph was read from."""

    name: str
    path: str | None = None
    format: str = "python"
    #: The ids that mean nothing outside the file.
    local_ids: frozenset[str] = frozenset()
    #: Whether an edge that another such file states too is the same edge, and not a second one.
    edges_once: bool = False
    #: `nodes` or `statements`, for a format that can be read both ways.
    reading: str | None = None


class BeliefGraph:
    """Beliefs and the signed, weighted edges between them, as two checked DataFrames.

    `beliefs` needs `id`, and may have `text`, `credibility` and `authority`. `edges` needs
    `source`, `target` and one of `sign`, `type` or a signed `weight`. Each can be anything that
    makes a DataFrame. Other columns are kept. A belief that only the edges name is added.
    `map` gives the meaning of labels, as in `{"cites": "support"}`.

    `notes` lists whatever was assumed or merged on the way.
    """

    # Each table is plain columns until someone asks for its DataFrame, which they may then edit.
    _beliefs: Columns | pd.DataFrame
    _edges: Columns | pd.DataFrame

    def __init__(
        self, beliefs: Any = None, edges: Any = None, *, map: Mapping[str, str | int] | None = None
    ) -> None:
        self.notes: list[str] = []
        self.origin: Origin | None = None
        #: The rules that it was read with. They become edges when it is analyzed or loaded.
        self.rules = Rules()
        vocabulary = signs.Vocabulary(map)
        self._beliefs, self._edges = validation.clean(beliefs, edges, vocabulary, self.notes.append)

    @classmethod
    def unchecked(
        cls, beliefs: Columns | pd.DataFrame, edges: Columns | pd.DataFrame, origin: Origin | None
    ) -> Self:
        """Wrap tables that are known to be clean, since they come from checked graphs."""
        graph = cls.__new__(cls)
        graph._beliefs, graph._edges, graph.origin, graph.notes = beliefs, edges, origin, []
        graph.rules = Rules()
        return graph

    @property
    def beliefs(self) -> pd.DataFrame:
        if isinstance(self._beliefs, dict):
            self._beliefs = belief_frame(self._beliefs)
        return self._beliefs

    @beliefs.setter
    def beliefs(self, table: pd.DataFrame) -> None:
        self._beliefs = table

    @property
    def edges(self) -> pd.DataFrame:
        if isinstance(self._edges, dict):
            self._edges = edge_frame(self._edges)
        return self._edges

    @edges.setter
    def edges(self, table: pd.DataFrame) -> None:
        self._edges = table

    def tables(self) -> tuple[Columns, Columns]:
        """The beliefs and the edges as plain arrays, which must not be changed."""
        beliefs, edges = (
            table if isinstance(table, dict) else columns.of_frame(table)
            for table in (self._beliefs, self._edges)
        )
        return beliefs, edges

    def checked(self) -> "BeliefGraph":
        """A copy that is checked again, since a user may have edited the frames in place."""
        copy = BeliefGraph(self._beliefs, self._edges)
        copy.origin, copy.notes = self.origin, list(dict.fromkeys([*self.notes, *copy.notes]))
        copy.rules = self.rules
        return copy

    def to_networkx(self) -> Any:
        """A `MultiDiGraph`, with all that is stated as attributes. NetworkX must be installed."""
        return adapters.to_networkx(*self.tables())

    def to_py2neo(self) -> Any:
        """A `Subgraph` of `:Belief` nodes. py2neo must be installed."""
        return adapters.to_py2neo(*self.tables())

    def digest(self) -> str:
        """A fingerprint of the content, whatever the order of the rows and columns."""
        digest = hashlib.sha256()
        for table in self.tables():
            names = sorted(table)
            digest.update(repr(names).encode() + _sorted_rows([table[name] for name in names]))
        return digest.hexdigest()

    def summary(self) -> dict[str, Any]:
        """Where the graph came from, how much it holds, and the notes, ready for JSON."""
        beliefs, edges = self.tables()
        own = (
            *BELIEF_COLUMNS,
            *((*TERMS, *QUALITIES, ASSERTED_BY) if "predicate" in beliefs else ()),
        )
        kinds = {
            "supports": signs.SUPPORT,
            "contradictions": signs.CONTRADICTION,
            "neutral": signs.NEUTRAL,
        }
        return {
            "path": self.origin and self.origin.path,
            "format": self.origin and self.origin.format,
            "reading": self.origin and self.origin.reading,
            "beliefs": len(beliefs["id"]),
            **{name: int(np.count_nonzero(edges["sign"] == sign)) for name, sign in kinds.items()},
            "attributes": [
                *(name for name in beliefs if name not in own),
                *(name for name in edges if name not in EDGE_COLUMNS),
            ],
            "notes": self.notes,
        }

    def __repr__(self) -> str:
        sizes = counted(len(self.beliefs), "belief"), counted(len(self.edges), "edge")
        return f"<BeliefGraph: {', '.join(sizes)}>"


def belief_frame(table: Columns) -> pd.DataFrame:
    return columns.to_frame(table, texts=("id", "text"))


def edge_frame(table: Columns) -> pd.DataFrame:
    return columns.to_frame(table, texts=("source", "target", "type"))


def _sorted_rows(table: list[columns.Column]) -> bytes:
    if len(table[0]) <= _FEW_ROWS:
        rows = zip(*(values.tolist() for values in table), strict=True)
        return "".join(sorted(map(ascii, rows))).encode()
    hashes = np.zeros(len(table[0]), dtype=np.uint64)
    for values in table:
        is_text = pd.api.types.infer_dtype(values) in ("string", "empty")
        if values.dtype == object and not is_text:
            values = columns.objects(list(map(repr, values)))
        hashes = pd.util.hash_array(hashes) ^ pd.util.hash_array(values)
    return np.sort(hashes).tobytes()
