"""Interprets a table of matching ids, as a record linker writes it or a person keeps it.

Such a table has one of two shapes:

- A row for each match, and a column of ids for each side: `crm_id, erp_id`, or Splink's
  `unique_id_l, unique_id_r` with `source_dataset_l, source_dataset_r` and `match_probability`.
- A row for each record, with its `cluster_id`, its `unique_id` and perhaps its `source_dataset`.
"""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import PurePath

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import InputError
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.rules import MatchFile

#: The ids with the same `file` and `cluster` name one entity. `source` is "" where it is unknown.
COLUMNS = ["file", "cluster", "source", "id"]
LEAST_PROBABILITY = 0.5

_ID = "uniqueid|recordid|entityid|id|key|subject|entity"
_SOURCE = "sourcedataset|dataset|source|sourcefile|file|table"
_SIDES = [("l", "r"), ("left", "right"), ("ltable", "rtable"), ("a", "b"), ("1", "2"), ("x", "y")]
_PLAIN_PAIRS = [("left", "right"), ("id", "sameas"), ("subject", "sameas"), ("subject", "object")]
_CLUSTER = "clusterid|cluster|groupid|matchid"
_PROBABILITY = "matchprobability|probability|confidence|confidencescore|score"
_VERDICT = "match|ismatch|label|gold"
_NO = {"0", "false", "no", "n"}


def resolve(
    file: MatchFile,
    subjects: Mapping[str, Collection[str]],
    keys: Collection[str],
    note: Callable[[str], None],
) -> pd.DataFrame:
    """The matches of a file, with the columns `COLUMNS`.

    `subjects` has the subjects of each source, and `keys` the names of the wide tables' keys.
    """
    table = _Table(file, subjects, keys)
    if not (sides := table.clusters() or table.named_sides() or table.pairs()):
        example = [f"{PurePath(name).stem}_id" for name in subjects][:2]
        raise InputError(
            f"{file.path}, line 1: the columns {some(file.cells, 6)} name no source and no key of "
            f"the data. Name each column of ids after its source, like {some(example)}; or use "
            "Splink's names, unique_id_l and unique_id_r, or cluster_id and unique_id."
        )
    found = pd.concat(side[table.likely(note if side is sides[0] else None)] for side in sides)
    found = found[found["id"] != ""].assign(file=PurePath(file.path).name)[COLUMNS]
    known = found["id"].isin({name for own in subjects.values() for name in own})
    if len(found) and not known.any():
        raise InputError(
            f"{file.path}: none of its ids, such as {quoted(found['id'].iloc[0])}, names an entity "
            "of the data. Load it with the tables that it joins, and check which key they use."
        )
    if not known.all():
        unknown = found["id"][~known].unique()
        note(f"{file.path}: no statement is about {counted(len(unknown), 'id')}: {some(unknown)}.")
    if not found.duplicated("cluster").any():
        note(f"{file.path}: matches no two ids, and so joins nothing.")
    _require_sides(file, sides, subjects)
    return found.drop_duplicates(ignore_index=True)


