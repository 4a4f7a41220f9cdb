"""What an Argdown document states, and the graph that this makes.

In this package, *statement* is Argdown's word for a claim. Statements and arguments both become
beliefs, with their titles as ids. An argument that lists premises and a conclusion is
*reconstructed*: the edges that would start at it start at its conclusion, and those that would end
at it aim at its last inference. It lists its premises and conclusions, with which it falls.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kg_rz.common.constants import PARTS
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

from ...builders.argument_graph import Argument, ArgumentGraph
from ...documents.document import Document

STATEMENT, ARGUMENT, INFERENCE = "statement", "argument", "inference"
TAG = re.compile(r"(?<![^\s(])#(?:\(([^)]+)\)|([\w-]+))")

_SIGNS = dict.fromkeys(["support", "entails"], SUPPORT)
_SIGNS |= dict.fromkeys(["attack", "contrary", "contradictory", "undercut"], CONTRADICTION)
#: The data keys under which `kg-rz export` keeps what Argdown has no syntax for.
_EXACT = ("belief_id", "wording", "weights")
_MUTUAL = ("contrary", "contradictory")
_MENTION = re.compile(r"@[\[<]((?:(?!@[\[<]).)+?)[\]>]")
_TAGS = re.compile(rf"(?:{TAG.pattern}\s*)+")


class Key(NamedTuple):
    """Identifies a statement, an argument or an inference.

    An inference has the title of its argument, and the index of its conclusion in that argument.
    """

    kind: str
    title: str
    index_in_argument: int = -1


class Relation(NamedTuple):
    source: Key
    target: Key
    label: str


@dataclass
class Step:
    """One numbered statement of an argument. A conclusion has the rules that it follows by."""

    title: str
    rules: list[str] | None = None
    #: The numbers, from 1, of the statements that it follows from, if the author says.
    uses: Any = None


@dataclass
class Member:
    text: str | None = None
    tags: list[str] = field(default_factory=list)
    links: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    place: str | None = None


@dataclass
class Model:
    members: dict[Key, Member] = field(default_factory=dict)
    steps: dict[str, list[Step]] = field(default_factory=dict)
    relations: list[Relation] = field(default_factory=list)

    def add(self, key: Key, new: Member) -> None:
        """Add one occurrence of a statement or an argument. The first wording is the one kept."""
        known = self.members.setdefault(key, Member(place=new.place))
        text = " ".join((new.text or "").split())
        inner = _TAGS.sub(lambda run: run[0] * (run.start() > 0 and run.end() < len(text)), text)
        known.text = known.text or _MENTION.sub(r"\1", inner).strip()
        known.tags = list(dict.fromkeys([*known.tags, *new.tags]))
        known.links += [link for link in dict.fromkeys(new.links) if link not in known.links]
        known.data |= new.data

    def to_graph(self, document: Document) -> BeliefGraph:
        graph, relations = ArgumentGraph(document), self._settled()
        for key, member in self.members.items():
            more = {"kind": key.kind, "tags": member.tags or None, "links": member.links or None}
            data = {name: value for name, value in member.data.items() if name not in _EXACT}
            text = str(member.data.get("wording") or member.text or "") or None
            graph.claim(self._id(key), text, data | more, place=member.place)
            for name, weight in self._weights(key).items():
                if (title := name.removeprefix("neutral ")) != name:
                    graph.relate(
                        self._id(key), self._id(Key(STATEMENT, title)), None, NEUTRAL, weight=weight
                    )

        for title, steps in self.steps.items():
            parts = dict.fromkeys(self._id(Key(STATEMENT, step.title)) for step in steps)
            graph.claim(self._id(Key(ARGUMENT, title)), more={PARTS: list(parts)})
            for index, titles in _inferences(steps):
                premises = [self._id(Key(STATEMENT, one)) for one in titles]
                scheme = {"scheme": ", ".join(steps[index].rules or []) or None}
                name = self._id(Key(INFERENCE, title, index))
                graph.relate(
                    premises,
                    self._id(Key(STATEMENT, steps[index].title)),
                    "inference",
                    SUPPORT,
                    name=name,
                    more=scheme,
                )

        made_by = defaultdict(list)
        for number, relation in enumerate(relations):
            made_by[relation.source].append(f"\0{number}")
        for number, (source, target, label) in enumerate(relations):
            ends, sign = [self._id(source), self._id(target)], _SIGNS.get(label)
            weight = self._weights(source).get(f"{label} {target.title}", 1.0)
            # An undercut of an argument aims at every relation that starts at it.
            aims = made_by[target] if label == "undercut" and target.kind == ARGUMENT else None
            if target.kind == ARGUMENT and target.title in self.steps:
                aims = [self._id(self._last_inference(target))]
            graph.arguments[f"\0{number}"] = Argument(
                label,
                sign,
                ends[:1],
                aims or ends[1:],
                weight=weight,
                keeps_label=label != "undercut",
            )
            if label in _MUTUAL and source != target:
                graph.relate(self._id(self.speaker(target)), ends[0], label, sign)
        graph.note_if_broken_off()
        return graph.build()

    def _id(self, key: Key) -> str:
        if key.kind == INFERENCE:
            return f"<{key.title}> ({key.index_in_argument + 1})"
        if key in self.members and (exact := self.members[key].data.get("belief_id")):
            return str(exact)
        is_shared = key.kind == ARGUMENT and Key(STATEMENT, key.title) in self.members
        return f"<{key.title}>" if is_shared else key.title

    def _weights(self, key: Key) -> dict[str, float]:
        """Return the weights that a member's data gives its relations, by names like `attack T`."""
        given = self.members[key].data.get("weights") if key in self.members else None
        pairs = given.items() if isinstance(given, dict) else ()
        return {str(name): weight for name, weight in pairs if type(weight) in (int, float)}

    def _settled(self) -> list[Relation]:
        """The relations as Argdown's own export lists them, each once."""
        settled: dict[Relation, None] = {}
        for source, target, label in self.relations:
            source = self.speaker(source)
            if label == "undercut" and target.kind == ARGUMENT and target.title in self.steps:
                target = self._last_inference(target)
            if not (label in _MUTUAL and Relation(target, source, label) in settled):
                settled[Relation(source, target, label)] = None

        def is_implied(source: Key, target: Key, label: str) -> bool:
            """An attack on an argument, by a statement that attacks one of its premises."""
            if (source.kind, target.kind, label) != (STATEMENT, ARGUMENT, "attack"):
                return False
            premises = (
                Key(STATEMENT, s.title) for s in self.steps.get(target.title, []) if s.rules is None
            )
            return any(
                any((source, premise, kind) in settled for kind in ("attack", *_MUTUAL))
                or any((premise, source, kind) in settled for kind in _MUTUAL)
                for premise in premises
            )

        # An argument's support for its own conclusion is its inference, and no loop.
        conclusions = {Key(STATEMENT, steps[-1].title) for steps in self.steps.values()}
        loops = {
            Relation(key, key, label) for key in conclusions for label in ("support", "entails")
        }
        return [one for one in settled if not (one in loops or is_implied(*one))]

    def _last_inference(self, argument: Key) -> Key:
        return Key(INFERENCE, argument.title, len(self.steps[argument.title]) - 1)

    def speaker(self, key: Key) -> Key:
        """Return where a member's edges start: its conclusion if reconstructed, or else itself."""
        if key.kind == ARGUMENT and key.title in self.steps:
            return Key(STATEMENT, self.steps[key.title][-1].title)
        return key


def _inferences(steps: list[Step]) -> Iterator[tuple[int, list[str]]]:
    """Yield the index of each conclusion, and the titles of its premises.

    The premises are the steps that it `uses`, and those since the previous conclusion that no step
    uses. Without `uses`, they are all the steps from the previous conclusion on.
    """

    def used(index: int) -> list[int]:
        numbers = steps[index].uses if isinstance(steps[index].uses, list) else []
        return [n - 1 for n in numbers if type(n) is int and 0 < n <= index]

    named = {number for index in range(len(steps)) for number in used(index)}
    start = 0
    for index, step in enumerate(steps):
        if step.rules is not None:
            above = [n for n in range(start, index) if n not in named or not used(index)]
            yield index, [steps[n].title for n in sorted({*used(index), *above})]
            start = index
