"""Gathers the rules that allow only one value: the user's, and those that the data declares."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from kg_rz.common.constants import SINGLE_VALUED
from kg_rz.graph.contradictions import cardinality, owl
from kg_rz.graph.contradictions.cardinality import Limit
from kg_rz.graph.rules import EVERY, Rules
from kg_rz.graph.statements import FREE_TEXT, OWL, pairs_of, short, spellings
from kg_rz.graph.values import vocabularies
from kg_rz.graph.values.claims import Claims
from kg_rz.graph.values.predicates import Predicates


class OneValue:
    """The predicates of a graph, and which of them are single-valued."""

    def __init__(self, claims: Claims, rules: Rules, note: Callable[[str], None]) -> None:
        statements = claims.table
        self.predicates = predicates = Predicates(
            statements["predicate"].repeat(np.maximum(1, claims.counts()).tolist()),
            rules,
            vocabularies.equivalents(statements),
            (name for pair in pairs_of(statements, spellings(f"{OWL}inverseOf")) for name in pair),
        )
        usual = predicates.usual
        limits = [
            replace(limit, predicate=usual[limit.predicate])
            for limit in cardinality.limits(statements, note)
            if limit.predicate in usual
        ]
        named = [p for name in rules.single_valued if name != EVERY for p in predicates.named(name)]
        limits += [Limit(predicate, SINGLE_VALUED) for predicate in named]
        ruled = {limit.predicate for limit in limits if limit.subjects is None}
        #: The predicates that only `*` makes single-valued.
        self.unnamed: set[str] = set()
        if EVERY in rules.single_valued:
            remarks = statements["predicate"][statements["datatype"].eq(FREE_TEXT)].map(usual)
            every = set(predicates.all) - set(remarks)
            self.unnamed = set() if rules.exact else every - ruled
            limits += [Limit(p, SINGLE_VALUED) for p in predicates.all if p in every]
        is_ruled = ({limit.predicate for limit in limits} - self.unnamed).__contains__
        #: For each predicate that counts as its inverse, that inverse.
        self.turned = {} if rules.exact else vocabularies.inverses(statements, usual, is_ruled)
        #: The rule of each predicate that allows an object only one subject.
        self.one_subject: dict[str, str] = {}
        for predicate in (usual[p] for p in owl.inverse_functional(statements) if p in usual):
            if predicate in self.turned:
                limits.append(Limit(self.turned[predicate], "owl:InverseFunctionalProperty"))
            else:
                self.one_subject[predicate] = f"owl:InverseFunctionalProperty {short(predicate)}"
        for limit in limits:
            if limit.predicate in self.turned and is_ruled(limit.predicate) and not limit.subjects:
                rule = f"{limit.rule} {short(limit.predicate)}"
                self.one_subject[self.turned[limit.predicate]] = rule
        self._limits = sorted(limits, key=lambda limit: limit.subjects is None)
        #: The rule that makes each predicate single-valued, at least for some subjects.
        self.why = {limit.predicate: limit.rule for limit in self._limits}

    def bound(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Those of the compared statements that a limit applies to."""
        whole = {limit.predicate for limit in self._limits if limit.subjects is None}
        chosen = rows["verb"].isin(whole).to_numpy(copy=True)
        partly = rows[~chosen].assign(at=np.flatnonzero(~chosen)).groupby("verb")
        for limit in self._limits:
            if limit.subjects and limit.predicate in partly.groups:
                own = partly.get_group(limit.predicate)
                own = own[
                    own["about"].isin(own["about"][own["subject"].isin(limit.subjects)])
                    | own["about"].isin(limit.subjects)
                ]
                if limit.objects is not None:
                    own = own[own["object"].isin(limit.objects)]
                chosen[own["at"]] = True
        return rows.loc[chosen]