class _Table:
    """Each of the methods that find the ids gives a table of `cluster`, `source` and `id` for each
    column of ids, or nothing if the file has another shape."""

    def __init__(
        self, file: MatchFile, subjects: Mapping[str, Collection[str]], keys: Collection[str]
    ) -> None:
        self._file, self._subjects = file, subjects
        self._cells = {_key(name): values for name, values in file.cells.items()}
        self._keys = [key for key in map(_key, keys) if key]
        self._ids = "|".join([*_ID.split("|")[:3], *map(re.escape, self._keys), _ID])

    def clusters(self) -> list[pd.DataFrame]:
        cluster, ids = self._column(_CLUSTER), self._column(self._ids)
        if cluster is None or ids is None:
            return []
        own = [name or f"row {number}" for number, name in enumerate(cluster)]
        return [self._side(ids, self._column(_SOURCE)).assign(cluster=own)]

    def named_sides(self) -> list[pd.DataFrame]:
        """The columns that are named after a source, or after the key of one."""
        sides = []
        for name, ids in self._cells.items():
            if source := self._source(re.sub(f"^({_ID})|({self._ids})$", "", name)):
                sides.append(self._side(ids, [source] * len(ids)))
            elif name in self._keys:
                sides.append(self._side(ids, None))
        return sides if len(sides) > 1 else []

    def pairs(self) -> list[pd.DataFrame]:
        for marks in _SIDES:
            ids, sources = (
                [self._column(pattern, mark) for mark in marks] for pattern in (self._ids, _SOURCE)
            )
            if ids[0] is not None and ids[1] is not None:
                return [self._side(ids[0], sources[0]), self._side(ids[1], sources[1])]
        for names in _PLAIN_PAIRS:
            if set(names) <= self._cells.keys():
                return [self._side(self._cells[name], None) for name in names]
        return []

    def likely(self, note: Callable[[str], None] | None) -> np.ndarray:
        """A mask of the rows that the file does not itself call unlikely or wrong."""
        chosen = np.ones(len(next(iter(self._cells.values()))), dtype=bool)
        if (shares := self._column(_PROBABILITY)) is not None:
            chosen &= [not cells.is_number(s) or _share(s) >= LEAST_PROBABILITY for s in shares]
        if (verdicts := self._column(_VERDICT)) is not None:
            chosen &= [verdict.lower() not in _NO for verdict in verdicts]
        if note and not chosen.all():
            note(
                f"{self._file.path}: passed over {counted(int((~chosen).sum()), 'row')} with a "
                f"probability below {LEAST_PROBABILITY}, or marked as no match."
            )
        return chosen

    def _column(self, pattern: str, mark: str = "") -> list[str] | None:
        names = (n for word in pattern.split("|") for n in (word + mark, mark + word))
        return next((self._cells[name] for name in names if name in self._cells), None)

    def _side(self, ids: list[str], named: list[str] | None) -> pd.DataFrame:
        """Ids whose source is not named belong to the one source that has them all, if any has."""
        names = named or [""] * len(ids)
        side = pd.DataFrame({"cluster": map(str, range(len(ids))), "source": names, "id": ids})
        side["id"] = cells.whole_ids(side["id"].astype(TEXT))
        for name, own in side[side["id"] != ""].groupby("source")["id"]:
            source = self._source(_key(str(name))) or self._holder(set(own))
            side.loc[own.index, "source"] = source
        return side

    def _source(self, word: str) -> str | None:
        """The source that a word names: `fodor` and `fodors` both name `fodors.csv`."""
        stems = {name: _key(PurePath(name).stem) for name in self._subjects}
        found = [name for name, stem in stems.items() if word in (stem, _key(name))] or [
            name
            for name, stem in stems.items()
            if min(len(word), len(stem)) > 2 and (stem.startswith(word) or word.startswith(stem))
        ]
        return found[0] if word and len(found) == 1 else None

    def _holder(self, ids: set[str]) -> str:
        found = [name for name, own in self._subjects.items() if ids.issubset(own)]
        return found[0] if len(found) == 1 else ""


def _require_sides(
    file: MatchFile, sides: list[pd.DataFrame], subjects: Mapping[str, Collection[str]]
) -> None:
    """Refuse ids with no source where each source counts from 1, which would chain all together."""
    unknown = pd.concat(side[side["source"] == ""].drop_duplicates("id") for side in sides)
    if len(sides) == 1:
        unknown = sides[0][sides[0]["source"] == ""]
    clusters = unknown[unknown["id"] != ""].groupby("id")["cluster"].nunique()
    shared = [i for i in clusters.index[clusters > 1] if sum(i in s for s in subjects.values()) > 1]
    if 2 * len(shared) > len(clusters):
        example = [f"{PurePath(name).stem}_id" for name in subjects][:2]
        raise InputError(
            f"{file.path}, line 1: several sources have the id {quoted(shared[0])}, and the "
            "columns "
            f"do not say whose is meant. Name each after its source, like {some(example)}."
        )


def _share(text: str) -> float:
    return cells.number(text, "," if "," in text else ".")


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
