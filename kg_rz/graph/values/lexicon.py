"""Reads each distinct value of each predicate once."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

from kg_rz.common.constants import DECIMAL_POINT
from kg_rz.common.dtypes import TEXT
from kg_rz.graph.columns import Column
from kg_rz.graph.predicate_rules import PredicateRules
from kg_rz.graph.statements import XSD
from kg_rz.graph.values import kinds, markers, numbers
from kg_rz.graph.values.claims import Claims
from kg_rz.graph.values.hierarchy import Hierarchy
from kg_rz.graph.values.meaning import Meaning, Parsed
from kg_rz.graph.values.predicates import Predicates
from kg_rz.graph.values.text import tidy

_NUMERIC_TYPE = rf"(?i)(?:{XSD}|xsd:)?\w*(?:integer|int|long|short|byte|decimal|double|float)"


@dataclass
class Lexicon:
    """An *entry* is one distinct text of one predicate. These lists have an item for each entry."""

    predicate: list[str] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    parsed: list[Parsed] = field(default_factory=list)
    #: Whether the text only marks a missing value.
    is_marker: list[bool] = field(default_factory=list)
    #: The type of each predicate.
    kinds: dict[str, str] = field(default_factory=dict)


def read(
    claims: Claims,
    predicates: Predicates,
    entities: Mapping[str, str],
    hierarchy: Hierarchy,
    single_valued: Collection[str],
    exact: bool,
) -> Lexicon:
    """Read all values, and add the column `entry` to the statements.

    `entities` has the name that an entity goes by, where that is not its own.
    """
    table, lexicon = claims.table, Lexicon()
    objects, entry = table["object"].to_numpy(dtype=object), np.zeros(len(table), np.int64)
    types = table["datatype"].astype(TEXT)
    numeric = {name for name in types.dropna().unique() if _is_numeric(name)}
    is_typed = types.isin(numeric).to_numpy()
    is_named = (types.isna() & table["language"].isna()).to_numpy()
    by_predicate = table.groupby("verb", sort=True).indices
    claimed = cache(lambda: pd.Series(claims.row).groupby(claims.of("verb")).indices)
    for name, places in by_predicate.items():
        rows = np.asarray(places)
        predicate, rules = str(name), predicates.rules(str(name))
        codes, distinct = pd.factorize(objects[rows], sort=True)
        entry[rows] = len(lexicon.text) + codes
        texts: list[str] = distinct.tolist()

        def of_one_source(texts: Collection[str], predicate: str = predicate) -> bool:
            own = np.asarray(claimed().get(predicate, []), dtype=np.int64)
            return _of_one_source(texts, objects[claims.row[own]], claims.source[own])

        if exact or rules.type == "exact":
            kind, marked = "exact", set() if exact else set(rules.markers)
            parsed = [Parsed(Meaning(text)) for text in texts]
        else:
            things = set(objects[rows[is_named[rows]]]) & entities.keys() if entities else set()
            typed = set(objects[rows[is_typed[rows]]].tolist())
            said = [entities[text] if text in things else text for text in texts]
            kind, parsed, marked = _read(predicate, said, typed, rules, of_one_source)
        if kind == "text" and predicate in single_valued:
            parsed = [_placed(one, hierarchy) for one in parsed]
        lexicon.kinds[predicate] = kind
        lexicon.predicate += [predicate] * len(texts)
        lexicon.text += texts
        lexicon.parsed += parsed
        lexicon.is_marker += [text in marked for text in texts]
    table["entry"] = entry
    return lexicon


def _read(
    predicate: str,
    texts: list[str],
    typed: set[str],
    rules: PredicateRules,
    of_one_source: Callable[[Collection[str]], bool],
) -> tuple[str, list[Parsed], set[str]]:
    """The type of a predicate, what each of its texts means, and those that are markers.

    `typed` are the texts that their file declares to be numbers.
    """
    stated, kept = ({_folded(t) for t in given} for given in (rules.markers, rules.not_markers))
    marked = {text for text in texts if _folded(text) in stated} if stated else set()
    suspects = {t for t in texts if markers.may_be_marker(t) and _folded(t) not in kept} - marked
    others = [text for text in texts if text not in marked and text not in suspects]
    kind, found = kinds.read(predicate, others, rules.type)
    is_guess = kind == "number" and not rules.type and not typed
    if is_guess and (meant := numbers.meant_as_written(others, of_one_source)):
        kind, found = kinds.read(predicate, others, meant)
    is_text = kind in ("text", "name", "code", "country")
    marked |= {text for text in suspects if not markers.is_real_value(text, others, is_text)}
    parsed = dict(zip(others, found, strict=True))
    if not is_text:  # as in `Dec 01 - not available`
        unread = (t for t, one in parsed.items() if not one and _folded(t) not in kept)
        marked |= {text for text in unread if markers.PHRASE.search(text.lower())}
    if not rules.type:
        parsed |= {t: _declared_number(t) for t in typed if kind != "date" or not parsed.get(t)}
    for first, *synonyms in rules.synonyms:
        meaning = kinds.READERS[kind](first) or Parsed(kinds.as_text(first))
        keys = {kinds.as_text(text) for text in (first, *synonyms)}
        parsed |= {text: meaning for text in texts if kinds.as_text(text) in keys}
    return kind, [parsed.get(text) or Parsed(kinds.as_text(text)) for text in texts], marked


def _declared_number(text: str) -> Parsed | None:
    """A typed literal always has a decimal point."""
    if not (found := numbers.parse(text)):
        return None
    return Parsed(found.options[DECIMAL_POINT] if found.options else found.meaning)


def _is_numeric(datatype: str) -> bool:
    """A custom datatype is taken for a unit, like DBpedia's `second`."""
    return bool(re.fullmatch(_NUMERIC_TYPE, datatype)) or "/" in datatype.removeprefix(XSD)


def _of_one_source(texts: Collection[str], said: Column, source: Column) -> bool:
    """Whether one source writes at least two of these texts."""
    chosen = pd.DataFrame({"text": said, "source": source})
    chosen = chosen[chosen["text"].isin(texts)].drop_duplicates()
    return bool(chosen["source"].duplicated().any())


def _placed(parsed: Parsed, hierarchy: Hierarchy) -> Parsed:
    placed = hierarchy.placed(parsed.meaning)
    return parsed if placed is parsed.meaning else replace(parsed, meaning=placed)


def _folded(text: str) -> str:
    return tidy(text).casefold()
