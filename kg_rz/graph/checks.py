"""A value that a user has checked, and the statement that it makes in the names of a graph."""

from collections import defaultdict
from dataclasses import dataclass
from hashlib import blake2s
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import InputError
from kg_rz.common.fronts import command
from kg_rz.common.wording import did_you_mean, quoted, some
from kg_rz.graph import cells
from kg_rz.graph.rules import Rules
from kg_rz.graph.statements import PERIOD, TERMS, item_term, short
from kg_rz.graph.values.predicates import Predicates
from kg_rz.graph.values.text import text_key


@dataclass(frozen=True)
class Check:
    """A value that a user has checked. `place` says where it stands, as in `a.csv, line 3`."""

    subject: str
    predicate: str
    object: str
    valid_from: str | None = None
    valid_to: str | None = None
    place: str = ""

    def error(self, problem: str) -> InputError:
        return InputError(
            f"{self.place}: {problem}" if self.place else problem[0].upper() + problem[1:]
        )


class Names:
    """Turns what a user has typed into the names that the graph uses."""

    def __init__(self, beliefs: pd.DataFrame, rules: Rules) -> None:
        shown = [
            "id",
            *TERMS,
            "subject_name",
            "object_name",
            "datatype",
            "language",
            "negated",
            *PERIOD,
        ]
        items = {f"item_{term}": item_term(beliefs, term) for term in TERMS[:2]}
        table = beliefs.reindex(columns=shown).assign(**items)
        self._table = table = table.dropna(subset=["subject", "predicate"])
        # Each statement's subject as a number, by which the rows of one subject are found.
        subject, subjects = pd.factorize(table["item_subject"])
        self._order, self._numbers = np.argsort(subject, kind="stable"), pd.Index(subjects)
        self._starts = np.append(0, np.cumsum(np.bincount(subject)))
        naming = table[["subject", "subject_name", "item_subject"]]
        self._subjects = naming.drop_duplicates(["subject", "item_subject"]).astype(TEXT)
        self._labels = dict(
            self._subjects[["item_subject", "subject_name"]].dropna().to_numpy().tolist()
        )
        self.predicates = Predicates(table["item_predicate"], rules)
        spellings = table[["predicate", "item_predicate"]].drop_duplicates().astype(TEXT)
        self.spelled = dict(spellings.to_numpy().tolist())
        #: For each way to compare names, the subjects that each name stands for.
        self._ways: dict[object, dict[str, set[str]]] = {}

    def item(self, subject: str, predicate: str) -> pd.DataFrame:
        """The statements of an item, given the names that its subject and predicate go by."""
        number = int(self._numbers.get_indexer(pd.Index([subject]))[0])
        own = self._table.take(self._order[self._starts[number] : self._starts[number + 1]])
        return own[own["item_predicate"] == predicate].astype(TEXT)

    def statement(self, check: Check) -> dict[str, Any]:
        """The properties of the statement that a check makes."""
        (subject, label), predicate = self._subject(check), self._predicate(check)
        others = self.item(subject, predicate)
        value = check.object
        for text, name in others[["object", "object_name"]].to_numpy().tolist():
            # A thing with an IRI may be named by its label, or by the last part of the IRI.
            if text != short(text) and check.object.casefold() in {
                str(name).casefold(),
                short(text).casefold(),
            }:
                value = text
        kinds = others[["datatype", "language"]].drop_duplicates()
        period = {name: getattr(check, name) for name in PERIOD}
        terms = (subject, predicate, value, *(bound or "" for bound in period.values()))
        row: dict[Any, Any] = {
            "id": "c" + blake2s("\0".join(terms).encode()).hexdigest()[:16],
            "text": f"{label} {short(predicate)} {short(check.object)}",
            **dict(zip(TERMS, terms, strict=False)),
            **period,
            **(kinds.iloc[0].dropna().to_dict() if len(kinds) == 1 else {}),
        }
        is_same = (others[["object", *PERIOD]].fillna("") == list(terms[2:])).all(axis="columns")
        if len(written := others[is_same & others["negated"].isna()]) == 1:
            row["id"] = written["id"].item()  # a source has written just this
        if row.get("datatype", "number") == "number":
            row["datatype"] = "number" if cells.is_number(value) else None
        return row

    def subject(self, check: Check) -> tuple[str, str] | None:
        """The name that the subject goes by, and its label; or None if no statement is about it.

        The exact spelling is tried first.
        """
        table = self._subjects
        for key in (str, loosely):
            if key not in self._ways:
                self._ways[key] = defaultdict(set)
                for name in ("subject", "subject_name", "item_subject"):
                    for spelling, usual in (
                        table[[name, "item_subject"]].dropna().to_numpy().tolist()
                    ):
                        self._ways[key][key(spelling)].add(usual)
            found = self._ways[key][key(check.subject)]
            if check.subject in found or len(found) == 1:
                usual = check.subject if check.subject in found else min(found)
                return usual, self._labels.get(usual) or short(usual)
            if found:
                raise check.error(
                    f"{quoted(check.subject)} names several subjects: {some(sorted(found))}. Give "
                    "one of those."
                )
        return None

    def _subject(self, check: Check) -> tuple[str, str]:
        if found := self.subject(check):
            return found
        near = did_you_mean(check.subject, self._subjects["item_subject"][:20_000], quoted)
        mend = near or f"{command('values')} lists the subjects."
        raise check.error(f"no statement is about {quoted(check.subject)}. {mend}")

    def _predicate(self, check: Check) -> str:
        found = self.predicates.named(self.spelled.get(check.predicate, check.predicate))
        if len(found) == 1 and check.predicate != "*":
            return found[0]
        near = did_you_mean(check.predicate, map(short, self.predicates.all), quoted)
        mend = (
            f"Give one of {some(found)}."
            if found
            else near or f"{command('values')} lists the predicates."
        )
        raise check.error(f"{quoted(check.predicate)} is not one predicate of the graph. {mend}")


def loosely(name: str) -> str:
    """A key that is equal for harmless spellings of a subject."""
    return text_key(short(name))
