"""Finds the statements that checked values stand for, and makes one where no source gave it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.constants import CLOSE_VALUE, COARSER_VALUE, CROWDED, SAME_VALUE, SINGLE_VALUED
from kg_rz.common.dtypes import TEXT
from kg_rz.common.fronts import command, option
from kg_rz.common.wording import quoted, some
from kg_rz.graph import columns
from kg_rz.graph.belief_graph import BeliefGraph, edge_frame
from kg_rz.graph.checks import Check, Names
from kg_rz.graph.rules import Rules
from kg_rz.graph.rules_part import by_item, derive_again
from kg_rz.graph.statements import CONFIRMED, short, statements_of
from kg_rz.graph.values import dates
from kg_rz.graph.values.predicates import Predicates

#: The types of the edges that rules make between the values of one item.
WITHIN_ITEMS = (SINGLE_VALUED, SAME_VALUE, COARSER_VALUE, CLOSE_VALUE, CROWDED)


@dataclass(frozen=True)
class Confirmed:
    """What some checks come to."""

    #: For each check, the id of its statement.
    ids: list[str]
    #: The properties of those statements that no source has made.
    new: list[dict[str, Any]]
    #: The ids of all statements of the checked items, and the edges that rules make at those.
    items: set[str]
    edges: pd.DataFrame

    def is_replaced(self, edges: pd.DataFrame) -> "pd.Series[bool]":
        """Which of a graph's edges `edges` takes the place of."""
        found = edges.reindex(columns=["source", "target", "type", "rule"])
        is_within = found["source"].isin(self.items) & found["target"].isin(self.items)
        return is_within & found["rule"].notna() & found["type"].isin(WITHIN_ITEMS)

    def applied(self, graph: BeliefGraph) -> BeliefGraph:
        """The graph with these confirmations."""
        beliefs = pd.concat([graph.beliefs, pd.DataFrame(self.new)], ignore_index=True)
        beliefs = beliefs.astype({"id": TEXT, "text": TEXT})
        beliefs[CONFIRMED] = beliefs["id"].isin(self.ids).astype(object).replace(False, None)
        edges = pd.concat([graph.edges[~self.is_replaced(graph.edges)], self.edges])
        return BeliefGraph.unchecked(beliefs, edges.reset_index(drop=True), None)


def resolve(
    beliefs: pd.DataFrame,
    assertions: pd.DataFrame,
    rules: Rules,
    checks: Sequence[Check],
    note: Callable[[str], None],
    are_withdrawn: bool = False,
    stored: pd.DataFrame | None = None,
) -> Confirmed:
    """Compare the checks with a graph's statements by meaning, as its rules say.

    If sources have written just what is checked, the graph's `stored` edges spare the comparing.
    Raises InputError for an unknown subject or predicate and, unless the checks `are_withdrawn`,
    for two confirmations that contradict each other.
    """
    names = Names(beliefs, rules)
    rows = [names.statement(check) for check in checks]
    marked = beliefs.reindex(columns=["id", "object", CONFIRMED])
    earlier = marked[marked[CONFIRMED].eq(True)].set_index("id")["object"]
    ids = [row["id"] for row in rows]
    if stored is not None and (edges := _at_items(beliefs, stored, names, rows)) is not None:
        if not are_withdrawn:
            _require_consistent(edges, dict(zip(ids, checks, strict=True)), earlier)
            _note_unruled(rows, names.predicates, rules, edges, note)
        return Confirmed(ids, [], set(), edges[:0])

    known = by_item(beliefs)
    made = pd.DataFrame(rows, dtype=object).drop_duplicates("id")
    made = made[~made["id"].isin(beliefs["id"])]
    statements = statements_of(pd.concat([known, made], ignore_index=True))
    is_checked = _item_keys(statements).isin(_item_keys(pd.DataFrame(rows)))

    confirmed = {*earlier.index, *(() if are_withdrawn else ids)}
    claims, found = derive_again(statements, assertions, rules, confirmed)
    near = statements["id"][is_checked]
    is_near = np.any(
        [pd.Index(found.edges[end], dtype=object).isin(near) for end in ("source", "target")],
        axis=0,
    )
    edges, marks = edge_frame(columns.rows(found.edges, is_near)), found.beliefs
    markers = set(marks["id"][pd.notna(marks["no_value"])]) if "no_value" in marks else set()
    for check in (c for c, row in zip(checks, rows, strict=True) if row["id"] in markers):
        raise check.error(
            f"{quoted(check.object)} reads as a marker for no value. Leave it out; or, if it is a "
            f"value, list it under not_markers in the file for {option('rules')}."
        )
    if "convention" in claims.table:
        unsettled = set(claims.table["id"][claims.table["convention"] == ""]) & set(made["id"])
        for check in (c for c, row in zip(checks, rows, strict=True) if row["id"] in unsettled):
            if (found_date := dates.parse(check.object)) and found_date.options:
                raise check.error(
                    f"{quoted(check.object)} can be read with the day or the month first. Write "
                    "it like 2020-04-03."
                )
    stands_for = _existing(edges, set(made["id"]))
    ids = [stands_for.get(row["id"], row["id"]) for row in rows]
    edges = _without(edges, stands_for)
    items = set(statements["id"][is_checked]) - stands_for.keys()
    made = made[~made["id"].isin(stands_for)]
    is_within = (
        edges["source"].isin(items) & edges["target"].isin(items) & edges["type"].isin(WITHIN_ITEMS)
    )
    edges = edges[is_within | edges["source"].isin(made["id"]) | edges["target"].isin(made["id"])]
    if not are_withdrawn:
        _require_consistent(edges, dict(zip(ids, checks, strict=True)), earlier)
        _note_unruled(rows, names.predicates, rules, edges, note)
    new = list(columns.stated_rows(columns.of_frame(made)))
    return Confirmed(ids, new, items, edges.reset_index(drop=True))


