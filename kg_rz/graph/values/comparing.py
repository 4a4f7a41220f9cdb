"""Works out what all statements of a graph mean, and which of them agree.

The steps, each in a module of its own:

1. `subjects` and `predicates` join the spellings of those. A subject and a predicate are an *item*.
2. `lexicon` tells each predicate's type, and reads each of its distinct values.
3. `conventions` settles the values that can be read in two ways, for each source.
4. `periods` reads when each statement holds.
5. `agreement` finds the statements of an item that say the same, or of which one says less.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import columns
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import DEPRECATED, OWL, RANK, SAME_AS, XSD, pairs_of, spellings
from kg_rz.graph.values import agreement, conventions, lexicon, periods, subjects, vocabularies
from kg_rz.graph.values.claims import Claims
from kg_rz.graph.values.hierarchy import Hierarchy
from kg_rz.graph.values.predicates import Predicates
from kg_rz.graph.values.text import text_key

# These speak of names and not of the things that are named, so no two of them say the same.
_ABOUT_NAMES = [*SAME_AS, *spellings(f"{OWL}differentFrom")]


@dataclass(frozen=True)
class Comparison:
    """The statements with what they mean. `claims.table` has these further columns:

    - `row`: the statement's position.
    - `about` and `verb`: the names that its subject and its predicate go by.
    - `meaning` and `value`: its object's `Meaning`, and the key of that.
    - `scale`: the object's language or custom datatype. Only values on one scale are compared.
    - `no_value`: whether the object only marks a missing value.
    - `start` and `end`: its period.
    - `group`: a number for its item, its scale, and the periods that overlap its own.
    """

    claims: Claims
    agreement: agreement.Agreement
    #: The type of each predicate.
    kinds: dict[str, str]
    #: The key under which an entity is compared, whatever the predicate.
    entity_key: Callable[[str], str]


def compare(
    claims: Claims,
    predicates: Predicates,
    rules: Rules,
    matches: pd.DataFrame,
    single_valued: Collection[str],
    absent: Collection[str],
    note: Callable[[str], None],
) -> Comparison:
    """Compare all statements but the `absent` ones, which the user has retracted."""
    exact, table = bool(rules.exact), claims.table
    table["verb"] = table["predicate"].map(predicates.usual).astype(object)
    present = table[~table["id"].isin(absent)] if absent else table
    same = [] if exact else pairs_of(present, set(SAME_AS) & predicates.usual.keys())
    same += vocabularies.wikidata_twins(present)
    entities = subjects.unify(claims, same, matches, not exact, note)
    # An object such as 7 is seldom the record 7, so a table of matching ids renames no object.
    things = {name: entities[name] for pair in same for name in pair}

    def entity_key(name: str) -> str:
        return name if exact else text_key(things.get(name, name))

    hierarchy = Hierarchy(present, predicates, rules.hierarchy, entity_key)
    known = lexicon.read(claims, predicates, things, hierarchy, single_valued, exact)
    conventions.settle(claims, known, predicates, note)
    if absent:
        claims.keep(~claims.table["id"].isin(absent).to_numpy())
    claims.table = table = _with_meanings(claims.table, known, note)
    pooled = ~(table["no_value"] | table["predicate"].isin(_ABOUT_NAMES)).to_numpy()
    pooled = pooled & table[RANK].ne(DEPRECATED).to_numpy()
    found = agreement.find(table, claims.counts(), pooled)
    return Comparison(claims, found, known.kinds, entity_key)


def _with_meanings(
    table: pd.DataFrame, known: lexicon.Lexicon, note: Callable[[str], None]
) -> pd.DataFrame:
    (reading,) = columns.row_numbers([table], ["entry", "convention"])
    first = np.unique(reading, return_index=True)[1]
    entry, convention = (table[name].to_numpy()[first].tolist() for name in ("entry", "convention"))
    meanings = [conventions.meaning_of(known, *one) for one in zip(entry, convention, strict=True)]
    types = table["datatype"].astype(TEXT)
    units = [name for name in types.dropna().unique() if "/" in name.removeprefix(XSD)]
    scale = table["language"].astype(TEXT).fillna(types.where(types.isin(units))).fillna("")
    start, end = periods.spans(table, note)
    # A text in a stated language is a label or a remark, in which `unknown` is a word like any.
    is_marker = np.array(known.is_marker, dtype=bool)[table["entry"]] & table["language"].isna()
    table = table.assign(
        row=np.arange(len(table)),
        meaning=columns.objects(meanings)[reading],
        value=columns.objects([meaning.key for meaning in meanings])[reading],
        grain=pd.factorize(columns.objects([meaning.grain for meaning in meanings]))[0][reading],
        scale=scale,
        no_value=is_marker,
        start=start,
        end=end,
    )
    (item,) = columns.row_numbers([table], ["about", "verb", "scale"])
    return table.assign(group=periods.clusters(item, start, end))
