"""Finds which statements of one item say the same, and which say less than another.

- Statements with the same meaning and period are *spellings* of one value. The one with the most
  sources is their *lead*. But one that is ambiguous, like `04/03/1950`, or has a remark, like
  `(estimated)`, leads only if all are so.
- A value *backs* a finer one that it agrees with: a year backs its days, and a value with no period
  backs the same value with one.
- A lead that backs nothing is a *leaf*. Only leaves are set against each other.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from kg_rz.graph.columns import Column, row_numbers
from kg_rz.graph.values.meaning import Meaning
from kg_rz.graph.values.text import plainness

#: The most values of one item that are compared pair by pair.
MOST_VALUES = 1000

_REMARK = r"\([A-Za-z ]{4,}\)"

Pair = tuple[int, int]


@dataclass(frozen=True)
class Agreement:
    """How statements agree. Each is known by its row."""

    #: For each statement, its lead.
    lead: Column
    #: Pairs of leads, of which the first backs the second.
    backing: list[Pair]
    #: Pairs of leaves that can both be true, though neither backs the other. The lower row is
    #: first.
    compatible: set[Pair]

    def is_leaf(self) -> Column:
        leaves = self.lead == np.arange(len(self.lead))
        leaves[[coarse for coarse, _ in self.backing]] = False
        return np.asarray(leaves)

    def leaves(self) -> pd.DataFrame:
        """Each statement's `row` with each `leaf` that it stands for or backs."""
        is_leaf, rows = self.is_leaf(), np.arange(len(self.lead))
        own = np.flatnonzero(is_leaf)
        pairs = [*zip(own, own, strict=True), *(p for p in self.backing if is_leaf[p[1]])]
        table = pd.DataFrame(pairs, columns=["lead", "leaf"], dtype=np.int64)
        return pd.DataFrame({"row": rows, "lead": self.lead}).merge(table)[["row", "leaf"]]


def find(table: pd.DataFrame, sources: Column, pooled: Column) -> Agreement:
    """Compare the statements that the mask `pooled` marks. `sources` counts the sources of each."""
    lead = np.arange(len(table))
    same = ["group", "negated", "value", "start", "end"]
    (value,) = row_numbers([table], same)
    is_repeated = pooled & (np.bincount(value, pooled)[value] > 1)
    rows = table.loc[is_repeated, ["object", "convention", "id"]].assign(value=value[is_repeated])
    if len(rows):
        rows = rows.assign(
            unclear=rows["object"].str.contains(_REMARK) | (rows["convention"] != ""),
            unpadded=~rows["object"].str.fullmatch(r"0\d+"),  # a spreadsheet drops such zeros
            fewer=-sources[rows.index],
            local=~rows["object"].str.match(r"\d{4}-\d\d"),
            plainness=rows["object"].map(plainness),
            length=rows["object"].str.len(),
        ).sort_values(
            ["unclear", "unpadded", "fewer", "local", "plainness", "length", "object", "id"]
        )
        lead[rows.index] = rows.assign(row=rows.index).groupby("value")["row"].transform("first")

    is_lead = pooled & (lead == np.arange(len(table))) & ~table["negated"]
    leads = table.loc[is_lead, ["group", "grain", "meaning", "start", "end"]]
    backing: list[Pair] = []
    compatible: set[Pair] = set()
    for own in _groups(leads):
        _compare(sorted(own, key=_Value.rank), backing, compatible)
    return Agreement(lead, backing, compatible)


@dataclass(frozen=True)
class _Value:
    row: int
    meaning: Meaning
    start: float
    end: float

    @property
    def is_dated(self) -> bool:
        return self.start > -np.inf or self.end < np.inf

    def rank(self) -> tuple[object, ...]:
        """The value that says most comes first: the finest, and then that of the longest period."""
        return -self.meaning.precision, not self.is_dated, self.start, -self.end, self.meaning.key

    def agrees(self, other: "_Value") -> bool:
        ours, theirs = self.meaning, other.meaning
        if ours.key == theirs.key:
            return True
        return ours.grain != theirs.grain and (ours.agrees(theirs) or theirs.agrees(ours))

    def is_during(self, other: "_Value") -> bool:
        within = other.is_dated and other.start <= self.start and self.end <= other.end
        return within or not self.is_dated


def _groups(leads: pd.DataFrame) -> list[list[_Value]]:
    """The values of each item in which two might agree: they differ in grain, or in period."""
    variants = leads[["group", "grain", "start", "end"]].drop_duplicates()["group"]
    chosen = leads[leads["group"].isin(variants[variants.duplicated()])]
    fields = (chosen[name].tolist() for name in ("meaning", "start", "end"))
    values = list(map(_Value, chosen.index.tolist(), *fields))
    groups = chosen.groupby("group").indices.values()
    return [[values[at] for at in group] for group in groups if len(group) <= MOST_VALUES]


def _compare(values: list[_Value], backing: list[Pair], compatible: set[Pair]) -> None:
    """Add the pairs of one item, whose values come finest first."""
    leaves: list[_Value] = []
    coarser: list[tuple[_Value, set[int]]] = []
    for value in values:
        agreeing = [leaf for leaf in leaves if value.agrees(leaf)]
        if not (backed := {leaf.row for leaf in agreeing if value.is_during(leaf)}):
            compatible.update((min(value.row, o.row), max(value.row, o.row)) for o in agreeing)
            leaves.append(value)
            continue
        # The steps between are kept too: if a day is retracted, its month leads and its year backs.
        between = [
            other.row
            for other, theirs in coarser
            if theirs <= backed and value.agrees(other) and value.is_during(other)
        ]
        backing += [(value.row, finer) for finer in (*sorted(backed), *between)]
        coarser.append((value, backed))
