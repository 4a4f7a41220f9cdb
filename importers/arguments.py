"""Turns claims and the arguments between them into a graph, the same way for every format.

- Linked premises give one edge each, with weight 1/k and a shared `group`, so that one argument
  weighs as one.
- An argument that aims at another one gives edges to that one's conclusion, with half its weight.
  An attack (an undercut) takes the opposite sign, and a support the same.
- A relation that is stated twice counts once.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from kg_rz.errors import RowError
from kg_rz.graph import BeliefGraph
from kg_rz.phrases import counted, some
from kg_rz.relations import CONTRADICTION, NEUTRAL, Vocabulary, unknown_label

from .document import Document


@dataclass
class Argument:
    """Premises that together bear on targets: claims, or other arguments.

    `label` is the format's own word, and `sign` what the format says it means, if anything.
    """

    label: str
    sign: int | None
    premises: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class _Bearing:
    """What an argument does to one claim in the end; `through` is the argument that it aims at."""

    claim: str
    sign: int
    weight: float
    through: str | None = None


class ArgumentGraph:
    """A format fills `claims` and `arguments`, both by id, and then calls `build`."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.claims: dict[str, dict[str, Any]] = {}
        self.arguments: dict[str, Argument] = {}
        self._vocabulary = Vocabulary(document.options.map)

    def build(self) -> BeliefGraph:
        bearings = self._bearings()
        edges: dict[tuple[str, str, int, str | None], dict[str, Any]] = {}
        idle, repeats = [], 0
        for name, argument in self.arguments.items():
            made = list(self._edges(name, argument, bearings[name]))
            if not made:
                idle.append(name)
            for edge in made:
                key = edge["source"], edge["target"], edge["sign"], edge["aims_at"]
                repeats += key in edges
                if key not in edges or edge["weight"] > edges[key]["weight"]:
                    edges[key] = edge
        self._report(idle, repeats)
        beliefs = [{"id": name, **claim} for name, claim in self.claims.items()]
        try:
            return BeliefGraph(beliefs, list(edges.values()))
        except RowError as error:
            row = beliefs[error.row] if error.table == "beliefs" else [*edges.values()][error.row]
            raise self.document.error(
                error.problem, f"at {row.get('id') or row['source']}"
            ) from None

    def _sign(self, argument: Argument) -> int | None:
        override = self._vocabulary.override(argument.label)
        stated = (override, argument.sign, self._vocabulary.sign(argument.label))
        return next((sign for sign in stated if sign is not None), self._vocabulary.every_other)

    def _bearings(self) -> dict[str, list[_Bearing]]:
        """Work outwards from the claims. Arguments that only aim at each other bear on nothing."""
        bearings: dict[str, list[_Bearing]] = {name: [] for name in self.arguments}
        aimed_at_by: dict[str, list[str]] = {}
        queue: list[tuple[str, _Bearing]] = []
        for name, argument in self.arguments.items():
            for target in dict.fromkeys(argument.targets):
                if target in self.claims:
                    queue.append((name, _Bearing(target, self._sign(argument) or NEUTRAL, 1.0)))
                else:
                    aimed_at_by.setdefault(target, []).append(name)
        seen = set()
        for name, bearing in queue:  # grows as it goes
            bearings[name].append(bearing)
            for outer in aimed_at_by.get(name, []):
                if (outer, name, bearing.claim) not in seen:
                    seen.add((outer, name, bearing.claim))
                    sign = (self._sign(self.arguments[outer]) or NEUTRAL) * bearing.sign
                    queue.append((outer, _Bearing(bearing.claim, sign, bearing.weight / 2, name)))
        return bearings

    def _edges(
        self, name: str, argument: Argument, bearings: list[_Bearing]
    ) -> Iterator[dict[str, Any]]:
        premises = list(dict.fromkeys(argument.premises))
        for bearing in bearings:
            undercuts = bearing.through is not None and self._sign(argument) == CONTRADICTION
            for premise in premises:
                yield {
                    "source": premise,
                    "target": bearing.claim,
                    "sign": bearing.sign,
                    "weight": bearing.weight / len(premises),
                    "type": "undercuts" if undercuts else argument.label,
                    "group": name if len(premises) > 1 else None,
                    "aims_at": bearing.through and self._describe(bearing.through, bearing.claim),
                    **argument.attributes,
                }

    def _describe(self, name: str, claim: str) -> str:
        """An argument as its edge, like `a + b -> c`."""
        return f"{' + '.join(sorted(set(self.arguments[name].premises))) or name} -> {claim}"

    def _report(self, idle: list[str], repeats: int) -> None:
        if idle:
            self.document.note(
                f"skipped {counted(len(idle), 'relation')} with no claim as premise or as "
                f"conclusion: {some(idle)}."
            )
        if repeats:
            self.document.note(f"counted {counted(repeats, 'repeated relation')} only once.")
        unknown = Counter(a.label for a in self.arguments.values() if self._sign(a) is None)
        for label, times in unknown.items():
            self.document.note(unknown_label(label, times))
