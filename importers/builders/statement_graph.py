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
from kg_rz.graph.statements import (
    ASSERTED_BY,
    ASSERTED_WITH,
    HIGHEST_CONFIDENCE,
    OWN_COLUMNS,
    PERIOD,
    RANK,
    TERMS,
    XSD,
    short,
)

from ..documents.document import Document
from ..documents.options import STATEMENTS

#: Subject, predicate, object, its datatype or `@language` (None for an entity), and negation.
Key: TypeAlias = tuple[str, str, str, str | None, bool]
#: A `Key` that may have a sixth part: the unit of its object, and its period's start and end.
#: A fourth member there sets it apart from statements that are otherwise the same.
AnyKey: TypeAlias = tuple[Any, ...]
#: The source of a statement that names none. It stands for the file itself.
THIS_FILE = ""
#: The datatype given to a number in a file that has no types. `007` does not count as a number.
NUMBER = "number"
#: The datatype of any other literal value.
STRING = f"{XSD}string"

_NOT = ("", "not ")
_PLAIN_NUMBER = re.compile(r"[+-]?(0|[1-9]\d*)(\.\d+)?([eE][+-]\d{1,3})?")
_TAKEN = {"id", "text", "authority", *OWN_COLUMNS}


def kind_of(value: str | None) -> str | None:
    """In a file that has no datatypes, a value like `12.5` is a number."""
    return NUMBER if value and _PLAIN_NUMBER.fullmatch(value) else None


def statement_id(key: AnyKey) -> str:
    return _ids(*([part] for part in key[:5]))[0] + _suffix(key)


def statement_ids(keys: Sequence[AnyKey]) -> list[str]:
    ids = _ids(*(list(map(itemgetter(n), keys)) for n in range(5)))
    return list(map(add, ids, map(_suffix, keys)))


def _suffix(key: AnyKey) -> str:
    """What sets the id of a statement with a unit or a period apart from that without."""
    if len(key) == 5:
        return ""
    texts = (cells.text(part) or "" for part in key[5])
    return "@" + blake2s("\0".join(texts).encode()).hexdigest()[:8]


def _ids(*parts: Sequence[Any]) -> list[str]:
    """Hash statements to ids. `parts` are five columns, one for each part of a `Key`.

    `xsd:string` and `NUMBER` are left out of the hash, so that a plain string is the same object in
    RDF as in a table.
    """
    *terms, kind, negated = parts
    marks = _Memo(lambda kind: "" if kind in (None, NUMBER, STRING) else kind)
    rows = zip(*terms, map(marks.__getitem__, kind), map(_NOT.__getitem__, negated), strict=True)
    hashes = map(blake2s, map(str.encode, map("\0".join, rows)))
    return ["t" + digest[:16] for digest in map(blake2s.hexdigest, hashes)]


