"""Finds the rival values of single-valued predicates: different values for one subject."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kg_rz.common.constants import DECIMAL_POINT, SINGLE_VALUED
from kg_rz.graph.columns import Column
from kg_rz.graph.contradictions import crowds, finders
from kg_rz.graph.contradictions.facts import Facts
from kg_rz.graph.contradictions.one_value import OneValue
from kg_rz.graph.rules import EVERY
from kg_rz.graph.statements import DEPRECATED, RANK, short
from kg_rz.graph.values import numbers
from kg_rz.graph.values.agreement import MOST_VALUES
from kg_rz.graph.values.numbers import Quantity

# Sources are in the habit of listing a predicate's values if this share of what they say is lists.
_OFTEN = 0.25


@dataclass(frozen=True)
class Found:
    """`rivals` is a finder's table. `close` has `row` and `other` for numbers within tolerance."""

    rivals: pd.DataFrame
    close: pd.DataFrame
    #: The predicates of which some values are no rivals, because sources list them together.
    listed: set[str]


def find(facts: Facts, ruled: OneValue, tolerance: Mapping[str, str]) -> Found:
    """Pair the leaves of each item that may have only one value."""
    table, agreement, why = facts.table, facts.comparison.agreement, ruled.why
    rows = facts.having(list(why))
    rows = ruled.bound(rows[agreement.is_leaf()[rows.index]])
    lists = _Lists(facts, rows[rows["verb"].isin(ruled.unnamed)])
    rows = rows.assign(answer=lists.answer[rows.index])
    # An item with a single answer has no rivals, however many values that answer lists.
    rows = rows[rows.groupby("group")["answer"].transform("nunique") > 1]
    pairs = crowds.rivals(facts, rows, ["group"], "answer")
    if exempt := agreement.compatible | lists.pairs:
        known = np.array(list(exempt)) @ (len(table), 1)
        pairs = pairs[~np.isin(pairs.to_numpy() @ (len(table), 1), known)]
    pairs = _without_idle(table, finders.at_one_time(facts, pairs))
    is_close = _within(facts, rows, pairs, tolerance)
    rules = table["verb"].map({name: f"{rule} {short(name)}" for name, rule in why.items()})
    rivals = pairs[~is_close]
    rivals = rivals.assign(
        type=pd.Series(SINGLE_VALUED, rivals.index, object),
        rule=pd.Series(rules.to_numpy(object)[rivals["row"]], rivals.index, object),
    )
    return Found(rivals, pairs[is_close], lists.predicates)


