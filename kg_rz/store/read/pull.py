"""Reads a stored graph as columns, which is several times as fast as a row for each edge."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from kg_rz.common import progress
from kg_rz.common.constants import MAX_WEIGHT, PARTS, ZONE_FIGURES
from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import StoredGraphError
from kg_rz.common.wording import counted, quoted
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, BeliefGraph
from kg_rz.graph.columns import objects
from kg_rz.graph.signs import EDGE_TYPES
from kg_rz.graph.statements import FOR_A_RUN, ITEM_RESULTS
from kg_rz.store.driver.cypher_files import SIGNS
from kg_rz.store.driver.database import BATCH, Transaction

RESULT_KEYS = (
    "confidence",
    "dispute",
    "status",
    "zone",
    "side",
    "sourced_credibility",
    *ITEM_RESULTS,
)
ZONE_NUMBERS = ("rank", "size", *ZONE_FIGURES, "fingerprint")
ZONE_TEXTS = ("regrown_from", "about")
ZONE_KEYS = ("id", *ZONE_NUMBERS, *ZONE_TEXTS)
# A query returns its columns as one row, which must fit in the server's heap. So they come in
# pages. Each page has to skip all earlier ones, so a larger graph gets larger pages.
_NODES_IN_A_PAGE = 250_000
_SOURCES_IN_A_PAGE = 150_000
_MOST_PAGES = 12


class Keys:
    """Converts belief ids between their text form and the form in which they are stored.

    kg-rz treats every id as text, but a belief that was written by hand may have an integer.
    """

    def __init__(self, graph: str, stored: Sequence[Any]) -> None:
        self._numbers: dict[str, int] = {}
        if set(map(type, stored)) <= {str}:
            return
        for key in stored:
            if type(key) not in (str, int):
                raise _nonsense(graph, f"a belief has the id {key!r}", "Ids are text or integers")
        self._numbers = {str(key): key for key in stored if isinstance(key, int)}
        for twin in self._numbers.keys() & set(stored):
            raise _nonsense(graph, f"two beliefs have the ids {twin} and {twin!r}", "Rename one")

    def admit(self, keys: Iterable[Any]) -> None:
        """Register the ids of beliefs that are about to be created."""
        self._numbers |= {str(key): key for key in keys if isinstance(key, int)}

    def stored(self, ids: Iterable[str]) -> list[Any]:
        """These ids as the database has them."""
        return [self._numbers.get(name, name) for name in ids] if self._numbers else list(ids)

    def texts(self, keys: list[Any]) -> "pd.Index[str]":
        """These stored ids as text."""
        return pd.Index(list(map(str, keys)) if self._numbers else keys, dtype=TEXT)


@dataclass(frozen=True)
class StoredAtlas:
    """The zones of the last run, and their members."""

    zones: pd.DataFrame
    members: pd.DataFrame


@dataclass(frozen=True)
class Stored:
    """A graph with the results of its last run. `results` is indexed by belief."""

    graph: BeliefGraph
    keys: Keys
    results: pd.DataFrame
    atlas: StoredAtlas
    #: Which `source` asserts which belief `id`; and the credibilities that the user gave to
    #: sources.
    assertions: pd.DataFrame
    credibilities: dict[str, float]


def stored_ids(tx: Transaction) -> list[Any]:
    """The ids of all beliefs, as they are stored."""
    return _paged(tx, "pull_beliefs", ["id"], 2)[0]


def belief_properties(
    tx: Transaction, names: Sequence[str], chosen: list[Any] | None = None
) -> tuple[pd.DataFrame, Keys]:
    """These properties as they are, and the labels `:ZONE` and `:ACCEPTED`.

    They are those of all beliefs, or of those with the stored ids `chosen`.
    """
    ids, *columns = _paged(tx, "pull_beliefs", ["id", *names], 2, chosen)
    keys = Keys(tx.graph, ids)
    return _table([*names, ":ZONE", ":ACCEPTED"], columns).set_axis(keys.texts(ids)), keys


def edge_properties(
    tx: Transaction, sources: int | list[Any], keys: Keys, names: Sequence[str], origins: list[str]
) -> pd.DataFrame:
    """The edges of these files, with these properties, indexed by their elementId.

    `sources` are the stored ids of the beliefs that they leave, or else the number of all beliefs.
    """
    found = []
    for page in _source_pages(sources):
        for row in tx.rows("pull_edge_properties", keys=names, origins=origins, **page):
            ends = {end: keys.texts(row[end]) for end in ("source", "target")}
            table = _table(names, row["columns"]).assign(**ends, sign=SIGNS[row["type"]])
            found.append(table.set_axis(row["element"]))
    return pd.concat(found) if found else pd.DataFrame(columns=[*names, "source", "target", "sign"])


def pull(tx: Transaction, before_waiting: Callable[[], object]) -> Stored:
    """Read all that a run needs. An invalid value raises a StoredGraphError that says where it is.

    `before_waiting` is called just before the edges are read, which is the longest wait.
    """
    with progress.step("Reading the graph from Neo4j"):
        if not tx.one("all_named")["so"] and (found := tx.one("count_nameless"))["nameless"]:
            example = f", such as {quoted(found['text'])}" if found["text"] else ""
            problem = f"there is no id on {counted(found['nameless'], 'belief')}{example}"
            raise _nonsense(tx.graph, problem, "Give each one an id")
        sourced = has_sources(tx)
        beliefs, table, keys = beliefs_for_a_run(tx, sourced)
        before_waiting()
        graph = BeliefGraph.unchecked(
            beliefs, edges(tx, len(table), table.index, keys, sourced), None
        )
        asserted = assertions(tx, len(table) * sourced, keys)
        return Stored(graph, keys, table, atlas(tx, keys), asserted, credibilities(tx))


def has_sources(tx: Transaction) -> bool:
    """Most graphs have none. They skip the columns and the queries that only sources need."""
    return bool(tx.rows("pull_sources"))


def terms(sourced: bool) -> tuple[str, ...]:
    """The columns that a run reads of the beliefs, beyond `BELIEF_COLUMNS`."""
    return (PARTS, *FOR_A_RUN) if sourced else (PARTS,)


def beliefs_for_a_run(
    tx: Transaction, sourced: bool, chosen: list[Any] | None = None
) -> tuple[pd.DataFrame, pd.DataFrame, Keys]:
    """The table of beliefs, their stored results and their keys: of all, or of those `chosen`."""
    results = [key for key in RESULT_KEYS if sourced or key not in ITEM_RESULTS]
    table, keys = belief_properties(tx, [*BELIEF_COLUMNS[1:], *results, *terms(sourced)], chosen)
    ids = table.index
    beliefs = pd.DataFrame({"id": ids, "text": table["text"].astype(TEXT).array})
    for name in ("credibility", "authority"):
        stated = table[name].to_numpy() != None  # noqa: E711 (a stored NaN counts as stated)
        if (bad := _first_outside(table[name][stated].tolist(), 1)) is not None:
            value, belief = table[name][stated].iloc[bad], ids[stated][bad]
            problem = f"the belief {quoted(belief)} has the {name} {value!r}"
            raise _nonsense(tx.graph, problem, "Set it to a number from 0 to 1, or remove it")
        beliefs[name] = table[name].to_numpy(dtype=float, na_value=np.nan)
    beliefs = beliefs.assign(**{term: _shared(table[term].to_numpy()) for term in terms(sourced)})
    return beliefs, table[[*results, ":ZONE", ":ACCEPTED"]].copy(), keys


def credibilities(tx: Transaction) -> dict[str, float]:
    """The credibilities that the user has given to sources, by source id."""
    stated = {
        str(row["id"]): row["credibility"] for row in tx.rows("pull_sources") if row["stated"]
    }
    if (bad := _first_outside(list(stated.values()), 1)) is not None:
        source, value = list(stated.items())[bad]
        problem = f"the source {quoted(source)} has the credibility {value!r}"
        raise _nonsense(tx.graph, problem, "Set it to a number from 0 to 1, or remove it")
    return stated


def atlas(tx: Transaction, keys: Keys) -> StoredAtlas:
    """The stored zones."""
    zones = _table(ZONE_KEYS, _paged(tx, "pull_zones", ZONE_KEYS))
    return StoredAtlas(zones, _members(tx, zones["id"].tolist(), keys))


def _source_pages(beliefs: int | list[Any]) -> list[dict[str, Any]]:
    """The parameters for each page: of so many beliefs, or of those with these stored ids."""
    if isinstance(beliefs, list):
        return [{"chosen": beliefs[at : at + BATCH]} for at in range(0, len(beliefs), BATCH)]
    size = max(_SOURCES_IN_A_PAGE, beliefs // _MOST_PAGES + 1)
    return [{"skip": start, "limit": size} for start in range(0, beliefs, size)]


def assertions(tx: Transaction, beliefs: int | list[Any], keys: Keys) -> pd.DataFrame:
    """Who asserts all of so many beliefs, or those with these stored ids."""
    sources, ids, shares = [], [], []
    for page in _source_pages(beliefs):
        row = tx.one("pull_assertions", **page)
        sources += row["source"]
        ids += row["id"]
        shares += row["confidence"]
    confidence = np.array(shares, dtype=float)
    confidence[(confidence < 0) | (confidence > 1)] = np.nan
    table = pd.DataFrame(
        {"source": pd.array(_shared(objects(sources)), dtype=TEXT), "id": keys.texts(ids)}
    )
    return table.assign(confidence=confidence)


def edges(
    tx: Transaction, sources: int | list[Any], ids: "pd.Index[str]", keys: Keys, rules: bool
) -> pd.DataFrame:
    """Read the edges that leave all of so many beliefs, or those with these stored ids.

    Their ends are pandas categories of `ids`: four bytes each, and already numbered.
    """
    none = BeliefGraph().edges.drop(columns="type")
    found = [none.astype({"source": np.int32, "target": np.int32})]
    ignored: Counter[str] = Counter()
    for page in _source_pages(sources):
        for kind, inside, source, target, weight, rule in tx.rows(
            "pull_edges", rules=rules, **page
        ):
            if not inside:
                ignored["that lead to a belief of another graph"] += len(source) * (kind in SIGNS)
            elif kind not in SIGNS:
                known = ", ".join(EDGE_TYPES.values())
                ignored[f"of the type {quoted(kind)}, which is none of {known}"] += len(source)
            elif (bad := _first_outside(weight, MAX_WEIGHT)) is not None:
                edge = f"the {kind} edge from {quoted(source[bad])} to {quoted(target[bad])}"
                mend = "Set it to a number from 0 up; the relationship type gives the sign"
                raise _nonsense(tx.graph, f"{edge} has the weight {weight[bad]!r}", mend)
            else:
                own = {
                    "source": _numbers(tx, ids, keys.texts(source)),
                    "target": _numbers(tx, ids, keys.texts(target)),
                    "sign": np.int8(SIGNS[kind]),
                    "weight": np.array(weight, dtype=float),
                    **dict(zip(("type", "rule"), rule or (), strict=False)),
                }
                found.append(pd.DataFrame(own))
    for what, count in (+ignored).items():
        progress.log.warning("Ignored %s %s.", counted(count, "relationship"), what)
    table, named = pd.concat(found, ignore_index=True), pd.CategoricalDtype(ids)
    for end in ("source", "target"):
        table[end] = pd.Categorical.from_codes(table[end], dtype=named)
    return table


def _numbers(tx: Transaction, ids: "pd.Index[str]", ends: "pd.Index[str]") -> NDArray[np.int32]:
    if ((numbers := ids.get_indexer(ends)) < 0).any():
        problem = (
            f"the belief {quoted(ends[int(numbers.argmin())])} came while the graph was being read"
        )
        raise _nonsense(tx.graph, problem, "Try again when nothing else is writing to it")
    return numbers.astype(np.int32)


def _members(tx: Transaction, zones: list[Any], keys: Keys) -> pd.DataFrame:
    columns: list[list[Any]] = [[], [], []]
    for start in range(0, len(zones), _SOURCES_IN_A_PAGE):
        row = tx.one("pull_members", id=zones[start : start + _SOURCES_IN_A_PAGE])
        for column, page in zip(columns, row, strict=True):
            column += page
    zone, belief, side = columns
    sides = np.array([value if value in (0, 1) else -1 for value in side], dtype=np.int64)
    return pd.DataFrame({"zone": np.array(zone, np.int64), "id": keys.texts(belief), "side": sides})


def _paged(
    tx: Transaction, name: str, keys: Sequence[str], more: int = 0, chosen: list[Any] | None = None
) -> list[list[Any]]:
    """Read all pages of a query, as a column for each key and `more` that the query adds."""
    columns: list[list[Any]] = [[] for _ in range(len(keys) + more)]
    for page in _source_pages(chosen or []):
        for column, values in zip(columns, tx.one(name, keys=keys, **page)[1], strict=True):
            column += values
    while chosen is None:
        limit = max(_NODES_IN_A_PAGE, len(columns[0]) // 4)
        size, page = tx.one(name, keys=keys, skip=len(columns[0]), limit=limit)
        for column, values in zip(columns, page, strict=True):
            column += values
        if size < limit:
            break
    return columns


def _shared(values: NDArray[Any]) -> NDArray[Any]:
    """The same values, with one object for equal texts, which saves memory and later look-ups."""
    if pd.api.types.infer_dtype(values) != "string":
        return values
    codes, distinct = pd.factorize(values)
    return np.append(distinct, np.array([None]))[codes]


def _table(names: Sequence[str], columns: list[list[Any]]) -> pd.DataFrame:
    series = (pd.Series(column, dtype=object) for column in columns)
    return pd.DataFrame(dict(zip(names, series, strict=True)))


def _first_outside(values: list[Any], most: float) -> int | None:
    """The place of the first value that is no number from 0 to `most`."""
    if not set(map(type, values)) <= {int, float}:
        return next(place for place, value in enumerate(values) if type(value) not in (int, float))
    numbers = np.array(values, dtype=float)
    outside = ~((numbers >= 0) & (numbers <= most))
    return int(outside.argmax()) if outside.any() else None


def _nonsense(graph: str, problem: str, mend: str) -> StoredGraphError:
    return StoredGraphError(f"In the graph {graph!r}, {problem}. {mend}. Nothing was written.")
