"""Suggests which predicates to declare single-valued, for a graph that has no rule."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.fronts import option
from kg_rz.common.wording import counted
from kg_rz.graph import columns
from kg_rz.graph.statements import FREE_TEXT, OWL, PERIOD, RDF, RDFS, SHACL, short
from kg_rz.graph.values.agreement import Agreement
from kg_rz.graph.values.claims import Claims

#: A predicate looks single-valued if this share of its subjects has one value from each source.
MOSTLY = 0.85
_MOST_SUGGESTED = 20
#: Names that tell by themselves whether a predicate has one value. P569 is Wikidata's birth date.
_OF_ONE = re.compile(
    r"(was|is|has)?(born|died|founded|built|headquartered)(in|on|at)?|.*(birth|death|founding)"
    r"(date|place|year)?|(has)?(capital|father|mother|headquarters|inception|gender)|dob"
    r"|p(19|20|21|22|25|36|569|570|571|576|625|1082|2044|2046|2048)"
)
_OF_MANY = re.compile(
    r"knows|likes|follows|cites|mentions|actedin|friends?(of|with)?|relate[sd]to|sameas|tags?"
    r"|alias(es)?|observations?|has(child|tag|member|part)|increases|decreases"
    r"|p(27|31|39|40|47|69|101|106|108|136|150|161|166|190|279|463|527|800|1343|1411|1412)"
)


def by_name(predicate: str) -> int:
    """1 if a predicate's name says that it has one value, -1 if it says many, and else 0.

    >>> by_name("BORN_IN"), by_name("KNOWS"), by_name("colour")
    (1, -1, 0)
    """
    word = re.sub(r"[\W_]", "", short(predicate).casefold())
    return bool(_OF_ONE.fullmatch(word)) - bool(_OF_MANY.fullmatch(word))


def suggest(claims: Claims, agreement: Agreement | None, note: Callable[[str], None]) -> list[str]:
    """Return the predicates that look single-valued, and `note` the options that say so.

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
    counts = counts & table["datatype"].ne(FREE_TEXT) & ~table["negated"]
    values = pd.DataFrame({"item": item, "verb": table["verb"]})[counts]
    row = claims.row if agreement is None else agreement.lead[claims.row]
    said = pd.DataFrame({"row": row, "source": claims.source}).drop_duplicates()
    by_source = said.join(values, on="row", how="inner").value_counts(["verb", "item", "source"])
    looks = (by_source == 1).groupby("verb").agg(["mean", "size"])
    looks["rivals"] = (values.value_counts(["verb", "item"]) > 1).groupby("verb").sum()
    named = np.array([by_name(str(name)) for name in looks.index], dtype=int)
    is_mostly = (looks["mean"] >= MOSTLY) & (looks["size"] > 1)
    looks = looks[(is_mostly & (named == 0)) | (named > 0)]
    looks = looks[~looks.index.astype(TEXT).str.startswith((RDF, RDFS, OWL, SHACL))]
    if looks.empty:
        return []
    best = looks.sort_values(["rivals", "size"], ascending=False, kind="stable")[:_MOST_SUGGESTED]
    names = [short(str(name)) for name in best.index]
    rivals = [
        f"{name} for {counted(int(count), 'subject')}"
        for name, count in zip(names, best["rivals"], strict=True)
        if count
    ]
    found = f" There are rival values of {', '.join(rivals)}." if rivals else ""
    options = option(single_valued=names if len(names) > 1 else names[0])
    note(
        f"No rule is stated, so no values conflict.{found} For the predicates that look "
        f"single-valued, add {options}"
    )
    return list(map(str, best.index))
