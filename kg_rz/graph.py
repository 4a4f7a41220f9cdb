"""BeliefGraph, the one type that the importers, the mathematics and the sync layer share."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from kg_rz import cells, relations
from kg_rz.errors import InputError, RowError
from kg_rz.phrases import counted, quoted, some

BELIEF_COLUMNS = ("id", "text", "credibility", "authority")
EDGE_COLUMNS = ("source", "target", "sign", "weight", "type")

# Properties that kg-rz writes itself. An attribute of such a name is kept as `file_<name>`.
_RESERVED = {
    "beliefs": frozenset({"graph", "confidence", "status", "zone", "side", "accepted"}),
    "edges": frozenset({"origin"}),
}
# Larger weights could overflow when they are added up.
MAX_WEIGHT = 1e100


@dataclass(frozen=True)
class Origin:
    """The file that a graph was read from. `local_ids` says that its ids mean nothing elsewhere."""

    name: str
    path: str | None = None
    format: str = "python"
    local_ids: bool = False


class BeliefGraph:
    """Beliefs and the signed, weighted edges between them, as two checked DataFrames.

    `beliefs` needs `id`, and may have `text`, `credibility` and `authority`. `edges` needs
    `source`, `target` and one of `sign`, `type` or a signed `weight`. Each can be anything that
    makes a DataFrame. Other columns are kept. A belief that only the edges name is added.
    `map` gives the meaning of labels, as in `{"cites": "support"}`.

    `notes` lists whatever was assumed or merged on the way.
    """

    def __init__(
        self, beliefs: Any = None, edges: Any = None, *, map: Mapping[str, str | int] | None = None
    ) -> None:
        self.notes: list[str] = []
        self.origin: Origin | None = None
        listed = _clean_beliefs(_frame(beliefs, "beliefs", ["id"]), self.notes.append)
        self.edges = _clean_edges(
            _frame(edges, "edges", ["source", "target"]),
            relations.Vocabulary(map),
            self.notes.append,
        )
        ends = pd.Index(self.edges[["source", "target"]].to_numpy().ravel(), dtype="str").unique()
        unlisted = ends[~ends.isin(listed["id"])]
        if len(listed) and len(unlisted):
            self.notes.append(unlisted_note(unlisted.tolist()))
        self.beliefs = listed.reindex(range(len(listed) + len(unlisted)))
        self.beliefs["id"] = pd.array([*listed["id"].tolist(), *unlisted.tolist()], dtype="str")

    @classmethod
    def unchecked(cls, beliefs: pd.DataFrame, edges: pd.DataFrame, origin: Origin | None) -> Self:
        """Wrap frames that are known to be clean, since they come from checked graphs."""
        graph = cls.__new__(cls)
        graph.beliefs, graph.edges, graph.origin, graph.notes = beliefs, edges, origin, []
        return graph

    def checked(self) -> "BeliefGraph":
        """A copy that is checked again, since a user may have edited the frames in place."""
        copy = BeliefGraph(self.beliefs, self.edges)
        copy.origin, copy.notes = self.origin, list(dict.fromkeys([*self.notes, *copy.notes]))
        return copy

    def digest(self) -> str:
        """A fingerprint of the content, whatever the order of the rows and columns."""
        digest = hashlib.sha256()
        for frame in (self.beliefs, self.edges):
            names = sorted(frame.columns)
            attributes = {name: "str" for name in names if frame[name].dtype == object}
            rows = pd.util.hash_pandas_object(frame[names].astype(attributes), index=False)
            digest.update(repr(names).encode() + np.sort(rows.to_numpy()).tobytes())
        return digest.hexdigest()

    def summary(self) -> dict[str, Any]:
        """Where the graph came from, how much it holds, and the notes, ready for JSON."""
        signs = self.edges["sign"].value_counts()
        return {
            "path": self.origin and self.origin.path,
            "format": self.origin and self.origin.format,
            "beliefs": len(self.beliefs),
            "supports": int(signs.get(relations.SUPPORT, 0)),
            "contradictions": int(signs.get(relations.CONTRADICTION, 0)),
            "neutral": int(signs.get(relations.NEUTRAL, 0)),
            "attributes": [
                *self.beliefs.columns.drop(list(BELIEF_COLUMNS)),
                *self.edges.columns.drop(list(EDGE_COLUMNS)),
            ],
            "notes": self.notes,
        }

    def __repr__(self) -> str:
        sizes = counted(len(self.beliefs), "belief"), counted(len(self.edges), "edge")
        return f"<BeliefGraph: {', '.join(sizes)}>"


def unlisted_note(ids: list[str]) -> str:
    """The note for beliefs that edges name and no list of beliefs does, which may be typos."""
    return f"added {counted(len(ids), 'belief')} that only the edges name: {some(ids)}."


def _frame(data: Any, table: str, required: list[str]) -> pd.DataFrame:
    try:
        # Records stay objects: one missing key would otherwise turn whole numbers into floats.
        frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data, dtype=object)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {table} make no table: {error}. Pass a DataFrame.") from None
    frame = frame.reset_index(drop=True).rename(columns=str)
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"The {table} have two columns named {quoted(twice)}. Rename one.")
    for name in required:
        if name not in frame:
            if len(frame):
                found = some(frame.columns.tolist(), 8) or "none"
                raise InputError(f"The {table} need a column {name!r}. They have: {found}.")
            frame[name] = []
    return frame


def _clean_beliefs(given: pd.DataFrame, note: Callable[[str], None]) -> pd.DataFrame:
    beliefs = pd.DataFrame(
        {
            "id": _texts(given, "id", cells.identifier, "beliefs"),
            "text": _texts(given, "text", cells.text, "beliefs"),
            "credibility": _shares(given, "credibility"),
            "authority": _shares(given, "authority"),
            **_attributes(given, "beliefs", BELIEF_COLUMNS, note),
        }
    )
    repeated = beliefs["id"].duplicated()
    if not repeated.any():
        return beliefs
    groups = beliefs.groupby("id", sort=False)
    first = groups.transform("first")
    differs = beliefs[first.columns].notna() & (beliefs[first.columns] != first)
    if differs.any(axis=None):
        row, column = np.argwhere(differs.to_numpy())[0]
        raise RowError(
            "beliefs",
            int(row),
            f"the belief {quoted(beliefs['id'][row])} is listed again, with another "
            f"{first.columns[column]}. Keep one of its rows, or give each its own id.",
        )
    note(f"merged {counted(int(repeated.sum()), 'repeated row')}: {some(beliefs['id'][repeated])}.")
    return groups.first().reset_index()


def _clean_edges(
    given: pd.DataFrame, vocabulary: relations.Vocabulary, note: Callable[[str], None]
) -> pd.DataFrame:
    ends = {end: _texts(given, end, cells.identifier, "edges") for end in ("source", "target")}
    sign, weight = relations.resolve(given, vocabulary, note)
    if (huge := weight > MAX_WEIGHT).any():
        problem = f"the weight {weight[huge][0]:g} is above {MAX_WEIGHT:g}. Scale the weights down."
        raise RowError("edges", int(huge.argmax()), problem)
    return pd.DataFrame(
        {
            **ends,
            "sign": sign,
            "weight": weight,
            "type": _texts(given, "type", cells.text, "edges"),
            **_attributes(given, "edges", EDGE_COLUMNS, note),
        }
    )


def _texts(
    given: pd.DataFrame, name: str, clean: Callable[[Any], str | None], table: str
) -> "pd.Series[str]":
    values = cells.each(given[name], clean, table) if name in given else None
    return pd.Series(values, index=given.index, dtype="str")


def _shares(given: pd.DataFrame, name: str) -> "pd.Series[float]":
    values = cells.number_column(given[name], "beliefs") if name in given else np.nan
    shares = pd.Series(values, index=given.index, dtype=float)
    if (outside := (shares < 0) | (shares > 1)).any():
        raise RowError(
            "beliefs",
            int(outside.argmax()),
            f"the {name} {shares[outside].iloc[0]:g} is not between 0 and 1. "
            "Write it like 0.8 or 80%.",
        )
    return shares


def _attributes(
    given: pd.DataFrame, table: str, own: tuple[str, ...], note: Callable[[str], None]
) -> "dict[str, pd.Series[Any]]":
    """The columns that are none of ours, as plain values, under names that do not collide."""
    attributes = {}
    for name in given.columns.drop(list(own), errors="ignore"):
        values = pd.Series(cells.each(given[name], cells.plain, table), dtype=object)
        if values.isna().all():
            continue
        kept_as = name.replace("\0", "").encode(errors="replace").decode() or "unnamed"
        while kept_as in _RESERVED[table] or (kept_as != name and kept_as in given):
            kept_as = f"file_{kept_as}"
        if kept_as != name:
            note(f"kept the column {quoted(name)} as {kept_as!r}, since kg-rz uses that name.")
        attributes[kept_as] = values
    return attributes
