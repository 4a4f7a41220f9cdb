"""Chooses the key of a wide table: the column that names the entity which each row describes."""

import re
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import cells
from kg_rz.graph.columns import Column

from ..builders import headers

#: The share of the rows that a key has to tell apart, if its heading does not say that it is one.
NEARLY_ALL = 0.8
#: The ranks of headings: an id itself, some kind of id, a name for the entity, and any other.
ID, SOME_ID, NAME, UNKNOWN = range(4)

_IDS = frozenset({"id", "key", "uid", "uuid", "guid", "uniqueid", "identifier", "entityid"})
_ID_WORDS = frozenset(
    """id key no nr num number code ref isbn issn ean gtin upc sku doi orcid lei isin vin iban vat
    ticker uri iri""".split()  # noqa: SIM905
)
_NO_IDS = frozenset({"phone", "telephone", "fax", "zip", "postal", "post", "house", "of", "row"})
_NAMES = frozenset(
    """name title entity subject item object company organisation organization customer client
    person product email fullname""".split()  # noqa: SIM905
)
# The share of the smaller table's keys that two tables have to share, to be about the same things.
_LEAST_OVERLAP = 0.2


def rank(heading: str) -> int:
    """How surely a heading names a key, from `ID` to `UNKNOWN`."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", heading)]
    if headers.key(heading) in _IDS:
        return ID
    if words and words[-1] in _ID_WORDS and not _NO_IDS.intersection(words):
        return SOME_ID
    return NAME if headers.key(heading) in _NAMES or words[-1:] == ["name"] else UNKNOWN


class Sheet:
    """The cells of a wide table by their headings, without its sources and periods.

    `within` has a number for each row. A key need only tell apart the rows with the same number,
    which are those of one source and one period.
    """

    def __init__(self, cells: Mapping[str, Column], within: Column) -> None:
        self.cells, self._within = cells, within
        self._distinctness: dict[str, float] = {}

    def distinctness(self, heading: str) -> float:
        """The share of the rows that have a value in this column which no earlier row has."""
        if heading not in self._distinctness:
            rows = pd.DataFrame({"value": self.cells[heading], "within": self._within})
            self._distinctness[heading] = len(rows.dropna().drop_duplicates()) / max(1, len(rows))
        return self._distinctness[heading]

    @cached_property
    def possible_keys(self) -> list[str]:
        """The headings that could be the key, the likeliest first."""
        found = [
            name
            for name in self.cells
            if self.distinctness(name) >= (NEARLY_ALL if rank(name) == UNKNOWN else 0.51)
            and (rank(name) < UNKNOWN or not self._is_measure(name))
        ]
        return sorted(found, key=lambda name: (self.distinctness(name) < NEARLY_ALL, rank(name)))

    def by_key(self, heading: str) -> pd.DataFrame:
        """The first row for each key, with headings and cells in lower case."""
        return (
            self._folded.dropna(subset=(key := headers.key(heading)))
            .drop_duplicates(key)
            .set_index(key)
        )

    @cached_property
    def _folded(self) -> pd.DataFrame:
        columns = {headers.key(name): pd.Series(v, dtype=TEXT) for name, v in self.cells.items()}
        return pd.DataFrame({name: values.str.lower() for name, values in columns.items()})

    def _is_measure(self, heading: str) -> bool:
        """Numbers that no heading calls an id may differ in every row, and still name nothing."""
        values = [value for value in self.cells[heading][:100] if value]
        return all(
            cells.is_number(value) and (len(value) < 6 or not value.isdigit()) for value in values
        )


def choose(
    sheet: Sheet,
    others: Sequence[Sheet],
    ruled: Collection[str],
    remembered: Collection[str],
    matched: Collection[str],
) -> str | None:
    """The heading of the key, or None if no column will do.

    `others` are the other wide tables of the command, and `ruled` the headings that rules name.
    `remembered` are the keys of earlier loads, and `matched` the cells of tables of matching ids.
    """
    possible = [name for name in sheet.possible_keys if name not in ruled]
    first = next(iter(sheet.cells), "")
    if matched:
        hits = {name: pd.Series(sheet.cells[name]).isin(matched).sum() for name in possible}
        if named := [name for name in possible if 2 * hits[name] > max(hits.values()) > 0]:
            return named[0]
    known = set(map(headers.key, remembered))
    if earlier := [name for name in possible if headers.key(name) in known]:
        return earlier[0]
    # The key is the likeliest by which rows agree with those of the other tables. Ids that merely
    # count the rows of each table fail here.
    scores = {name: sum(_agreements(sheet, name, other) for other in others) for name in possible}
    if joining := [name for name in possible if 2 * scores[name] > max(scores.values()) > 0]:
        return joining[0]
    if own := [name for name in possible if rank(name) < UNKNOWN or name == first]:
        return own[0]
    # With rules for the other columns, the first may name an entity on several rows.
    return first if ruled and first not in ruled and sheet.distinctness(first) > 0.5 else None


def disagree(sheet: Sheet, heading: str, other: Sheet) -> bool:
    """Whether two tables give different values for an entity that this key names in both."""
    return any((ours != theirs).any() for ours, theirs in _joined(sheet, heading, other))


def _agreements(sheet: Sheet, heading: str, other: Sheet) -> float:
    """How many cells are equal in the rows that this key joins. The join itself counts a little."""
    pairs = _joined(sheet, heading, other)
    equal = sum(int((ours == theirs).sum()) for ours, theirs in pairs)
    return equal + 0.1 * max((len(ours) for ours, _ in pairs), default=0)


def _joined(sheet: Sheet, heading: str, other: Sheet) -> list[tuple[Column, Column]]:
    """For each further heading that both tables have, their cells in the rows that the key joins.

    In the other table the key has the same heading, or else is of the same rank.
    """
    ours = sheet.by_key(heading)
    same = [name for name in other.possible_keys if headers.key(name) == headers.key(heading)]
    alike = [
        name
        for name in other.possible_keys
        if max(SOME_ID, rank(name)) == max(SOME_ID, rank(heading)) < UNKNOWN
    ]
    for theirs in map(other.by_key, same or alike):
        shared = ours.index.intersection(theirs.index)
        if len(shared) >= max(1, _LEAST_OVERLAP * min(len(ours), len(theirs))):
            pairs = (
                pd.DataFrame({0: ours[name][shared], 1: theirs[name][shared]}).dropna()
                for name in ours.columns.intersection(theirs.columns)
            )
            return [(pair[0].to_numpy(), pair[1].to_numpy()) for pair in pairs]
    return []
