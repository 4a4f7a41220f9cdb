"""A *patch* records a change: the state before and after, of everything that the change touches.

All values are JSON values, so a patch can be stored, compared, and reversed exactly.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, Self, TypeAlias, TypeVar

#: The `origin` of the edges that `add`, a shock, a reasoner and `link` make.
EDIT, SHOCK, REASON, LINK = "(edit)", "(shock)", "(reason)", "(link)"
#: The property in which an edge of `link` has a hash of the two texts that were judged.
JUDGED = "judged"

_T = TypeVar("_T")
#: The source and the target of an edge.
Pair: TypeAlias = tuple[str, str]


@dataclass(frozen=True)
class Edge:
    """One edge, without its ends. A pair of beliefs can have several."""

    sign: int
    properties: dict[str, Any]

    @property
    def weight(self) -> float:
        return float(self.properties.get("weight", 1.0))

    @property
    def file(self) -> Any:
        """The name of the file whose next load replaces this edge.

        A contradiction that a shock injected belongs to the file of the support that was shocked.
        """
        return self.properties.get("shocked_origin", self.properties.get("origin"))

    @property
    def key(self) -> str:
        """A text that is equal for two edges exactly if their signs and properties are."""
        return repr((self.sign, sorted(self.properties.items())))

    def changed(self, **properties: Any) -> Self:
        """A copy with these properties, where None removes one."""
        return replace(self, properties=stated(self.properties | properties))

    def scaled(self, factor: float) -> Self:
        """A copy with the weight multiplied by `factor`.

        If a reasoner set the weight, its record of the weights before and after is scaled too. Its
        next pass then starts from the scaled weight.
        """
        if factor == 1:
            return self
        weights = {"weight": self.weight}
        if self.properties.get("reasoned_weight") == self.weight:
            earlier = self.properties.get("unreasoned_weight", 1.0)
            weights |= {"reasoned_weight": self.weight, "unreasoned_weight": earlier}
        return self.changed(**{name: weight * factor for name, weight in weights.items()})


#: The edges of some pairs.
Edges: TypeAlias = dict[Pair, list[Edge]]


@dataclass(frozen=True)
class Belief:
    """A stored belief, without its edges and its computed results.

    Each of its `links` is `[role, anchor, name]`: the role is `source`, `subject` or `object`, the
    anchor is the id of that source or entity, and the name is the entity's. For a source, the
    name's place has the confidence that it states, or None.
    """

    properties: dict[str, Any]
    labels: list[str] = field(default_factory=list)
    links: list[list[Any]] = field(default_factory=list)

    def changed(self, **properties: Any) -> Self:
        """A copy with these properties, where None removes one."""
        return replace(self, properties=stated(self.properties | properties))

    def links_beyond(self, other: "Belief") -> list[list[Any]]:
        """Its links to the anchors that the `other` has no link to."""
        known = [link[:2] for link in other.links]
        return [link for link in self.links if link[:2] not in known]


class Step(NamedTuple, Generic[_T]):
    before: _T
    after: _T


@dataclass(frozen=True)
class Patch:
    """The beliefs, edges, ratings and settings that a change touches, each before and after.

    None stands for a belief that does not exist. A pair lists all of its edges, even unchanged
    ones.
    """

    beliefs: dict[str, Step[Belief | None]]
    edges: dict[Pair, Step[list[Edge]]]
    #: The credibilities that the user has given to sources.
    ratings: dict[str, Step[float | None]]
    settings: dict[str, Step[Any]]
    #: The graph's rules as JSON, if they change.
    rules: Step[str | None] | None = None

    def __bool__(self) -> bool:
        return bool(self.beliefs or self.edges or self.ratings or self.settings or self.rules)

    def ids(self) -> set[str]:
        """The ids of the beliefs that it changes, and of the ends of the edges that it changes."""
        return {*self.beliefs, *(end for pair in self.edges for end in pair)}

    def declined(self) -> list[str]:
        """The hashes on the edges of `link` that it removes from between beliefs that stay."""
        gone = {name for name, step in self.beliefs.items() if step.after is None}
        before, after = (
            {
                str(edge.properties[JUDGED])
                for pair, step in self.edges.items()
                for edge in step[side]
                if JUDGED in edge.properties and gone.isdisjoint(pair)
            }
            for side in (0, 1)
        )
        return sorted(before - after)

    def counts(self) -> dict[str, int]:
        """How many things it adds, changes and removes."""
        done = Counter(f"beliefs_{_verb(*step)}" for step in self.beliefs.values())
        for before, after in self.edges.values():
            for old, new in differences(before, after):
                done[f"edges_{_verb(old, new)}"] += 1
        names = [f"{n}_{v}" for n in ("beliefs", "edges") for v in ("added", "changed", "removed")]
        return {name: done[name] for name in names} | {"sources_changed": len(self.ratings)}

    def to_json(self) -> dict[str, Any]:
        return {
            "beliefs": {k: [b and vars(b) for b in step] for k, step in self.beliefs.items()},
            "edges": [
                [pair, *([[e.sign, e.properties] for e in edges] for edges in step)]
                for pair, step in self.edges.items()
            ],
            "ratings": self.ratings,
            "settings": self.settings,
        } | stated({"rules": self.rules})

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(
            {k: Step(*(b and Belief(**b) for b in step)) for k, step in data["beliefs"].items()},
            {
                (source, target): Step(*([Edge(*edge) for edge in edges] for edges in step))
                for (source, target), *step in data["edges"]
            },
            {name: Step(*step) for name, step in data["ratings"].items()},
            {name: Step(*step) for name, step in data["settings"].items()},
            Step(*data["rules"]) if "rules" in data else None,
        )


def stated(properties: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in properties.items() if value is not None}


def differing(before: Belief, after: Belief) -> list[str]:
    """The properties in which two states of a belief differ."""
    names = sorted(before.properties.keys() | after.properties.keys())
    return [name for name in names if before.properties.get(name) != after.properties.get(name)]


def same_edges(some: Collection[Edge], others: Collection[Edge]) -> bool:
    if len(some) != len(others):
        return False
    return sorted(edge.key for edge in some) == sorted(edge.key for edge in others)


def differences(before: list[Edge], after: list[Edge]) -> Iterator[tuple[int | None, Edge | None]]:
    """Yield the edits that turn the edges `before` into `after`, as (index in `before`, new edge).

    The index is None for an added edge, and the edge is None for a removed one. An old and a new
    edge of the same sign and file count as one edge that changed.
    """
    places: dict[str, list[int]] = {}
    for place, edge in enumerate(before):
        places.setdefault(edge.key, []).append(place)
    coming = []
    for edge in after:
        if equal := places.get(edge.key):
            equal.pop()
        else:
            coming.append(edge)
    going: dict[tuple[int, str], list[int]] = {}
    for place in sorted((place for left in places.values() for place in left), reverse=True):
        going.setdefault((before[place].sign, repr(before[place].file)), []).append(place)
    for edge in coming:
        alike = going.get((edge.sign, repr(edge.file)))
        yield alike.pop() if alike else None, edge
    yield from ((place, None) for left in going.values() for place in left)


def _verb(before: object, after: object) -> str:
    return "added" if before is None else "removed" if after is None else "changed"
