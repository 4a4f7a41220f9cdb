"""Makes contradiction edges between statements, by the user's rules and the data's own.

Two values for one subject need not conflict, since a person can have two children. So no edge is
made without a rule, and each edge names its rule.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from kg_rz.common.fronts import option
from kg_rz.common.wording import counted
from kg_rz.graph import columns
from kg_rz.graph.columns import Columns
from kg_rz.graph.contradictions import finders, owl
from kg_rz.graph.contradictions.facts import Facts
from kg_rz.graph.rules import Rules
from kg_rz.graph.signs import CONTRADICTION
from kg_rz.graph.statements import OWL, RDF, RDFS, short

# A predicate looks single-valued if this share of its subjects has one value from each source.
_MOSTLY = 0.85
_MOST_SUGGESTED = 5


def rule_edges(statements: pd.DataFrame, rules: Rules, note: Callable[[str], None]) -> Columns:
    """The edges that the rules make, two for each contradicting pair: one in each direction.

    `type` is the kind of contradiction, and `rule` names the rule that found it.
    """
    facts = Facts(statements)
    found = [
        *finders.stated(facts, rules, note),
        *owl.declared(facts, rules),
        finders.negations(facts),
        finders.opposite_signs(facts),
    ]
    pairs = pd.concat(found, ignore_index=True)
    ends = pairs[["row", "other"]].to_numpy(dtype=np.int64)
    pairs = pairs.assign(row=ends.min(axis=1), other=ends.max(axis=1))
    pairs = pairs[pairs["row"] != pairs["other"]].drop_duplicates(["row", "other"])
    ids = statements["id"].to_numpy(dtype=object)
    one, other = ids[pairs["row"]], ids[pairs["other"]]
    return {
        "source": np.concatenate([one, other]),
        "target": np.concatenate([other, one]),
        "sign": np.full(2 * len(pairs), CONTRADICTION, dtype=np.int8),
        "weight": np.ones(2 * len(pairs)),
        **{name: np.tile(columns.objects(pairs[name].tolist()), 2) for name in ("type", "rule")},
    }


def suggestion(statements: pd.DataFrame, assertions: pd.DataFrame) -> str | None:
    """A note that suggests predicates to declare single-valued, or None if none looks so.

    Those for which the most subjects have rival values come first.
    """
    claims = statements[["id", "subject", "predicate", "language"]].merge(assertions, on="id")
    item = ["predicate", "subject", "language"]
    by_source = claims.groupby([*item, "source"], dropna=False, sort=False).size()
    looks = (by_source == 1).groupby("predicate").agg(["mean", "size"])
    rivals = statements.groupby(item, dropna=False, sort=False).size() > 1
    looks["rivals"] = rivals.groupby("predicate").sum()
    looks = looks[(looks["mean"] >= _MOSTLY) & (looks["size"] > 1)]
    looks = looks[~looks.index.str.startswith((RDF, RDFS, OWL))]
    if looks.empty:
        return None
    best = looks.sort_values(["rivals", "size"], ascending=False, kind="stable")[:_MOST_SUGGESTED]
    options = (
        option(single_valued=short(str(name)))
        + (f" (rival values for {counted(int(rivals), 'subject')})" if rivals else "")
        for name, rivals in best["rivals"].items()
    )
    return f"No rule is stated. These predicates look single-valued: {', '.join(options)}."
