"""Suggests which predicates to declare single-valued, for a graph that has no rule."""

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted
from kg_rz.graph import columns
from kg_rz.graph.statements import OWL, PERIOD, RDF, RDFS, short
from kg_rz.graph.values.agreement import Agreement
from kg_rz.graph.values.claims import Claims

# A predicate looks single-valued if this share of its subjects has one value from each source.
_MOSTLY = 0.85
_MOST_SUGGESTED = 20


def suggestion(claims: Claims, agreement: Agreement | None) -> str | None:
    """A note with the options to add, or None if no predicate looks single-valued.

    Those for which the most subjects have rival values come first. Without an `agreement`, the
    statements were not compared, and each is a value of its own.
    """
    table = claims.table
    if agreement:
        item, counts = table["group"].to_numpy(), agreement.is_leaf() & ~table["no_value"]
    else:
        when = table[list(PERIOD)].astype(TEXT)
        (item,) = columns.row_numbers(
            [table.assign(**when)], ["about", "verb", "language", *PERIOD]
        )
        counts = np.ones(len(table), dtype=bool)
    values = pd.DataFrame({"item": item, "verb": table["verb"]})[counts]
    row = claims.row if agreement is None else agreement.lead[claims.row]
    said = pd.DataFrame({"row": row, "source": claims.source}).drop_duplicates()
    by_source = said.join(values, on="row", how="inner").value_counts(["verb", "item", "source"])
    looks = (by_source == 1).groupby("verb").agg(["mean", "size"])
    looks["rivals"] = (values.value_counts(["verb", "item"]) > 1).groupby("verb").sum()
    looks = looks[(looks["mean"] >= _MOSTLY) & (looks["size"] > 1)]
    looks = looks[~looks.index.astype(TEXT).str.startswith((RDF, RDFS, OWL))]
    if looks.empty:
        return None
    best = looks.sort_values(["rivals", "size"], ascending=False, kind="stable")[:_MOST_SUGGESTED]
    names = [short(str(name)) for name in best.index]
    rivals = [
        f"{name} for {counted(int(count), 'subject')}"
        for name, count in zip(names, best["rivals"], strict=True)
        if count
    ]
    found = f" There are rival values of {', '.join(rivals)}." if rivals else ""
    options = option(single_valued=names if len(names) > 1 else names[0])
    return (
        f"No rule is stated, so no values conflict.{found} For the predicates that look "
        f"single-valued, add {options}"
    )