def _without_idle(table: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """A deprecated value is pooled with none. Yet it is no rival of one that agrees with it."""
    if not (is_deprecated := table[RANK].eq(DEPRECATED).to_numpy()).any():
        return pairs
    meanings = table["meaning"].to_numpy()

    def are_rivals(row: int, other: int) -> bool:
        if is_deprecated[row] == is_deprecated[other]:
            return not is_deprecated[row]
        ours, theirs = meanings[row], meanings[other]
        return not (ours.key == theirs.key or ours.agrees(theirs) or theirs.agrees(ours))

    return pairs.loc[np.fromiter(map(are_rivals, pairs["row"], pairs["other"]), bool, len(pairs))]


class _Lists:
    """The values that sources list together, as they do the authors of one book.

    One source that gives two values may just contradict itself. So it takes two sources: either
    they list the same pair, and most sources of the item do; or they are in the habit of listing
    that predicate's values.
    """

    def __init__(self, facts: Facts, leaves: pd.DataFrame) -> None:
        table, claims = facts.table, facts.comparison.claims
        #: A number for each statement. Those that a chain of habitual lists joins have the same.
        self.answer: Column = np.arange(len(table))
        #: The pairs of rows that most sources of their item list together.
        self.pairs: set[tuple[int, int]] = set()
        self.predicates: set[str] = set()
        row = facts.comparison.agreement.lead[claims.row]
        chosen, count = np.isin(row, leaves.index, kind="table"), max(1, len(claims.sources))
        row, source = np.divmod(pd.unique(row[chosen] * count + claims.source[chosen]), count)
        said = pd.DataFrame({"row": row, "source": source, "group": table["group"].to_numpy()[row]})
        said["is_list"] = (said["group"] * count + source).duplicated(keep=False)
        if said["source"][said["is_list"]].nunique() < 2:
            return
        said["verb"] = table["verb"].astype("category").array[row]
        answers = said[~(said["group"] * count + source).duplicated()]
        often = answers.groupby("verb", observed=True)["is_list"].mean() >= _OFTEN
        listers = answers[answers["is_list"]].groupby("verb", observed=True)["source"].nunique()
        self.predicates = set(often.index[often]) & set(listers.index[listers > 1])
        listed = said[said["is_list"]]
        is_habit = listed["verb"].isin(self.predicates)
        self._chain(listed[is_habit])
        self._pair(listed[~is_habit], answers["group"].value_counts())
        self.predicates |= set(table["verb"].take([row for row, _ in self.pairs]))

    def _chain(self, listed: pd.DataFrame) -> None:
        from scipy import sparse  # slow to import, and questions do not need it
        from scipy.sparse import csgraph

        first = listed.groupby(["group", "source"])["row"].transform("first")
        size = len(self.answer)
        joined = sparse.coo_array((np.ones(len(listed)), (listed["row"], first)), (size, size))
        self.answer = csgraph.connected_components(joined, directed=False)[1]

    def _pair(self, listed: pd.DataFrame, sources: "pd.Series[int]") -> None:
        """`sources` counts those that speak of each item."""
        # Only a value that stands in two lists can be in a pair that two sources list.
        listed = listed[listed["row"].duplicated(keep=False)][["group", "source", "row"]]
        size = listed.groupby(["group", "source"])["row"].transform("size")
        listed = listed[size <= MOST_VALUES]
        pairs = listed.merge(listed.rename(columns={"row": "other"}))
        pairs = (
            pairs[pairs["row"] < pairs["other"]]
            .value_counts(["group", "row", "other"])
            .reset_index()
        )
        pairs = pairs[(pairs["count"] > 1) & (2 * pairs["count"] > pairs["group"].map(sources))]
        self.pairs = set(zip(pairs["row"].tolist(), pairs["other"].tolist(), strict=True))


def _within(
    facts: Facts, rows: pd.DataFrame, pairs: pd.DataFrame, tolerance: Mapping[str, str]
) -> Column:
    """A mask of the pairs whose numbers differ by no more than their predicate's tolerance."""
    margins = {
        predicate: tolerance[name]
        for name in sorted(tolerance, key=lambda name: name != EVERY)
        for predicate in facts.predicates.named(name)
    }
    amount, absolute, relative = (np.full(len(facts.table), np.nan) for _ in range(3))
    for predicate, own in rows[rows["verb"].isin(margins)].groupby("verb"):
        margin = margins[str(predicate)]
        size, is_share = float(margin.removesuffix("%")), margin.endswith("%")
        absolute[own.index], relative[own.index] = (0, size / 100) if is_share else (size, 0)
        amount[own.index] = _amounts(own, facts.comparison.kinds[str(predicate)])
    one, other = amount[pairs["row"]], amount[pairs["other"]]
    allowed = absolute[pairs["row"]] + relative[pairs["row"]] * np.maximum(abs(one), abs(other))
    return np.asarray((np.abs(one - other) <= allowed * (1 + 1e-9)) & (allowed > 0))


def _amounts(rows: pd.DataFrame, kind: str) -> list[float]:
    """Each value as a number in the predicate's most usual unit, or NaN."""
    meanings = rows["meaning"].tolist()
    if kind == "exact":
        parsed = map(numbers.parse, rows["object"])
        meanings = [p and (p.options[DECIMAL_POINT] if p.options else p.meaning) for p in parsed]
    units = Counter(one.unit for one in meanings if isinstance(one, Quantity) and one.unit)
    unit = max(sorted(units), key=units.__getitem__, default=None)
    return [one.expressed_in(unit) if isinstance(one, Quantity) else np.nan for one in meanings]
