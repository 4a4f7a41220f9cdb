"""Values that lie within others where the data says so, as a town does in its region."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

import pandas as pd

from kg_rz.graph.statements import pairs_of, short
from kg_rz.graph.values.meaning import Meaning
from kg_rz.graph.values.predicates import Predicates
from kg_rz.graph.values.text import predicate_key

# From SKOS, RDFS, Dublin Core, schema.org, GeoNames, GeoSPARQL and Wikidata; and plain words.
_UPWARD = frozenset(
    """broader broadertransitive subclassof partof ispartof locatedin within containedinplace
    parentfeature sfwithin p131 p279 p361""".split()  # noqa: SIM905
)
_DOWNWARD = frozenset({"narrower", "narrowertransitive", "containsplace", "sfcontains"})


@dataclass(frozen=True)
class Contained(Meaning):
    """A value that has a place in a hierarchy. `broader` has the keys of all that contain it."""

    broader: frozenset[str]

    @property
    def precision(self) -> int:
        return len(self.broader)

    @property
    def grain(self) -> Hashable:
        return self.key

    def agrees(self, other: Meaning) -> bool:
        return other.key in self.broader or self.key in getattr(other, "broader", ())


def direction(predicate: str) -> int:
    """1 if a predicate's name puts its subject within its object, -1 if the reverse, and else 0."""
    word = predicate_key(short(predicate).rpartition(":")[2])
    return (word in _UPWARD) - (word in _DOWNWARD)


class Hierarchy:
    """Which things lie within which. `key` gives the key under which a thing is compared."""

    def __init__(
        self,
        statements: pd.DataFrame,
        predicates: Predicates,
        stated: Iterable[str],
        key: Callable[[str], str],
    ) -> None:
        named = {predicate for name in stated for predicate in predicates.named(name)}
        ways = {predicate: direction(predicate) for predicate in predicates.usual}
        upward = (p for p in ways if ways[p] > 0 or predicates.usual[p] in named)
        pairs = pairs_of(statements, upward)
        pairs += [pair[::-1] for pair in pairs_of(statements, (p for p in ways if ways[p] < 0))]
        self._above: dict[str, set[str]] = defaultdict(set)
        for narrow, broad in pairs:
            self._above[key(narrow)].add(key(broad))

    def placed(self, meaning: Meaning) -> Meaning:
        """The meaning with all that contain it, if there are any."""
        if meaning.key not in self._above:
            return meaning
        reached, seen = [meaning.key], {meaning.key}
        for key in reached:
            reached += (new := self._above.get(key, set()) - seen)
            seen |= new
        return Contained(meaning.key, frozenset(reached[1:]))