class Statements:
    """Collects a file's statements. `names` has readable names for terms."""

    def __init__(self, document: Document) -> None:
        self.document = document
        #: The sources of each statement. For speed, a reader may fill this without `add`.
        self.sources: dict[AnyKey, tuple[str, ...]] = {}
        #: How confident each source is of a statement, if it says.
        self.confidences: dict[AnyKey, dict[str, float]] = {}
        self.names: dict[str, str] = {}
        #: The sentence that a file gives for a statement, and its rank if that is not normal.
        self.texts: dict[AnyKey, str] = {}
        self.ranks: dict[AnyKey, str] = {}
        self._more: dict[AnyKey, dict[str, list[Any]]] = {}
        self._evidence: list[dict[str, Any]] = []
        self._bearings: list[dict[str, Any]] = []

    def add(
        self,
        key: AnyKey,
        sources: Iterable[str] = (THIS_FILE,),
        more: Mapping[str, Any] | None = None,
    ) -> None:
        """Add a statement with its sources and attributes. Differing values make a list."""
        self.sources[key] = tuple(dict.fromkeys([*self.sources.get(key, ()), *sources]))
        if more:
            self.describe(key, more)

    def state(
        self,
        terms: tuple[str, str, str],
        kind: str | None = None,
        *,
        negated: bool = False,
        sources: Iterable[str] = (),
        unit: str | None = None,
        period: tuple[Any, Any] = (None, None),
        variant: str | None = None,
        text: str | None = None,
        confidence: float | None = None,
        more: Mapping[str, Any] | None = None,
    ) -> AnyKey:
        """Add a statement with all that a file may say of it, and return its key.

        `kind` is the datatype or the `@language` of an object that is no entity. Statements that
        differ only in their `variant` are separate beliefs. With no `sources`, the file is the
        source. `confidence` is that of the sources, and `more` has the attributes.
        """
        key: AnyKey = (*terms, kind, negated)
        if unit or variant or period != (None, None):
            key += ((unit, *period, variant) if variant else (unit, *period),)
        own = tuple(sources) or (THIS_FILE,)
        self.add(key, own, more)
        if text:
            self.texts.setdefault(key, text)
        if confidence is not None:
            stated = self.confidences.setdefault(key, {})
            stated.update({source: max(stated.get(source, 0), confidence) for source in own})
        return key

    def describe(self, key: AnyKey, more: Mapping[str, Any]) -> None:
        """Add attributes to a statement."""
        for name, value in more.items():
            if value is not None:
                values = self._more.setdefault(key, {}).setdefault(name, [])
                values += [
                    v for v in (value if isinstance(value, list) else [value]) if v not in values
                ]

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
                if name == "credibility" and self.confidences:
                    continue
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
        if is_qualified := max(map(len, keys), default=0) > 5:
            ids = list(map(add, ids, map(_suffix, keys)))
            unit, start, end = zip(
                *(key[5][:3] if len(key) > 5 else (None,) * 3 for key in keys), strict=True
            )
            value = [f"{v} {u}" if u else v for v, u in zip(value, unit, strict=True)]
        if len(set(ids)) < len(ids):  # a string and an entity that are spelt alike
            first: dict[str, AnyKey] = {}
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
        if is_qualified:
            texts = list(map(add, texts, map(_when, start, end)))
        if self.texts:
            texts = list(map(self.texts.get, keys, texts))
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
        if is_qualified:
            optional |= {
                n: _mapped(own, lambda v: v) for n, own in zip(PERIOD, (start, end), strict=True)
            }
        if self.ranks:
            optional[RANK] = columns.objects(list(map(self.ranks.get, keys)))
        if self.confidences:
            optional |= self._confidence_columns()
        if not self.names.keys().isdisjoint(said):
            subject_name, object_name = (
                np.fromiter(map(self.names.get, end), object, len(ids)) for end in (subject, value)
            )
            object_name[np.fromiter(map(bool, kind), bool, len(ids))] = None
            optional |= {"subject_name": subject_name, "object_name": object_name}
        return table | {name: values for name, values in optional.items() if values is not None}

    def _confidence_columns(self) -> Columns:
        stated = [self.confidences.get(key, {}) for key in self.sources]
        lists = [
            list(map(c.get, s)) if c else None
            for c, s in zip(stated, self.sources.values(), strict=True)
        ]
        highest = columns.objects([max(c.values(), default=None) for c in stated])
        return {
            "credibility": highest.astype(float),
            HIGHEST_CONFIDENCE: highest,
            ASSERTED_WITH: columns.objects(lists),
        }

    def _described(self) -> list[dict[str, Any]]:
        rows = {}
        for belief, more in zip(statement_ids(list(self._more)), self._more.values(), strict=True):
            rows[belief] = {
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


def _when(start: Any, end: Any) -> str:
    """A period, as it follows a statement's text."""
    if start is None or end is None:
        return "" if start is end else f" (until {end})" if start is None else f" (from {start})"
    return f" ({start})" if start == end else f" ({start} to {end})"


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
