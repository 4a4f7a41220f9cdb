"""Makes the part of a graph that its rules derive from the statements of all its files."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import columns
from kg_rz.graph.columns import Columns
from kg_rz.graph.contradictions.edges import Derived, derive
from kg_rz.graph.file_parts import CONFIRMATIONS, NO_FILE, RULES, Part, statements_in
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import TERMS, item_term
from kg_rz.graph.values import matches, subjects
from kg_rz.graph.values.claims import Claims


@dataclass(frozen=True)
class Applied:
    """The outcome of applying the rules. `part` is None if the graph never had statements."""

    part: Part | None
    edges: Columns
    #: The graph's `statements_in`, with those that were split off.
    statements: pd.DataFrame
    assertions: pd.DataFrame
    #: How each predicate was compared.
    comparisons: list[dict[str, Any]]
    suggested: list[str]


def apply_rules(
    parts: Mapping[str, Part], rules: Rules, absent: Collection[str], note: Callable[[str], None]
) -> Applied:
    """Apply the rules to the files among `parts`, but not to the `absent` statements."""
    files = [part for name, part in parts.items() if name != RULES]
    statements, asserted = statements_in(files)
    if not len(statements) and RULES not in parts:
        if rules.need_statements:
            note("The rules have no statements to apply to; this graph has only nodes.")
        return Applied(None, {}, statements, asserted, [], [])
    claims = Claims(statements, with_confirmations(statements, asserted))
    claims.confirmed = set(parts[CONFIRMATIONS].ids) if CONFIRMATIONS in parts else set()
    same = _matches(parts.get(RULES), rules, claims, note)
    derived = derive(claims, rules, same, absent, note)
    beliefs = derived.beliefs
    if absent and RULES in parts and "split_from" in (before := parts[RULES].beliefs):
        # A copy that was retracted stays on record, or the next load would make it again.
        gone = pd.Index(before["id"]).isin(absent) & pd.notna(before["split_from"])
        beliefs = columns.concatenated([beliefs, columns.rows(before, gone)])
    part = Part(RULES, None, NO_FILE, beliefs, ("rule",))
    if len(same):
        part = replace(part, matches=columns.of_frame(same))
    if "split_from" in part.beliefs:
        statements, asserted = statements_in([*files, part])
    edges = _unstated(derived.edges, files)
    return Applied(part, edges, statements, asserted, derived.comparisons, derived.suggested)


def by_item(beliefs: pd.DataFrame) -> pd.DataFrame:
    """Stored beliefs, with the subject, predicate and object that each goes by in its item."""
    return beliefs.assign(**{term: item_term(beliefs, term) for term in TERMS})


def derive_again(
    statements: pd.DataFrame, asserted: pd.DataFrame, rules: Rules, confirmed: set[str]
) -> tuple[Claims, Derived]:
    """Apply the rules to statements that come from `by_item`, and so need no matching ids."""
    claims = Claims(statements, with_confirmations(statements, asserted))
    claims.confirmed = confirmed
    return claims, derive(claims, rules, pd.DataFrame(columns=matches.COLUMNS), (), lambda _: None)


def with_confirmations(statements: pd.DataFrame, asserted: pd.DataFrame) -> pd.DataFrame:
    """The assertions, and one for each statement that has no source since a user gave it."""
    place = columns.positions(pd.Index(statements["id"]), asserted["id"])
    ids = statements["id"][np.bincount(place + 1, minlength=len(statements) + 1)[1:] == 0]
    own = pd.DataFrame({"source": CONFIRMATIONS, "id": ids}, dtype=TEXT).assign(confidence=np.nan)
    return pd.concat([asserted, own], ignore_index=True) if len(own) else asserted


def _matches(
    earlier: Part | None, rules: Rules, claims: Claims, note: Callable[[str], None]
) -> pd.DataFrame:
    """The matches that the graph remembers, where a file replaces an earlier one of its name."""
    known = pd.DataFrame(earlier.matches if earlier else None, columns=matches.COLUMNS, dtype=TEXT)
    if not rules.same_as:
        return known
    known = known[~known["file"].isin([PurePath(file.path).name for file in rules.same_as])]
    by_source = subjects.by_source(claims)
    new = (matches.resolve(file, by_source, rules.keys, note) for file in rules.same_as)
    return pd.concat([known, *new], ignore_index=True).astype(TEXT)


def _unstated(made: Columns, files: list[Part]) -> Columns:
    """Drop the rule edges that an exported file already has, or they would count twice."""
    stated = {
        frozenset((source, target))
        for table in (part.relations for part in files)
        if table and "rule" in table
        for source, target, rule in zip(
            table["source"], table["target"], table["rule"], strict=True
        )
        if rule is not None
    }
    if not stated:
        return made
    pairs = map(frozenset, zip(made["source"], made["target"], strict=True))
    return columns.rows(made, np.array([pair not in stated for pair in pairs], dtype=bool))
