"""The explorer's tables, which are searched, filtered, sorted and paged in memory.

Each is built at the first question about a revision of the graph. So are its search texts and each
order of its rows, so that later questions only pick from arrays.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.analysis import conflicts, values
from kg_rz.analysis.workings import Workings
from kg_rz.common.constants import BROWSED
from kg_rz.common.errors import SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import choice
from kg_rz.common.settings import checked_option
from kg_rz.common.wording import either, quoted
from kg_rz.core.arrays import Ints, Mask
from kg_rz.graph.value_table import NAMES

_MOST_CHOICES = 300
_ACCENTS = re.compile("[\u0300-\u036f]")


def page(
    workings: Workings,
    table: str,
    search: str,
    where: Mapping[str, str],
    sort: str | None,
    descending: bool,
    rows: slice,
) -> dict[str, Any]:
    """What `KnowledgeBase.browse` returns."""
    listing = workings.derived(_MAKERS[checked_option("table", choice(*BROWSED), table)])
    for name in where.keys() - set(listing.filters):
        known = either(listing.filters) if listing.filters else "nothing"
        raise SettingsError(f"{option('where')} filters {table} by {known}, not by {quoted(name)}.")
    if sort is not None and sort not in listing.rows:
        known = either(map(str, listing.rows))
        raise SettingsError(f"{option('sort')} must be {known}, not {quoted(sort)}.")
    found = np.ones(len(listing.rows), dtype=bool)
    for word in _folded(search).split():
        found &= listing.having(word)
    passing = {name: listing.equal(name, value) for name, value in where.items()}

    def kept(but: str = "") -> Mask:
        return np.asarray(np.all([found, *(m for name, m in passing.items() if name != but)], 0))

    order = listing.order(sort, descending)
    order = order[kept()[order]]
    return {
        "items": listing.shown(order[rows]).reset_index(drop=True),
        "matching": len(order),
        "total": len(listing.rows),
        "choices": {name: listing.counts(name, kept(but=name)) for name in listing.filters},
    }


class _Listing:
    """One table. It is searched in the columns `texts`, and filtered by those in `filters`."""

    def __init__(self, rows: pd.DataFrame, texts: Sequence[str], filters: Sequence[str]) -> None:
        self.rows, self._texts, self.filters = rows, texts, filters
        self._codes = {name: pd.factorize(rows[name]) for name in filters}
        self._orders: dict[tuple[str, bool], Ints] = {}

    def shown(self, rows: Ints) -> pd.DataFrame:
        return self.rows.take(rows)

    def having(self, word: str) -> Mask:
        return np.fromiter((word in text for text in self._searched), bool, len(self.rows))

    def equal(self, column: str, value: str) -> Mask:
        codes, known = self._codes[column]
        return np.isin(codes, np.flatnonzero(known == value))

    def counts(self, column: str, kept: Mask) -> list[dict[str, Any]]:
        """The commonest values of a column among the rows that are kept, with their counts."""
        codes, known = self._codes[column]
        counts = np.bincount(codes[kept & (codes >= 0)], minlength=len(known))
        most = np.argsort(-counts, kind="stable")[:_MOST_CHOICES]
        return [{"value": known[at], "rows": int(counts[at])} for at in most if counts[at]]

    def order(self, column: str | None, descending: bool) -> Ints:
        if column is None:
            return np.arange(len(self.rows))[:: -1 if descending else 1]
        if (column, descending) not in self._orders:
            ranks = _ranks(self.rows[column]) * (-1 if descending else 1)
            self._orders[column, descending] = np.argsort(ranks, kind="stable")
        return self._orders[column, descending]

    @cached_property
    def _searched(self) -> list[str]:
        own = (self.rows[name].tolist() for name in self._texts if name in self.rows)
        return [_folded(" ".join(_words(cells))) for cells in zip(*own, strict=True)]


class _Conflicts(_Listing):
    """The pairs are many, so their beliefs are searched, and only a page is described in full."""

    def __init__(self, workings: Workings) -> None:
        self._workings, self._pairs = workings, conflicts.pairs(workings)
        first, second, weight = self._pairs
        rows = workings.describe(first).join(workings.describe(second).add_prefix("rival_"))
        super().__init__(rows.assign(weight=weight), (), ["status", "rival_status"])
        self._beliefs = _Listing(workings.beliefs, ["id", "text"], ())

    def shown(self, rows: Ints) -> pd.DataFrame:
        first, second, weight = self._pairs
        return conflicts.table(self._workings, first[rows], second[rows], weight[rows])

    def having(self, word: str) -> Mask:
        found = self._beliefs.having(word)
        return np.asarray(found[self._pairs[0]] | found[self._pairs[1]])


def _values(workings: Workings) -> _Listing:
    rows = values.named(workings, values.chosen(workings, None, None, None))
    texts = ["predicate", "sources", *NAMES, *NAMES.values()]
    return _Listing(rows, texts, ["verdict", "predicate"])


def _beliefs(workings: Workings) -> _Listing:
    return _Listing(workings.ranked, ["id", "text"], ["status"])


def _sources(workings: Workings) -> _Listing:
    return _Listing(workings.sources, ["id"], ())


_MAKERS: dict[str, Callable[[Workings], _Listing]] = {
    "values": _values,
    "conflicts": _Conflicts,
    "beliefs": _beliefs,
    "sources": _sources,
}


def _words(cells: Iterable[Any]) -> Iterable[str]:
    for cell in cells:
        yield from [cell] if isinstance(cell, str) else cell if isinstance(cell, list) else ()


def _folded(text: str) -> str:
    """The text without letter case or accents, so that `muhle` finds `Mühle`."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).casefold()


def _ranks(column: "pd.Series[Any]") -> np.ndarray:
    """A number to sort each cell by, and NaN for an empty one, which thereby comes last.

    A list counts by its length. Texts that are numbers come first, so 85 is before 1200.
    """
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    if len(column) and isinstance(column.iloc[0], list):
        return column.map(len).to_numpy(float)
    codes, texts = pd.factorize(column)
    folded = pd.Series([_folded(str(text)) for text in texts], dtype=object)
    order = folded.sort_values(kind="stable").index.to_numpy(int)
    numbers = pd.to_numeric(folded, errors="coerce").to_numpy(float)
    ranks = np.argsort(order[np.argsort(numbers[order], kind="stable")])
    return np.asarray(np.append(ranks, np.nan)[codes])
