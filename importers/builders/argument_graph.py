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
    #: Whether its edges keep its label even if it attacks another argument.
    keeps_label: bool = False


class _Bearing(NamedTuple):
    """The effect of an argument on one claim.

    If the argument aims at another argument, `through` names that one, and `claim` is the
    conclusion that it leads to.
    """

    claim: str
    sign: int
    weight: float
    through: str | None = None


class ArgumentGraph:
    """Builds a graph from claims and the relations between them, for a reader of your own.

    Call `claim` and `relate` in any order, and then `build`.

    Args:
        document: The file that is being read. Notes go to it, errors name it, and the user's `map`
            is taken from it.

    Example:
        >>> graph = kg_rz.ArgumentGraph(kg_rz.Document("minutes.txt", b""))
        >>> graph.claim("wet", "The street is wet")
        >>> graph.claim("rain", "It has rained")
        >>> graph.relate("wet", "rain", "backs")
        >>> graph.build().edges
          source target  sign  weight   type
        0    wet   rain     1     1.0  backs
    """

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
        """Add a belief. If it is there already, only the values that it lacks are added.

        Args:
            name: Its id.
            text: Its wording.
            more: Further columns, such as `credibility`.
            place: Where it stands in the file, like "line 3", for error messages.
            local: Whether the id means something only in this file. Pass False if the same id in
                another file is the same belief.

        Example:
            >>> graph = kg_rz.ArgumentGraph(kg_rz.Document("minutes.txt", b""))
            >>> graph.claim("rain", "It has rained", {"credibility": 0.8})
            >>> graph.build().beliefs[["id", "text", "credibility"]]
                 id           text  credibility
            0  rain  It has rained          0.8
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
        """Add a relation, such as a support or an attack. One that is repeated counts once.

        Args:
            source: The id of a claim, or a list of linked premises. Each of k premises gets an edge
                with 1/k of the weight, and these edges share a `group`.
            target: The id of a claim, or the `name` of another relation. In that case the edges
                lead to its conclusion, with the product of the two signs and half the product of
                the two weights.
            label: The file's word for the relation, which becomes the edge's `type`.
            sign: 1 for a support, -1 for an attack, or 0. The user's `map` overrides it. Without it
                the label decides, and an unknown label gives a neutral edge and a note.
            name: A name by which other relations can aim at this one.
            weight: Its strength.
            more: Further columns for its edges.
            place: Where it stands in the file, like "line 3", for error messages.

        Example:
            >>> graph = kg_rz.ArgumentGraph(kg_rz.Document("minutes.txt", b""))
            >>> for name in ("wet", "rain", "hose"):
            ...     graph.claim(name)
            >>> graph.relate("wet", "rain", "supports", name="inference")
            >>> graph.relate("hose", "inference", "attacks")
            >>> graph.build().edges[["source", "target", "sign", "weight", "type"]]
              source target  sign  weight       type
            0    wet   rain     1     1.0   supports
            1   hose   rain    -1     0.5  undercuts
        """
        premises = [source] if isinstance(source, str) else source
        argument = Argument(label, sign, premises, [target], more, weight, place)
        self.arguments[name or f"#{len(self.arguments) + 1}"] = argument

    def build(self) -> BeliefGraph:
        """Make the graph. What was skipped or assumed is noted on the document.

        Returns:
            The checked `BeliefGraph`.

        Raises:
            InputError: A relation names a claim that was not added, or a value is impossible.

        Example:
            >>> graph = kg_rz.ArgumentGraph(document := kg_rz.Document("minutes.txt", b""))
            >>> graph.claim("wet")
            >>> graph.claim("rain")
            >>> graph.relate("wet", "rain", "precedes")
            >>> graph.build()
            <BeliefGraph: 2 beliefs, 1 edge>
            >>> print(*document.notes)
            kept 1 edge with the unknown label 'precedes' as neutral. ...
        """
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
        r"""Add a note to the document if it seems to end in the middle of a claim.

        Call this after the last `claim`, in a format where a truncated file is still valid. A text
        counts as unfinished if it ends with a letter, a digit or a comma. The note is made if the
        file ends with such a text, and fewer than a quarter of all texts are so.

        Example:
            >>> document = kg_rz.Document("minutes.txt", b"One.\nTwo.\nThree.\nFour.\nAnd th")
            >>> graph = kg_rz.ArgumentGraph(document)
            >>> for place, line in document.lines():
            ...     graph.claim(place, line)
            >>> graph.note_if_broken_off()
            >>> document.notes
            ['ends within a sentence, so it may have been cut short.']
        """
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
        """Return the sign from the user's `map`, else the format's, else the label's usual one."""
        if (key := (argument.label, argument.sign)) not in self._signs:
            words, label = self._vocabulary, argument.label
            # What 0, 1 and 2 mean differs from one data set to the next.
            usual = None if label is None or cells.is_number(label) else words.sign(label)
            stated = None if label is None else words.override(label), argument.sign, usual
            self._signs[key] = next((s for s in stated if s is not None), words.every_other)
        return self._signs[key]

    def _bearings(self) -> dict[str, list[_Bearing]]:
        """Return the effects of each argument on claims, by the argument's name.

        The search starts with the arguments that aim at claims, and goes on to those that aim at
        them. Arguments that only aim at each other are never reached, and have no entry.
        """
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
        """Yield an argument's edges, each as the values of the columns `_OWN` and the argument."""
        premises = list(dict.fromkeys(argument.premises))
        group = name if len(premises) > 1 else None
        for claim, sign, weight, through in bearings:
            undercuts = through is not None and self._sign(argument) == CONTRADICTION
            label = "undercuts" if undercuts and not argument.keeps_label else argument.label
            aims_at = through and self._describe(through, claim)
            for premise in premises:
                yield premise, claim, sign, weight / len(premises), label, group, aims_at, argument

    def _describe(self, name: str, claim: str) -> str:
        """Name an argument by its premises and its conclusion, like `a + b -> c`."""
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
    """Whether these ids look unique across files, and not counted from 1 in each.

    AIFdb numbers its nodes across all files, so its numbers are large. Other tools make long ids.
    """
    return all((name.isdecimal() and len(name) > 2) or len(name) >= 16 for name in ids)
