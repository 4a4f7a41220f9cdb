"""BeliefGraph, the type in which the importers, the analysis and the store exchange a graph."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from kg_rz.common import notebook
from kg_rz.common.wording import condensed, counted
from kg_rz.graph import adapters, columns, signs, validation
from kg_rz.graph.columns import Columns
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import OWN_COLUMNS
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
    #: If two files that both set this have the same edge, merging them keeps it only once.
    edges_once: bool = False
    #: What the beliefs are, `nodes` or `statements`, for a format that can be read both ways.
    reading: str | None = None
    #: For records: the table's headings, those that are its key, and the one that names sources.
    headings: tuple[str, ...] = ()
    key: tuple[str, ...] = ()
    source_column: str | None = None


class BeliefGraph:
    """Beliefs and the signed, weighted edges between them, as two checked tables.

    Each table may be a DataFrame or anything that makes one, such as a list of dicts. Further
    columns are kept as attributes. A belief that only the edges name is added.

    Args:
        beliefs: Needs the column `id`. May have `text`, `credibility` (the trust that you give the
            belief) and `authority` (a value at which its confidence is fixed). Both numbers are
            from 0 to 1.
        edges: Needs `source`, `target`, and at least one of `sign` (1, -1 or 0), `type` (a label
            such as "supports" or "attacks") and `weight` (negative for a contradiction). An edge
            whose label is unknown is kept as neutral, with a note.
        map: The meaning of labels, as in `{"cites": "support"}`: "support", "contradiction" or
            "neutral". The key "*" stands for every unknown label.

    Attributes:
        notes: A sentence for each thing that was assumed, merged or skipped.
        origin: The `name`, `path` and `format` of the file that the graph was read from. None if it
            was made from tables or from several files.
        rules: The rules that were given to `read`, such as `single_valued`. They become
            contradictions when the graph is analyzed or loaded.

    Raises:
        InputError: A needed column is missing, or a value is impossible.
        SettingsError: `map` gives a meaning that is unknown.

    Example:
        >>> graph = kg_rz.BeliefGraph(
        ...     beliefs=[{"id": "trial", "credibility": 0.9}],
        ...     edges=[{"source": "trial", "target": "works", "type": "supports"}],
        ... )
        >>> graph
        <BeliefGraph: 2 beliefs, 1 edge>
        >>> graph.notes
        ["added 1 belief that only the edges name: 'works'."]
    """

    # A table is held as plain arrays until its DataFrame is asked for. From then on the DataFrame
    # is the only copy, since the user may edit it.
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
        """A row for each belief: `id`, `text`, `credibility`, `authority`, and any attributes.

        The table may be edited or replaced. It is checked again when the graph is next analyzed,
        loaded or written.

        Example:
            >>> kg_rz.read("examples/damp-wall/beliefs.csv").beliefs[["id", "credibility"]].head(2)
                   id  credibility
            0  gutter          0.2
            1  rising          0.9
        """
        if isinstance(self._beliefs, dict):
            self._beliefs = belief_frame(self._beliefs)
        return self._beliefs

    @beliefs.setter
    def beliefs(self, table: pd.DataFrame) -> None:
        self._beliefs = table

    @property
    def edges(self) -> pd.DataFrame:
        """A row for each edge: `source`, `target`, `sign`, `weight`, `type`, and any attributes.

        `sign` is 1 for a support, -1 for a contradiction and 0 for a neutral edge. `weight` is
        never negative, and `type` is the label as it was given. The table may be edited or
        replaced, like `beliefs`.

        Example:
            >>> kg_rz.BeliefGraph(edges=[{"source": "a", "target": "b", "weight": -2}]).edges
              source target  sign  weight type
            0      a      b    -1     2.0  NaN
        """
        if isinstance(self._edges, dict):
            self._edges = edge_frame(self._edges)
        return self._edges

    @edges.setter
    def edges(self, table: pd.DataFrame) -> None:
        self._edges = table

    def tables(self) -> tuple[Columns, Columns]:
        """Give the two tables as NumPy arrays, without making DataFrames.

        Returns:
            The beliefs and the edges, each as a dict from a column's name to its array. The arrays
                may be the graph's own, so do not write to them.

        Example:
            >>> beliefs, edges = kg_rz.read("examples/damp-wall/edges.csv").tables()
            >>> edges["weight"][:3]
            array([0.6, 0.3, 0.8])
        """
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
        """Convert the graph for NetworkX.

        Returns:
            A `MultiDiGraph` whose nodes are the ids. The other columns of `beliefs` and `edges` are
                attributes, where they have a value.

        Raises:
            KgRzError: NetworkX is not installed.

        Example:
            >>> kg_rz.read("examples/damp-wall").to_networkx().edges["moss", "gutter", 0]
            {'sign': 1, 'weight': 0.4, 'type': 'supports'...}
        """
        return adapters.to_networkx(*self.tables())

    def to_py2neo(self) -> Any:
        """Convert the graph for py2neo. No database is used.

        Returns:
            A `Subgraph` of `:Belief` nodes, and of relationships of the types `SUPPORTS`,
                `CONTRADICTS` and `RELATES_TO`. Parallel edges of one sign become one relationship,
                with the sum of their weights.

        Raises:
            KgRzError: py2neo is not installed.

        Example:
            >>> sorted(kg_rz.read("examples/damp-wall").to_py2neo().types())
            ['CONTRADICTS', 'RELATES_TO', 'SUPPORTS']
        """
        return adapters.to_py2neo(*self.tables())

    def digest(self) -> str:
        """A hash of the content that does not depend on the order of the rows and columns."""
        digest = hashlib.sha256()
        for table in self.tables():
            names = sorted(table)
            digest.update(repr(names).encode() + _sorted_rows([table[name] for name in names]))
        return digest.hexdigest()

    def summary(self) -> dict[str, Any]:
        """Say where the graph came from and how much it holds.

        Returns:
            A dict that is ready for JSON. It has the file's `path`, `format` and `reading`, each
                None where it does not apply; the counts `beliefs`, `supports`, `contradictions` and
                `neutral`; the names of the further columns as `attributes`; and the `notes`.
                A table of records also has its `headings`, those that are its `key`, and the
                `source_column`, which is None if the file or the sheet is the source.

        Example:
            >>> summary = kg_rz.read("examples/damp-wall/edges.csv").summary()
            >>> summary["format"], summary["supports"], summary["contradictions"]
            ('table', 17, 16)
        """
        beliefs, edges = self.tables()
        own = (
            *BELIEF_COLUMNS,
            *(OWN_COLUMNS if "predicate" in beliefs else ()),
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
        } | self._record_columns()

    def _record_columns(self) -> dict[str, Any]:
        if not (self.origin and self.origin.headings):
            return {}
        named = {"headings": list(self.origin.headings), "key": list(self.origin.key)}
        return named | {"source_column": self.origin.source_column}

    def _repr_html_(self) -> str:
        tables = {"Beliefs": self.beliefs, "Edges": self.edges}
        return notebook.page(repr(self).strip("<>"), condensed(self.notes), tables)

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
