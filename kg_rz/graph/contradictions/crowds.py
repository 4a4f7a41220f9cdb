"""Pairs the rival values of items, also where an item has too many to pair them all.

An item is *crowded* if its pairs are more than those of 1,000 values. Then only its 100 values with
the most sources are rivals. Each other value is set aside: it is never accepted, and a neutral edge
of the type `crowded` leads from it to the first value.
"""

import numpy as np
import pandas as pd

from kg_rz.common import memory_budget
from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph.columns import Column
from kg_rz.graph.contradictions.facts import Facts
from kg_rz.graph.values.agreement import MOST_VALUES

_CONTENDERS = 100
_MOST_PAIRS = MOST_VALUES * (MOST_VALUES - 1) // 2


def rivals(facts: Facts, rows: pd.DataFrame, item: list[str], differing: str) -> pd.DataFrame:
    """The pairs of rows that agree in the columns `item` and differ in the column `differing`.

    The values that are set aside are added to `facts.set_aside`.
    """
    group = rows.groupby(item, sort=False).ngroup().to_numpy()
    size = np.bincount(group, minlength=1).astype(np.int64)
    is_usual = (size[group] > 1) & (size[group] <= MOST_VALUES)
    _require_room(rows, group, np.where(size > MOST_VALUES, _CONTENDERS, size))
    usual = np.flatnonzero(is_usual)[np.argsort(group[is_usual], kind="stable")]
    found = [_up_to(usual, np.searchsorted(group[usual], group[usual], side="right"))]
    for number in np.flatnonzero(size > MOST_VALUES):
        found.append(_of_a_large_item(facts, rows, np.flatnonzero(group == number), differing))
    one, other = np.concatenate(found, axis=1)
    code, row = pd.factorize(rows[differing])[0], rows["row"].to_numpy()
    ends = np.sort([row[one], row[other]], axis=0)[:, code[one] != code[other]]
    return pd.DataFrame({"row": ends[0], "other": ends[1]})


def _up_to(places: Column, ends: Column) -> Column:
    """Pair each of the places with those that follow it, up to the position in `ends`."""
    first = np.arange(len(places))
    counts = np.maximum(0, ends - first - 1)
    one = np.repeat(first, counts)
    other = one + 1 + np.arange(len(one)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.array([places[one], places[other]], dtype=np.int64)


def _of_a_large_item(facts: Facts, rows: pd.DataFrame, places: Column, differing: str) -> Column:
    """A long series of dated values is not crowded, since few of its periods overlap."""
    places = places[np.argsort(rows["start"].to_numpy()[places], kind="stable")]
    own = rows.take(places)
    ends = np.searchsorted(own["start"], own["end"])
    if np.maximum(0, ends - np.arange(len(own)) - 1).sum() <= _MOST_PAIRS:
        return _up_to(places, ends)
    order = np.lexsort((own["id"].to_numpy(), -facts.backing[own["row"]]))
    first, rest = own.iloc[order[0]], own["row"].to_numpy()[order[_CONTENDERS:]]
    facts.set_aside.append(pd.DataFrame({"row": rest, "other": first["row"]}))
    whose = first["object" if differing == "about" else "subject"]
    facts.note(
        f"{quoted(whose, 200)} has {len(own):,} rival values for "
        f"{quoted(first['predicate'], 200)}. The {_CONTENDERS} with the most sources are weighed, "
        f"and the {len(rest):,} others are not accepted. If that predicate can have many values, "
        "leave it out of the rules."
    )
    return _up_to(places[order[:_CONTENDERS]], np.full(_CONTENDERS, _CONTENDERS))


def _require_room(rows: pd.DataFrame, group: Column, size: Column) -> None:
    edges = int((size * (size - 1)).sum())
    mend = f"Leave predicates with many values out of the rules, with {option(forget_rules=True)}"
    if problem := memory_budget.shortage(edges * memory_budget.EDGE, mend):
        worst = rows.iloc[int(np.argmax(size[group]))]
        raise InputError(
            f"The rival values, of which {quoted(worst['predicate'], 200)} has the most, make "
            f"{counted(edges, 'edge')}. Those {problem} Nothing was written."
        )
