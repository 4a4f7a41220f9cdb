"""Finds the pairs of statements that break a rule.

A finder returns a table with a row for each pair. `row` and `other` are the positions of the two
statements, `type` is the kind of contradiction, and `rule` names the rule.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph.contradictions.facts import Facts
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import ANY_VALUE, RDFS, short
from kg_rz.graph.values.predicates import named

_SAME_CLAIM = ["about", "value", "scale"]


def opposites(facts: Facts, rules: Rules, unknown: list[tuple[str, str]]) -> Iterator[pd.DataFrame]:
    """Find the pairs that break the user's rules of opposites.

    A name that fits no predicate and no class is added to `unknown`, after the rule's own name.
    """
    for pair in rules.opposite:
        one, other = map(facts.predicates.named, pair)
        known = [] if one and other else _classes(facts)
        classes = [named(name, known) for name in pair]
        yield opposite(facts, one, other, "opposite", f"opposite {pair[0]} {pair[1]}")
        yield disjoint(facts, [(a, b) for a in classes[0] for b in classes[1]], "opposite")
        for name, predicates, as_class in zip(pair, (one, other), classes, strict=True):
            if not (predicates or as_class):
                unknown.append(("opposite", name))


def at_one_time(facts: Facts, pairs: pd.DataFrame) -> pd.DataFrame:
    """Those of the pairs whose periods overlap."""
    start, end = facts.table["start"].to_numpy(), facts.table["end"].to_numpy()
    one, other = (pairs[name].to_numpy(dtype=np.int64) for name in ("row", "other"))
    found: pd.DataFrame = pairs[(start[one] < end[other]) & (start[other] < end[one])]
    return found


def opposite(facts: Facts, one: list[str], other: list[str], kind: str, rule: str) -> pd.DataFrame:
    """Pair statements of the same subject and object, with predicates from `one` and `other`."""
    ours, theirs = (facts.across_predicates(facts.having(names)) for names in (one, other))
    return joined(ours, theirs, _SAME_CLAIM, kind, rule)


def negations(facts: Facts) -> pd.DataFrame:
    """Pair each negated statement with the statements that affirm the same.

    One that denies any value is paired with all values of its item.
    """
    if not facts.table["negated"].any():
        return _none()
    denied = facts.table[facts.table["negated"]]
    every = denied[denied["datatype"].eq(ANY_VALUE)]
    return pd.concat(
        joined(facts.affirmed, rows, on, "negation", "negation")
        for rows, on in ((denied, [*_SAME_CLAIM, "verb"]), (every, ["about", "verb"]))
    )


def opposite_signs(facts: Facts) -> pd.DataFrame:
    """Pair statements of the same subject and object whose `polarity` is opposite.

    A statement has a polarity if it was read from a signed edge.
    """
    if not facts.table["polarity"].eq(-1).any():
        return _none()
    signed = (facts.affirmed[facts.affirmed["polarity"].eq(sign)] for sign in (1, -1))
    up, down = map(facts.across_predicates, signed)
    return joined(up, down, _SAME_CLAIM, "opposite", "opposite signs")


def disjoint(facts: Facts, classes: list[tuple[str, str]], why: str) -> pd.DataFrame:
    """Pair statements that put one entity in two disjoint classes, or in subclasses of those."""
    if not classes:
        return _none()
    below: dict[str, list[str]] = {}
    for narrow, broad in facts.pairs(f"{RDFS}subClassOf"):
        below.setdefault(broad, []).append(narrow)
    within = []
    for name in dict.fromkeys(name for pair in classes for name in pair):
        reached, seen = [name], {name}
        for found in reached:
            reached += (new := [narrow for narrow in below.get(found, []) if narrow not in seen])
            seen.update(new)
        within += [(narrow, name) for narrow in reached]
    members = facts.typings[["row", "about", "object"]].merge(
        pd.DataFrame(within, columns=["object", "class"], dtype=TEXT)
    )
    pairs = members.merge(members.rename(columns={"row": "other", "class": "second"}), on="about")
    rules = [(one, other, f"{why} {short(one)} {short(other)}") for one, other in classes]
    pairs = pairs.merge(pd.DataFrame(rules, columns=["class", "second", "rule"], dtype=TEXT))
    return pairs[["row", "other", "rule"]].assign(type="disjoint-classes")


def joined(
    one: pd.DataFrame, other: pd.DataFrame, on: list[str], kind: str, rule: str
) -> pd.DataFrame:
    """Pair each row of `one` with the rows of `other` that agree with it in the columns `on`."""
    pairs = one[[*on, "row"]].merge(other[[*on, "row"]].rename(columns={"row": "other"}), on=on)
    return pairs[["row", "other"]].assign(type=kind, rule=rule)


def _none() -> pd.DataFrame:
    return pd.DataFrame({"row": [], "other": [], "type": [], "rule": []})


def _classes(facts: Facts) -> list[str]:
    broader = (broad for _, broad in facts.pairs(f"{RDFS}subClassOf"))
    return list(dict.fromkeys([*facts.typings["object"].tolist(), *broader]))
