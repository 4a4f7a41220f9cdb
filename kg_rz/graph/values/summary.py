"""Tells the user how the values of each predicate were compared."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.fronts import option
from kg_rz.common.wording import counted, some
from kg_rz.graph.file_parts import CONFIRMATIONS
from kg_rz.graph.statements import short
from kg_rz.graph.values.comparing import Comparison


def by_predicate(
    comparison: Comparison, single_valued: Collection[str], listed: Collection[str]
) -> list[dict[str, Any]]:
    """A dictionary for each predicate: the single-valued ones first, and then the most joined.

    `listed` are the predicates of which sources list several values together.
    """
    table, found = comparison.claims.table, comparison.agreement
    is_lead = found.lead == np.arange(len(table))
    counts = {
        "statements": 1,
        "joined": ~is_lead,
        "coarser": is_lead & ~found.is_leaf(),
        "markers": comparison.claims.counts() * table["no_value"],
    }
    sums = pd.DataFrame(counts, index=table.index).groupby(table["verb"]).sum()
    spellings = _distinct(table[table["predicate"] != table["verb"]], "predicate")
    conventions = _distinct(table[table["convention"] != ""], "convention")
    rows: list[dict[str, Any]] = [
        {
            "predicate": predicate,
            "also_named": spellings.get(predicate, []),
            "type": comparison.kinds[str(predicate)],
            "conventions": conventions.get(predicate, []),
            "single_valued": predicate in single_valued,
            "listed_together": predicate in listed,
            **{name: int(own[name]) for name in counts},
        }
        for predicate, own in sums.to_dict("index").items()
    ]
    return sorted(rows, key=lambda row: (not row["single_valued"], -row["joined"] - row["coarser"]))


def note_markers(comparison: Comparison, note: Callable[[str], None]) -> None:
    """Count the claims that only mark a missing value."""
    claims = comparison.claims
    if (marked := claims.of("no_value")).any():
        words = pd.Series(claims.of("object")[marked]).value_counts().index
        note(
            f"Read {counted(int(marked.sum()), 'value')} as a marker for no value: "
            f"{some(words, 5)}. "
            f"If one is a real value, list it under not_markers in the file for {option('rules')}."
        )


def note_unshared(comparison: Comparison, note: Callable[[str], None]) -> None:
    """Point out wide tables that have no entity in common, since nothing in them can conflict."""
    claims = comparison.claims
    pairs = pd.DataFrame({"about": claims.of("about"), "source": claims.source}).drop_duplicates()
    sharing = pairs["source"][pairs["about"].duplicated(keep=False)].unique()
    alone = [
        short(name)
        for number, name in enumerate(claims.sources)
        if number not in sharing and name != CONFIRMATIONS
    ]
    if alone and len(claims.sources) > 1 and (not len(sharing) or len(claims.sources) < 10):
        note(
            f"No other source speaks of any entity of {some(alone)}. If the tables do describe the "
            f"same things, name a key that they share with {option(column={'id': 'NAME'})}, or "
            f"match their ids with {option('same_as')}."
        )


def _distinct(table: pd.DataFrame, column: str) -> dict[Any, list[str]]:
    found: dict[Any, list[str]] = {}
    for predicate, value in sorted(set(zip(table["verb"], table[column], strict=True))):
        found.setdefault(predicate, []).append(value)
    return found
