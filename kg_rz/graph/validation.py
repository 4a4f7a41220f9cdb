"""Checks the tables of a graph, and brings their values into one form."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.constants import MAX_WEIGHT
from kg_rz.common.errors import InputError, RowError
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells, columns, signs
from kg_rz.graph.columns import Column, Columns, free_name
from kg_rz.graph.statements import CONFIRMED, DERIVED, ITEM_RESULTS

BELIEF_COLUMNS = ("id", "text", "credibility", "authority")
EDGE_COLUMNS = ("source", "target", "sign", "weight", "type")

# Properties that kg-rz writes itself. An attribute of such a name is kept as `file_<name>`.
_RESERVED = {
    "beliefs": frozenset(
        {"graph", "confidence", "status", "zone", "side", "accepted", "sourced_credibility"}
        | {"dispute", *DERIVED, *ITEM_RESULTS, CONFIRMED}
    ),
    "edges": frozenset({"origin"}),
}

Note = Callable[[str], None]


def clean(
    beliefs: Any, edges: Any, vocabulary: signs.Vocabulary, note: Note
) -> tuple[Columns, Columns]:
    """Check and normalize both tables, and add each belief that only the edges name."""
    listed = _clean_beliefs(_table(beliefs, "beliefs", ["id"]), note)
    joined = _clean_edges(_table(edges, "edges", ["source", "target"]), vocabulary, note)
    known = set(listed["id"].tolist())
    ends = pd.unique(np.column_stack([joined["source"], joined["target"]]).ravel())
    if unlisted := [end for end in ends.tolist() if end not in known]:
        if known:
            note(unlisted_note(unlisted))
        listed = columns.concatenated([listed, {"id": columns.objects(unlisted)}])
    return listed, joined


def unlisted_note(ids: list[str]) -> str:
    """The note for beliefs that edges name and no list of beliefs does, which may be typos."""
    return f"added {counted(len(ids), 'belief')} that only the edges name: {some(ids)}."


def _table(data: Any, table: str, required: list[str]) -> Columns:
    if data is None or (isinstance(data, list) and all(isinstance(row, Mapping) for row in data)):
        given, count = columns.of_records(data or []), len(data or [])
    elif _is_columns(data):
        given, count = dict(data), columns.length(data)
    else:
        frame = _frame(data, table)
        given, count = columns.of_frame(frame), len(frame)
    for name in required:
        if name not in given:
            if count:
                found = some(list(given), 8) or "none"
                raise InputError(f"The {table} need a column {name!r}. They have: {found}.")
            given[name] = columns.objects([])
    return given


def _is_columns(data: Any) -> bool:
    return (
        isinstance(data, dict)
        and all(isinstance(name, str) and isinstance(v, np.ndarray) for name, v in data.items())
        and all(values.ndim == 1 and values.dtype.kind in "Oif" for values in data.values())
        and len({len(values) for values in data.values()}) == 1
    )


def _frame(data: Any, table: str) -> pd.DataFrame:
    try:
        # Values stay objects: one missing number would otherwise turn whole numbers into floats.
        frame = data if isinstance(data, pd.DataFrame) else pd.DataFrame(data, dtype=object)
    except (TypeError, ValueError) as error:
        raise InputError(f"The {table} make no table: {error}. Pass a DataFrame.") from None
    names = frame.columns.map(str)
    if names.has_duplicates:
        twice = names[names.duplicated()][0]
        raise InputError(f"The {table} have two columns named {quoted(twice)}. Rename one.")
    return frame


def _clean_beliefs(given: Columns, note: Note) -> Columns:
    beliefs = {
        "id": cells.each(given, "id", cells.identifier, "beliefs"),
        "text": cells.each(given, "text", cells.text, "beliefs"),
        "credibility": _shares(given, "credibility"),
        "authority": _shares(given, "authority"),
        **_attributes(given, "beliefs", BELIEF_COLUMNS, note),
    }
    if len(set(beliefs["id"].tolist())) == len(beliefs["id"]):
        return beliefs
    return columns.of_frame(_merged(columns.to_frame(beliefs, ("id", "text")), note))


def _merged(beliefs: pd.DataFrame, note: Note) -> pd.DataFrame:
    """Merge the rows that share an id. Raises RowError if they disagree."""
    repeated = beliefs["id"].duplicated()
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


def _clean_edges(given: Columns, vocabulary: signs.Vocabulary, note: Note) -> Columns:
    ends = {end: cells.each(given, end, cells.identifier, "edges") for end in ("source", "target")}
    sign, weight = signs.resolve(given, vocabulary, note)
    if (huge := weight > MAX_WEIGHT).any():
        problem = f"the weight {weight[huge][0]:g} is above {MAX_WEIGHT:g}. Scale the weights down."
        raise RowError("edges", int(huge.argmax()), problem)
    return {
        **ends,
        "sign": sign,
        "weight": weight,
        "type": cells.each(given, "type", cells.text, "edges"),
        **_attributes(given, "edges", EDGE_COLUMNS, note),
    }


def _shares(given: Columns, name: str) -> Column:
    shares = cells.number_column(given, name, "beliefs")
    if (outside := (shares < 0) | (shares > 1)).any():
        raise RowError(
            "beliefs",
            int(outside.argmax()),
            f"the {name} {shares[outside][0]:g} is not between 0 and 1. Write it like 0.8 or 80%.",
        )
    return shares


def _attributes(given: Columns, table: str, own: tuple[str, ...], note: Note) -> Columns:
    """The user's extra columns as plain values, renamed where kg-rz reserves the name."""
    attributes, renamed = {}, {}
    for name in (name for name in given if name not in own):
        values = cells.each(given, name, cells.plain, table)
        if all(value is None for value in values):
            continue
        kept_as = name.replace("\0", "").encode(errors="replace").decode() or "unnamed"
        kept_as = free_name(kept_as, _RESERVED[table] | given.keys() - {name})
        if kept_as != name:
            renamed[name] = kept_as
        attributes[kept_as] = values
    if renamed:
        what, those = ("columns", "those names") if len(renamed) > 1 else ("column", "that name")
        note(
            f"kept the {what} {some(renamed, 9)} as {some(renamed.values(), 9)}, since kg-rz uses "
            f"{those}."
        )
    return attributes