def _at_items(
    beliefs: pd.DataFrame, edges: pd.DataFrame, names: Names, rows: list[dict[str, Any]]
) -> pd.DataFrame | None:
    """The rules' edges within the checked items; or None if those edges may have to change."""
    ids = {name for row in rows for name in names.item(row["subject"], row["predicate"])["id"]}
    markers = beliefs["id"][beliefs.reindex(columns=["no_value"])["no_value"].eq(True)]
    if "rule" not in edges or not ids.difference(markers).issuperset(row["id"] for row in rows):
        return None
    own = edges[edges["source"].isin(ids) & edges["target"].isin(ids)].dropna(subset="rule")
    own = own.astype(dict.fromkeys(["source", "target", "type"], TEXT))
    return None if own["type"].eq(CROWDED).any() else own[own["type"].isin(WITHIN_ITEMS)]


def _item_keys(statements: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(statements[["subject", "predicate"]].astype(TEXT))


def _existing(edges: pd.DataFrame, made: set[str]) -> dict[str, str]:
    """For each made statement that only spells a value anew, the statement to use in its place."""
    same = edges[edges["type"] == SAME_VALUE]
    same = same[same["source"].isin(made) | same["target"].isin(made)]
    found: dict[str, str] = {}
    for lead, spellings in same.groupby("target")["source"]:
        own = [str(lead), *sorted(spellings)]
        kept = next((name for name in own if name not in made), own[0])
        found |= {name: kept for name in own if name in made and name != kept}
    return found


def _without(edges: pd.DataFrame, stands_for: dict[str, str]) -> pd.DataFrame:
    """The edges, where each statement that another stands for has handed its own to that one."""
    ends = {
        end: edges[end].map(lambda name: stands_for.get(name, name)).astype(TEXT)
        for end in ("source", "target")
    }
    edges = edges.assign(**ends)
    return edges[edges["source"] != edges["target"]].drop_duplicates(["source", "target", "type"])


def _require_consistent(
    edges: pd.DataFrame, checks: dict[str, Check], earlier: "pd.Series[Any]"
) -> None:
    """Two confirmations contradict each other if all values that they back are rivals."""
    finer: dict[str, set[str]] = {}
    for source, target in (
        edges[edges["type"].isin([SAME_VALUE, COARSER_VALUE])][["source", "target"]]
        .to_numpy()
        .tolist()
    ):
        finer.setdefault(source, set()).add(target)

    def leaves(name: str) -> set[str]:
        return {leaf for one in finer[name] for leaf in leaves(one)} if name in finer else {name}

    against = edges[edges["sign"] < 0]
    rivals = set(zip(against["source"], against["target"], strict=True))
    backed = {name: leaves(name) for name in (*checks, *earlier.index)}
    backing: dict[str, list[str]] = {}
    for name, own in backed.items():
        for leaf in own:
            backing.setdefault(leaf, []).append(name)
    for one, other in sorted(rivals):
        for name, rival in ((a, b) for a in backing.get(one, []) for b in backing.get(other, [])):
            if name in checks and all(
                (a, b) in rivals for a in backed[name] for b in backed[rival]
            ):
                check, second = checks[name], checks.get(rival)
                where = f" ({second.place})" if second and second.place else ""
                mend = (
                    "Keep one of the two."
                    if second
                    else f"Take that back first, with {option(withdraw=True)}."
                )
                raise check.error(
                    f"{quoted(check.object)} contradicts "
                    f"{quoted(second.object if second else earlier[rival])}{where}, "
                    f"which is also confirmed as the {short(check.predicate)} of "
                    f"{quoted(check.subject)}. {mend}"
                )


def _note_unruled(
    rows: list[dict[str, Any]],
    predicates: Predicates,
    rules: Rules,
    edges: pd.DataFrame,
    note: Callable[[str], None],
) -> None:
    ruled = {predicate for name in rules.single_valued for predicate in predicates.named(name)}
    unruled = sorted({short(row["predicate"]) for row in rows if row["predicate"] not in ruled})
    if unruled and not np.any(edges["sign"] < 0):
        note(
            f"No rule makes {some(unruled)} single-valued, so other values stay as they are, and "
            "no "
            f"source is found wrong. {command('run', single_valued=unruled[0])} sets that rule."
        )
