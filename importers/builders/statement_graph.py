"""Turns subjects, predicates and objects into beliefs, the same way for every format.

A statement is one belief however often it is made, and its id is a hash of what it says. So it is
the same belief in every file.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from hashlib import blake2s
from operator import add, itemgetter
from typing import Any, TypeAlias

import numpy as np

from kg_rz.common.errors import RowError
from kg_rz.graph import cells, columns
from kg_rz.graph.belief_graph import BELIEF_COLUMNS, BeliefGraph, Origin
from kg_rz.graph.columns import Columns, free_name
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT
from kg_rz.graph.statements import ASSERTED_BY, QUALITIES, TERMS, XSD, short

from ..documents.document import Document
from ..documents.options import STATEMENTS

#: Subject, predicate, object, its datatype or `@language` (None for an entity), and negation.
Key: TypeAlias = tuple[str, str, str, str | None, bool]
#: The source of a statement that names none. It stands for the file itself.
THIS_FILE = ""
#: The datatype given to a number in a file that has no types. `007` does not count as a number.
NUMBER = "number"

_NOT = ("", "not ")
_PLAIN_NUMBER = re.compile(r"[+-]?(0|[1-9]\d*)(\.\d+)?([eE][+-]\d{1,3})?")
_SIGN_WORDS = {SUPPORT: "supports", CONTRADICTION: "contradicts", NEUTRAL: "relates to"}
_SOURCE_NAMES = re.compile(
    r"(?i)(file_)?(data|database|primary_knowledge|knowledge)?_?source|provenance"
)
_TAKEN = {"id", "text", "authority", ASSERTED_BY, *TERMS, *QUALITIES}


def statement_id(key: Key) -> str:
    return _ids(*([part] for part in key))[0]


def _ids(*parts: Sequence[Any]) -> list[str]:
    """Hash statements to ids. `parts` are five columns, one for each part of a `Key`.

    `xsd:string` and `NUMBER` are left out of the hash, so that a plain string is the same object in
    RDF as in a table.
    """
    *terms, kind, negated = parts
    marks = _Memo(lambda kind: "" if kind in (None, NUMBER, f"{XSD}string") else kind)
    rows = zip(*terms, map(marks.__getitem__, kind), map(_NOT.__getitem__, negated), strict=True)
    hashes = map(blake2s, map(str.encode, map("\0".join, rows)))
    return ["t" + digest[:16] for digest in map(blake2s.hexdigest, hashes)]


class Statements:
    """Collects a file's statements. `names` has readable names for terms."""

    def __init__(self, document: Document) -> None:
        self.document = document
        #: The sources of each statement. For speed, a reader may fill this without `add`.
        self.sources: dict[Key, tuple[str, ...]] = {}
        self.names: dict[str, str] = {}
        self._more: dict[Key, dict[str, list[Any]]] = {}
        self._evidence: list[dict[str, Any]] = []
        self._bearings: list[dict[str, Any]] = []

    def add(
        self, key: Key, sources: Iterable[str] = (THIS_FILE,), more: Mapping[str, Any] | None = None
    ) -> None:
        """Add a statement with its sources and attributes. Differing values make a list."""
        self.sources[key] = tuple(dict.fromkeys([*self.sources.get(key, ()), *sources]))
        for name, value in (more or {}).items():
            if value is not None:
                values = self._more.setdefault(key, {}).setdefault(name, [])
                values += [
                    v for v in (value if isinstance(value, list) else [value]) if v not in values
                ]

    def add_plain(
        self,
        subject: str,
        predicate: str,
        value: str,
        sources: Iterable[str] = (),
        more: Mapping[str, Any] | None = None,
        negated: bool = False,
    ) -> None:
        """Add a statement from a file that has no datatypes. A value like `12.5` is a number."""
        kind = NUMBER if _PLAIN_NUMBER.fullmatch(value) else None
        self.add((subject, predicate, value, kind, negated), list(sources) or [THIS_FILE], more)

    def add_evidence(self, name: str, key: Key, sign: int, fields: Mapping[str, Any]) -> None:
        """Add a belief `name` that is no statement, with an edge to the statement `key`."""
        self._evidence.append({**fields, "id": name, "kind": "evidence"})
        edge = {"source": name, "target": statement_id(key), "sign": sign, "type": "annotates"}
        self._bearings.append(edge)

    def build(self) -> BeliefGraph:
        """Make the graph. Only attributes and evidence are checked; the readers check the terms."""
        table = self._table()
        try:
            described = BeliefGraph(self._described())
            evidence = BeliefGraph(self._evidence)
        except RowError as error:
            raise self.document.error(error.problem) from None
        further = described.tables()[0]
        if len(further["id"]):
            row = dict(zip(table["id"].tolist(), range(len(table["id"])), strict=True))
            at = [row[name] for name in further["id"]]
            for name in further.keys() - {"id", "text", "authority"}:
                values = further[name]
                table[name] = np.full(len(row), np.nan if values.dtype.kind == "f" else None)
                table[name][at] = values
        table = {
            name: table[name]
            for name in [*BELIEF_COLUMNS, *sorted(table.keys() - set(BELIEF_COLUMNS))]
        }
        if self._evidence:
            table = columns.concatenated([table, evidence.tables()[0]])
        edges = BeliefGraph(edges=self._bearings).tables()[1]
        graph = BeliefGraph.unchecked(table, edges, Origin("", edges_once=True, reading=STATEMENTS))
        graph.notes = described.notes + evidence.notes
        return graph

    def _table(self) -> Columns:
        """Return the statements as columns. `map` replaces loops, as there may be millions."""
        keys = self.sources
        subject, predicate, value, kind, negated = (
            list(map(itemgetter(n), keys)) for n in range(5)
        )
        ids = _ids(subject, predicate, value, kind, negated)
        if len(set(ids)) < len(ids):  # a string and an entity that are spelt alike
            first: dict[str, Key] = {}
            for name, key in zip(ids, list(keys), strict=True):
                if first.setdefault(name, key) != key:
                    self.add(first[name], keys.pop(key))
            return self._table()
        said = _Memo(lambda term: self.names.get(term) or short(term))
        verbs: Iterable[str] = map(said.__getitem__, predicate)
        if any(negated):
            verbs = map(add, map(_NOT.__getitem__, negated), verbs)
        objects = [o if k else said[o] for o, k in zip(value, kind, strict=True)]
        texts = list(
            map(" ".join, zip(map(said.__getitem__, subject), verbs, objects, strict=True))
        )
        table = {
            "id": columns.objects(ids),
            "text": columns.objects(texts),
            "credibility": np.full(len(ids), np.nan),
            "authority": np.full(len(ids), np.nan),
            **dict(zip(TERMS, map(columns.objects, (subject, predicate, value)), strict=True)),
        }
        optional = {
            "datatype": _mapped(kind, lambda k: k if k and k[0] != "@" else None),
            "language": _mapped(kind, lambda k: k[1:] if k and k[0] == "@" else None),
            "negated": _mapped(negated, lambda no: no or None) if any(negated) else None,
            ASSERTED_BY: _mapped(keys.values(), lambda s: None if s == (THIS_FILE,) else list(s)),
        }
        if not self.names.keys().isdisjoint(said):
            subject_name, object_name = (
                np.fromiter(map(self.names.get, end), object, len(ids)) for end in (subject, value)
            )
            object_name[np.fromiter(map(bool, kind), bool, len(ids))] = None
            optional |= {"subject_name": subject_name, "object_name": object_name}
        return table | {name: values for name, values in optional.items() if values is not None}

    def _described(self) -> list[dict[str, Any]]:
        rows = {}
        for key, more in self._more.items():
            rows[statement_id(key)] = {
                free_name(name, _TAKEN - {"polarity"}): (
                    max(values)
                    if name == "credibility"
                    else values[0]
                    if len(values) == 1
                    else values
                )
                for name, values in more.items()
                if values
            }
        return [{"id": name, **row} for name, row in rows.items()]


