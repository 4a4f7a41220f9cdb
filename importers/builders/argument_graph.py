"""Turns claims and the arguments between them into a graph, the same way for every format.

- Linked premises give one edge each, with weight 1/k and a shared `group`, so that one argument
  weighs as one.
- An argument that aims at another one gives edges to that one's conclusion, with half its weight.
  An attack (an undercut) takes the opposite sign, and a support the same.
- A relation that is stated twice counts once.
- A label that is unknown gives a neutral edge, and a note.
- Ids are local to their file, unless the format says otherwise.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kg_rz.common.errors import RowError
from kg_rz.common.wording import counted, some
from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import EDGE_COLUMNS, BeliefGraph, Origin
from kg_rz.graph.columns import free_name
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, Vocabulary, unknown_labels

from ..documents.document import Document

_OWN = (*EDGE_COLUMNS, "group", "aims_at")


@dataclass(slots=True)
class Argument:
    """Premises that together bear on targets: claims, or the names of other arguments.

    `label` is the format's own word, and `sign` what the format says it means, if anything.
    """

    label: str | None
    sign: int | None
    premises: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    attributes: Mapping[str, Any] | None = None
    weight: float = 1.0
    place: str | None = None


class _Bearing(NamedTuple):
    """What an argument does to one claim in the end; `through` is the argument that it aims at."""

    claim: str
    sign: int
    weight: float
    through: str | None = None


class ArgumentGraph:
    """Collects a file's claims and relations. A reader calls `claim` and `relate`, then `build`."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.claims: dict[str, dict[str, Any]] = {}
        self.arguments: dict[str, Argument] = {}
        self._local: set[str] = set()
        self._places: dict[str, str | None] = {}
        self._vocabulary = Vocabulary(document.options.map)
        self._signs: dict[tuple[str | None, int | None], int | None] = {}

    def claim(
        self,
        name: str,
        text: str | None = None,
        more: Mapping[str, Any] | None = None,
        *,
        place: str | None = None,
        local: bool = True,
    ) -> None:
        """Enter a belief, or add to one what it lacks. `more` may state its `credibility`.

        `local=False` says that its id means the same in every file. `place` is like `line 3`.
        """
        known = self.claims.setdefault(name, {})
        for key, value in {**(more or {}), "text": text}.items():
            if value is not None:
                known.setdefault(free_name(key, {"id"}), value)
        self._places.setdefault(name, place)
        if local:
            self._local.add(name)

    def relate(
        self,
        source: str | list[str],
        target: str,
        label: str | None,
        sign: int | None = None,
        *,
        name: str | None = None,
        weight: float = 1.0,
        more: Mapping[str, Any] | None = None,
        place: str | None = None,
    ) -> None:
        """Enter a relation from one claim, or from linked ones, to a claim or to a relation.

        Give it a `name` if another is to aim at it. With no `sign`, the `label` has to tell.
        """
        premises = [source] if isinstance(source, str) else source
        argument = Argument(label, sign, premises, [target], more, weight, place)
        self.arguments[name or f"#{len(self.arguments) + 1}"] = argument

    def build(self) -> BeliefGraph:
        """The checked graph. What was skipped or assumed is noted on the document."""
        self._add_unlisted()
        bearings = self._bearings()
        edges: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        idle, repeats = [], 0
        for name, argument in self.arguments.items():
            if not (argument.premises and name in bearings):
                idle.append(name)
            for edge in self._edges(name, argument, bearings.get(name, [])):
                source, target, sign, weight, _, _, aims_at, _ = edge
                known = edges.setdefault(key := (source, target, sign, aims_at), edge)
                repeats += known is not edge
                if weight > known[3]:
                    edges[key] = edge
        self._report(idle, repeats)
        return self._graph(list(edges.values()))

    def note_if_broken_off(self) -> None:
        """For formats that end with free text, where a cut leaves a valid file."""
        texts = [claim["text"] for claim in self.claims.values() if "text" in claim]
        unfinished = [text for text in texts if text[-1:].isalnum() or text[-1:] == ","]
        ending = self.document.text[-200:].rpartition("\n")[2].split()[-1:]
        is_last = ending and unfinished and unfinished[-1].endswith(ending[0])
        if is_last and 4 * len(unfinished) < len(texts):
            self.document.note("ends within a sentence, so it may have been cut short.")

    def _graph(self, edges: list[tuple[Any, ...]]) -> BeliefGraph:
        *own, arguments = zip(*edges, strict=True) if edges else [()] * (len(_OWN) + 1)
        table = dict(zip(_OWN, map(columns.objects, own), strict=True))
        table["weight"] = table["weight"].astype(float)
        further = columns.of_records([argument.attributes or {} for argument in arguments])
        table |= {free_name(key, _OWN): further[key] for key in further}
        beliefs = {
            "id": columns.objects(self.claims),
            **columns.of_records([*self.claims.values()]),
        }
        try:
            graph = BeliefGraph(beliefs, table)
        except RowError as error:
            name = (beliefs["id"] if error.table == "beliefs" else table["source"])[error.row]
            place = (
                self._places.get(name) if error.table == "beliefs" else arguments[error.row].place
            )
            raise self.document.error(error.problem, place or f"at {name[:60]!r}") from None
        local = frozenset(map(cells.identifier, self._local))
        graph.origin = Origin("", local_ids=local, edges_once=len(local) < len(self.claims))
        return graph

    def _add_unlisted(self) -> None:
        for argument in self.arguments.values():
            for name in argument.premises:
                if name not in self.claims:
                    self._unlisted(name, argument)
            for name in argument.targets:
                if name not in self.claims and name not in self.arguments:
                    self._unlisted(name, argument)

    def _unlisted(self, name: str, argument: Argument) -> None:
        raise self.document.error(
            f"this relation names {name[:60]!r}, which the file does not declare. Add that, or "
            "get the file again if it was cut short.",
            argument.place,
        )

    def _sign(self, argument: Argument) -> int | None:
        """The user's word counts first, then the format's, and then the usual meaning."""
        if (key := (argument.label, argument.sign)) not in self._signs:
            words, label = self._vocabulary, argument.label
            # What 0, 1 and 2 mean differs from one data set to the next.
            usual = None if label is None or cells.is_number(label) else words.sign(label)
            stated = None if label is None else words.override(label), argument.sign, usual
            self._signs[key] = next((s for s in stated if s is not None), words.every_other)
        return self._signs[key]

    def _bearings(self) -> dict[str, list[_Bearing]]:
        """Work outwards from the claims. Arguments that only aim at each other bear on nothing."""
        bearings: dict[str, list[_Bearing]] = {}
        aimed_at_by: dict[str, list[str]] = {}
        queue: list[tuple[str, _Bearing]] = []
        for name, argument in self.arguments.items():
            for target in dict.fromkeys(argument.targets):
                if target in self.claims:
                    sign = self._sign(argument) or NEUTRAL
                    queue.append((name, _Bearing(target, sign, argument.weight)))
                else:
                    aimed_at_by.setdefault(target, []).append(name)
        seen = set()
        for name, bearing in queue:  # grows as it goes
            bearings.setdefault(name, []).append(bearing)
            for outer in aimed_at_by.get(name, ()):
                if (outer, name, bearing.claim) not in seen:
                    seen.add((outer, name, bearing.claim))
                    sign = (self._sign(self.arguments[outer]) or NEUTRAL) * bearing.sign
                    weight = self.arguments[outer].weight * bearing.weight / 2
                    queue.append((outer, _Bearing(bearing.claim, sign, weight, name)))
        return bearings

    def _edges(
        self, name: str, argument: Argument, bearings: list[_Bearing]
    ) -> Iterator[tuple[Any, ...]]:
        """Rows with the values of `_OWN`, and the argument."""
        premises = list(dict.fromkeys(argument.premises))
        group = name if len(premises) > 1 else None
        for claim, sign, weight, through in bearings:
            undercuts = through is not None and self._sign(argument) == CONTRADICTION
            label = "undercuts" if undercuts else argument.label
            aims_at = through and self._describe(through, claim)
            for premise in premises:
                yield premise, claim, sign, weight / len(premises), label, group, aims_at, argument

    def _describe(self, name: str, claim: str) -> str:
        """An argument as its edge, like `a + b -> c`."""
        return f"{' + '.join(sorted(set(self.arguments[name].premises))) or name} -> {claim}"

    def _report(self, idle: list[str], repeats: int) -> None:
        note = self.document.note
        if idle:
            note(
                f"skipped {counted(len(idle), 'relation')} with no claim as premise or as "
                f"conclusion: {some(idle)}."
            )
        if repeats:
            note(f"counted {counted(repeats, 'repeated relation')} only once.")
        unknown = Counter(a.label for a in self.arguments.values() if self._sign(a) is None)
        for remark in unknown_labels(unknown):
            note(remark)


def are_global(ids: list[str]) -> bool:
    """AIFdb numbers its nodes across all files. Other tools make long ids, or count from 1."""
    return all((name.isdecimal() and len(name) > 2) or len(name) >= 16 for name in ids)
