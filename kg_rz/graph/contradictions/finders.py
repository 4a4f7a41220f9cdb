"""Finds the pairs of statements that break a rule.

A finder returns a table with a row for each pair. `row` and `other` are the positions of the two
statements, `type` is the kind of contradiction, and `rule` names the rule.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from kg_rz.common.constants import SINGLE_VALUED
from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.common.wording import did_you_mean, quoted
from kg_rz.graph.contradictions.facts import Facts, named
from kg_rz.graph.rules import EVERY, Rules
from kg_rz.graph.statements import RDFS, short

_MOST_RIVALS = 1000
_MOST_PAIRS = 30_000_000
_SAME_CLAIM = ["about", "value", "scale"]


def stated(facts: Facts, rules: Rules, note: Callable[[str], None]) -> Iterator[pd.DataFrame]:
    """Find the pairs that break the user's rules.

    A rule that matches no statement gets a note and is no error, since a later file may match it.
    """

    def missing(name: str, rule: str) -> None:
        mend = did_you_mean(name, map(short, facts.predicates), quoted) or ""
        problem = f"No statement has the predicate {quoted(name)} that {option(rule)} names."
        note(f"{problem} {mend}".rstrip())

    single = []
    for name in rules.single_valued:
        single += (found := facts.predicates if name == EVERY else named(name, facts.predicates))
        if not found:
            missing(name, "single_valued")
    yield single_valued(facts, single, rules, SINGLE_VALUED)
    for pair in rules.opposite:
        one, other = (named(name, facts.predicates) for name in pair)
        known = [] if one and other else _classes(facts)
        classes = [named(name, known) for name in pair]
        yield opposite(facts, one, other, "opposite", f"opposite {pair[0]} {pair[1]}")
        yield disjoint(facts, [(a, b) for a in classes[0] for b in classes[1]], "opposite")
        for name, predicates, as_class in zip(pair, (one, other), classes, strict=True):
            if not (predicates or as_class):
                missing(name, "opposite")


def single_valued(facts: Facts, predicates: list[str], rules: Rules, why: str) -> pd.DataFrame:
    """Find statements that give one subject different values for one of these predicates.

    Numbers within the tolerance count as equal. `why` starts the name of the rule.
    """
    rows = facts.having(predicates)
    pairs = rivals(rows, ["about", "predicate", "scale"], "value")
    first, second = (rows["number"].reindex(pairs[end]).to_numpy() for end in ("row", "other"))
    predicate = rows["predicate"].reindex(pairs["row"]).to_numpy(dtype=object)
    absolute, relative = _margins(predicate, facts, rules.tolerance)
    allowed = absolute + relative * np.maximum(np.abs(first), np.abs(second))
    differ = ~(np.abs(first - second) <= allowed * (1 + 1e-9)) | (allowed == 0)
    names = pd.Series(predicate).map({name: f"{why} {short(name)}" for name in set(predicates)})
    found: pd.DataFrame = pairs.assign(type=SINGLE_VALUED, rule=names.to_numpy())[differ]
    return found


def rivals(rows: pd.DataFrame, item: list[str], differing: str) -> pd.DataFrame:
    """The pairs of rows that agree in the columns `item` and differ in the column `differing`."""
    group = rows.groupby(item, sort=False).ngroup()
    size = np.bincount(group, minlength=1).astype(np.int64)
    if (is_crowded := size.max() > _MOST_RIVALS) or (size**2).sum() > 2 * _MOST_PAIRS:
        worst = rows[group == size.argmax()].iloc[0]
        whose = worst["object" if differing == "about" else "subject"]
        together = (
            "" if is_crowded else f", and all items together over {_MOST_PAIRS:,} rival pairs"
        )
        raise InputError(
            f"{quoted(whose, 200)} has {size.max():,} rival values for "
            f"{quoted(worst['predicate'], 200)}{together}, so that predicate is surely not "
            f"single-valued. Leave it out of the rules; {option(forget_rules=True)} drops those "
            "that the graph remembers. Nothing was written."
        )
    contested = pd.DataFrame(
        {"group": group, "row": rows["row"], "code": pd.factorize(rows[differing])[0]}
    )
    contested = contested[size[group] > 1]
    pairs = contested.merge(contested, on="group", suffixes=("", "_2"))
    pairs = pairs[(pairs["row"] < pairs["row_2"]) & (pairs["code"] != pairs["code_2"])]
    return pd.DataFrame({"row": pairs["row"].to_numpy(), "other": pairs["row_2"].to_numpy()})


def opposite(facts: Facts, one: list[str], other: list[str], kind: str, rule: str) -> pd.DataFrame:
    """Pair statements of the same subject and object, with predicates from `one` and `other`."""
    return joined(facts.having(one), facts.having(other), _SAME_CLAIM, kind, rule)


def negations(facts: Facts) -> pd.DataFrame:
    """Pair each negated statement with the statements that affirm the same."""
    if not facts.statements["negated"].any():
        return _none()
    denied = facts.table[facts.table["negated"]]
    return joined(facts.affirmed, denied, [*_SAME_CLAIM, "predicate"], "negation", "negation")


def opposite_signs(facts: Facts) -> pd.DataFrame:
    """Pair statements of the same subject and object whose `polarity` is opposite.

    A statement has a polarity if it was read from a signed edge.
    """
    if not facts.statements["polarity"].eq(-1).any():
        return _none()
    up, down = (facts.affirmed[facts.affirmed["polarity"].eq(sign)] for sign in (1, -1))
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
        pd.DataFrame(within, columns=["object", "class"], dtype="str")
    )
    pairs = members.merge(members.rename(columns={"row": "other", "class": "second"}), on="about")
    rules = [(one, other, f"{why} {short(one)} {short(other)}") for one, other in classes]
    pairs = pairs.merge(pd.DataFrame(rules, columns=["class", "second", "rule"], dtype="str"))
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


def _margins(
    predicate: np.ndarray, facts: Facts, tolerance: Mapping[str, str]
) -> tuple[np.ndarray, np.ndarray]:
    """The absolute and the relative tolerance for each entry. A predicate's own overrides `*`."""
    absolute, relative = np.zeros(len(predicate)), np.zeros(len(predicate))
    for name, margin in sorted(tolerance.items(), key=lambda item: item[0] != EVERY):
        chosen = pd.Series(predicate).isin(
            facts.predicates if name == EVERY else named(name, facts.predicates)
        )
        amount, is_share = float(margin.removesuffix("%")), margin.endswith("%")
        absolute[chosen], relative[chosen] = (0, amount / 100) if is_share else (amount, 0)
    return absolute, relative