def from_edges(document: Document, graph: BeliefGraph) -> BeliefGraph:
    """Read each edge of a graph as a statement about its two ends."""
    (beliefs, edges), found = graph.tables(), Statements(document)
    labels = {name: text for name, text in zip(beliefs["id"], beliefs["text"], strict=True) if text}
    # Local ids like 0, 1, 2 recur in other files for other things, so labels name the ends instead.
    by_label = graph.origin and graph.origin.local_ids
    ends = _distinct_labels(document, beliefs["id"].tolist(), labels) if by_label else {}
    if not by_label:
        document.shared("names").update(labels)
        found.names = document.shared("names")
    for values in zip(*(column.tolist() for column in edges.values()), strict=True):
        more = dict(zip(edges, values, strict=True))
        subject, value = (ends.get(name := more.pop(end), name) for end in ("source", "target"))
        sign, label = more.pop("sign"), more.pop("type")
        sources = [
            cells.text(more.pop(key))
            for key in list(more)
            if _SOURCE_NAMES.fullmatch(key) and not isinstance(more[key], list | dict)
        ]
        named = [source.strip() for text in sources if text for source in text.split("|")]
        more |= {
            "polarity": sign or None,
            "weight": None if more["weight"] == 1 else more["weight"],
        }
        # A label like `activate|inhibit` gives an edge of each sign, and so two statements.
        predicate = _SIGN_WORDS[sign] if label is None or (sign and "|" in label) else label
        found.add((subject, predicate, value, None, False), named or [THIS_FILE], more)
    if not found.sources and len(beliefs["id"]):
        document.note("has nodes and no edges, so it makes no statements. Its labels name things.")
    return found.build()


def _distinct_labels(document: Document, ids: list[str], labels: dict[str, str]) -> dict[str, str]:
    if len(set(labels.values())) == len(ids):
        return labels
    return {name: f"{labels.get(name, '')} ({document.path.name}:{name})".strip() for name in ids}


class _Memo(dict[Any, str]):
    def __init__(self, make: Callable[[Any], str]) -> None:
        self._make = make

    def __missing__(self, key: Any) -> str:
        return self.setdefault(key, self._make(key))


def _mapped(values: Collection[Any], convert: Callable[[Any], Any]) -> columns.Column | None:
    """The column of converted values, or None if all are None."""
    converted = {value: convert(value) for value in set(values)}
    if all(value is None for value in converted.values()):
        return None
    return np.fromiter(map(converted.get, values), dtype=object, count=len(values))
