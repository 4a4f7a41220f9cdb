"""The statements of a graph, with the look-ups that rules need."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from kg_rz.graph.columns import Column
from kg_rz.graph.statements import RDF, pairs_of, spellings
from kg_rz.graph.values.comparing import Comparison
from kg_rz.graph.values.predicates import Predicates

_TYPE_NAMES = (f"{RDF}type", "rdf:type", "a", "type")


class Facts:
    """The compared statements. `Comparison` says which columns `table` has."""

    def __init__(
        self, comparison: Comparison, predicates: Predicates, note: Callable[[str], None]
    ) -> None:
        self.comparison, self.predicates = comparison, predicates
        self.table, self.note = comparison.claims.table, note
        #: The values of crowded items that are not weighed: each `row`, and the `other` that leads.
        self.set_aside: list[pd.DataFrame] = []

    @cached_property
    def backing(self) -> Column:
        """How many claims give each value, in any spelling. A confirmation counts as all."""
        claims = self.comparison.claims
        votes = claims.counts() + len(claims.row) * self.table["id"].isin(claims.confirmed)
        return np.bincount(self.comparison.agreement.lead, votes, len(self.table))

    @cached_property
    def affirmed(self) -> pd.DataFrame:
        """The rows of `table` that have a value, and are not negated."""
        return self.table[~(self.table["negated"] | self.table["no_value"])]

    def having(self, predicates: list[str]) -> pd.DataFrame:
        """The affirmed statements with one of these predicates, in any of its spellings."""
        usual = self.predicates.usual
        if not (known := [usual[name] for name in predicates if name in usual]):
            return self.table[:0]
        return self.affirmed[self.affirmed["verb"].isin(known)]

    def pairs(self, iri: str) -> list[tuple[str, str]]:
        """The subject and object of each affirmed statement with a predicate of RDF or OWL."""
        return pairs_of(self.table, self.predicates.usual.keys() & spellings(iri))

    @property
    def typings(self) -> pd.DataFrame:
        """The affirmed statements that put their subject in a class, as `rdf:type` does."""
        return self.having(list(_TYPE_NAMES))

    def across_predicates(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows with a `value` that does not depend on the type of their predicate."""
        kinds = rows["verb"].map(self.comparison.kinds)
        is_entity = ~(rows["is_value"] | kinds.isin(["date", "number"]))
        keys = rows["object"][is_entity].map(self.comparison.entity_key)
        return rows.assign(value=rows["value"].astype(object).mask(is_entity, keys))
