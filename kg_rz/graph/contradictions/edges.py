"""Applies the user's rules and the data's own to the statements of a graph.

Two values for one subject need not conflict, since a person can have two children. So no
contradiction is made without a rule, and each edge names its rule. Values that agree are joined by
neutral edges, from which a run pools their sources.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.constants import (
    AGREEMENT,
    CLOSE_VALUE,
    COARSER_VALUE,
    CROWDED,
    SAME_VALUE,
    TOLERANCE,
)
from kg_rz.common.fronts import option
from kg_rz.common.wording import did_you_mean, quoted
from kg_rz.graph import columns
from kg_rz.graph.columns import Columns
from kg_rz.graph.contradictions import finders, owl, single_valued
from kg_rz.graph.contradictions.facts import Facts
from kg_rz.graph.contradictions.one_value import OneValue
from kg_rz.graph.contradictions.suggesting import suggest
from kg_rz.graph.rules import EVERY, Rules
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL
from kg_rz.graph.statements import PERIOD, QUALITIES, TERMS, assertion_lists, short
from kg_rz.graph.values import summary, vocabularies
from kg_rz.graph.values.agreement import Agreement
from kg_rz.graph.values.claims import Claims
from kg_rz.graph.values.comparing import compare
from kg_rz.graph.values.predicates import Predicates


@dataclass(frozen=True)
class Derived:
    """What the rules add to a graph."""

    #: Two edges for each contradicting pair, one in each direction, and those of agreement. `type`
    #: is the kind of each, and `rule` names the rule that found it.
    edges: Columns
    #: The statements that have one of the columns `DERIVED`, and those that were split off in full.
    beliefs: Columns
    #: How each predicate was compared.
    comparisons: list[dict[str, Any]]
    #: The predicates that look single-valued, if no rule is stated.
    suggested: list[str]


def derive(
    claims: Claims,
    rules: Rules,
    matches: pd.DataFrame,
    absent: Collection[str],
    note: Callable[[str], None],
) -> Derived:
    """Apply the rules to all statements but the `absent` ones. `matches` joins ids of entities."""
    statements = claims.table
    is_signed = statements["negated"].any() or statements["polarity"].eq(-1).any()
    is_merged = len(claims.sources) > 1 or rules.keys or len(matches)
    if not (rules.need_statements or is_merged or is_signed or owl.has_axioms(statements)):
        # One source with no rule has nothing to pool and nothing to contradict.
        claims.table = statements.assign(about=statements["subject"], verb=statements["predicate"])
        suggested = suggest(claims, None, note)
        return Derived(_edges(statements, []), {"id": columns.objects([])}, [], suggested)

    ruled = OneValue(claims, rules, note)
    predicates, why = ruled.predicates, ruled.why
    claims.table = vocabularies.turned_round(statements, predicates.usual, ruled.turned)
    comparison = compare(claims, predicates, rules, matches, why, absent, note)
    facts, agreement = Facts(comparison, predicates, note), comparison.agreement
    found = single_valued.find(facts, ruled, rules.tolerance)
    unknown = _unknown(predicates, rules)
    others = [
        *finders.opposites(facts, rules, unknown),
        *owl.shared_objects(facts, ruled.one_subject),
        *owl.declared(facts),
        finders.negations(facts),
        finders.opposite_signs(facts),
    ]
    pairs = _between_leaves(finders.at_one_time(facts, pd.concat(others)), agreement)
    pairs = (
        pd.concat([found.rivals, pairs]).drop_duplicates(["row", "other"])
        if len(pairs)
        else found.rivals
    )

    for rule, name in unknown:  # no error, since a later file may have it
        mend = did_you_mean(name, map(short, predicates.usual), quoted) or ""
        problem = f"No statement has the predicate {quoted(name)} that {option(rule)} names."
        note(f"{problem} {mend}".rstrip())
    summary.note_markers(comparison, note)
    if rules.keys:
        summary.note_unshared(comparison, note)
    suggested = [] if rules.find_conflicts or len(pairs) else suggest(claims, agreement, note)
    contradictions = _both_ways(pairs.assign(sign=CONTRADICTION))
    close = _both_ways(found.close.assign(sign=NEUTRAL, type=CLOSE_VALUE, rule=TOLERANCE))
    aside = (rest.assign(sign=NEUTRAL, type=CROWDED, rule=CROWDED) for rest in facts.set_aside)
    edges = _edges(facts.table, [*contradictions, *close, *aside, *_agreeing(agreement)])
    comparisons = summary.by_predicate(comparison, why, found.listed)
    return Derived(edges, _beliefs(claims), comparisons, suggested)


def _unknown(predicates: Predicates, rules: Rules) -> list[tuple[str, str]]:
    """The names in the rules that fit no predicate, each after the option that gave it."""
    given = [("single_valued", name) for name in rules.single_valued]
    given += [("rules", name) for name in (*rules.predicates, *rules.hierarchy) if name != EVERY]
    return [(rule, name) for rule, name in given if not predicates.named(name)]


def _between_leaves(pairs: pd.DataFrame, agreement: Agreement) -> pd.DataFrame:
    """Move each end of the pairs to the leaves that it stands for, so that each is listed once."""
    if pairs.empty:
        return pairs
    leaves, pairs = agreement.leaves(), pairs.astype({"row": np.int64, "other": np.int64})
    pairs = pairs.merge(leaves).merge(leaves.set_axis(["other", "other_leaf"], axis="columns"))
    ends = pairs[["leaf", "other_leaf"]].to_numpy()
    pairs = pairs[["type", "rule"]].assign(row=ends.min(axis=1), other=ends.max(axis=1))
    return pairs[pairs["row"] != pairs["other"]]


def _both_ways(pairs: pd.DataFrame) -> list[pd.DataFrame]:
    return [pairs, pairs.rename(columns={"row": "other", "other": "row"})]


def _agreeing(agreement: Agreement) -> list[pd.DataFrame]:
    spellings = np.flatnonzero(agreement.lead != np.arange(len(agreement.lead)))
    same = pd.DataFrame({"row": spellings, "other": agreement.lead[spellings], "type": SAME_VALUE})
    coarser = pd.DataFrame(agreement.backing, columns=["row", "other"]).assign(type=COARSER_VALUE)
    return [pairs.assign(sign=NEUTRAL, rule=AGREEMENT) for pairs in (same, coarser)]


def _edges(statements: pd.DataFrame, found: list[pd.DataFrame]) -> Columns:
    def column(name: str, kind: type) -> columns.Column:
        return np.concatenate([np.array([], kind), *(one[name].to_numpy(kind) for one in found)])

    ids = statements["id"].to_numpy(dtype=object)
    return {
        "source": ids[column("row", np.int64)],
        "target": ids[column("other", np.int64)],
        "sign": column("sign", np.int8),
        "weight": np.ones(sum(map(len, found))),
        "type": column("type", object),
        "rule": column("rule", object),
    }


def _beliefs(claims: Claims) -> Columns:
    table = claims.table
    is_turned = table["is_turned"]
    derived = pd.DataFrame(
        {
            "item_subject": table["about"].where(is_turned | table["about"].ne(table["subject"])),
            "item_predicate": table["verb"].where(is_turned | table["verb"].ne(table["predicate"])),
            "item_object": table["object"].where(is_turned),
            "no_value": table["no_value"].astype(object).where(table["no_value"]),
            "split_from": table["split_from"],
        }
    )
    found = table[["id"]].join(derived)[derived.notna().any(axis="columns")]
    if len(copies := table[table["split_from"].notna()]):
        own = copies[["text", *TERMS, *QUALITIES, *PERIOD]]
        own = own.assign(negated=own["negated"].astype(object).where(own["negated"]))
        asserted = claims.assertions()
        lists = assertion_lists(asserted[asserted["id"].isin(copies["id"])])
        found = found.join(own).join(lists, on="id")
    stated = found.dropna(axis="columns", how="all").astype(object)
    return {"id": columns.objects([])} | (columns.of_frame(stated) if len(stated) else {})
