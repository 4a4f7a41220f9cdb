"""Normalizes statements, so that they are compared by meaning and not by spelling."""

import re
import unicodedata
from datetime import UTC, datetime
from decimal import Decimal
from functools import cached_property

import numpy as np
import pandas as pd

from kg_rz.graph.statements import OWL, RDF, XSD, short

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, ]\d{3})+(\.\d+)?")
_NUMERIC = re.compile(r"(?i).*(integer|int|long|short|byte|decimal|double|float)|number|gYear")
_TRUTH = {"true": "true", "1": "true", "false": "false", "0": "false"}
_TYPE_NAMES = (f"{RDF}type", "rdf:type", "a", "type")
_PREFIXES = {"owl:": OWL, "rdf:": RDF, "rdfs:": "http://www.w3.org/2000/01/rdf-schema#"}


class Facts:
    """The statements of a graph, with the normalized columns and look-ups that rules need."""

    def __init__(self, statements: pd.DataFrame) -> None:
        self.statements = statements
        self.predicates: list[str] = statements["predicate"].unique().tolist()

    @cached_property
    def table(self) -> pd.DataFrame:
        """The statements with five more columns.

        - `row`: the statement's position.
        - `about`: its subject, with one name for all entities that are `owl:sameAs` each other.
        - `value`: its object, in one spelling for all that mean the same.
        - `number`: the object as a float if it is a numeric literal, and otherwise NaN.
        - `scale`: the object's language or unit. Only values on one scale are compared.
        """
        table, same = self.statements, self._same_as
        typed = table[table["datatype"].notna()]
        keys = list(zip(typed["object"].tolist(), typed["datatype"].tolist(), strict=True))
        meanings = {key: _meaning(*key) for key in set(keys)}
        value = table["object"].astype(object).copy()
        plain = table["datatype"].isna() & table["language"].isna()
        spelled = {name: _plain(same.get(name, name)) for name in set(value[plain])}
        value[plain] = [spelled[name] for name in value[plain]]
        value[typed.index] = [meanings[key][0] for key in keys]
        number = pd.Series([meanings[key][1] for key in keys], index=typed.index, dtype=float)
        unit = pd.Series([meanings[key][2] for key in keys], index=typed.index, dtype=object)
        return table.assign(
            row=np.arange(len(table)),
            about=pd.array([same.get(name, name) for name in table["subject"].tolist()], "str"),
            value=value.astype("str"),
            number=number,
            # Values in two languages, or in two units, cannot be told to differ.
            scale=table["language"].astype(object).fillna(unit).fillna("").astype("str"),
        )

    @cached_property
    def affirmed(self) -> pd.DataFrame:
        """The rows of `table` that are not negated."""
        return self.table[~self.table["negated"]]

    def having(self, predicates: list[str]) -> pd.DataFrame:
        """The affirmed statements with one of these predicates."""
        if not set(predicates) & set(self.predicates):
            return Facts(self.statements[:0]).affirmed if len(self.statements) else self.affirmed
        return self.affirmed[self.affirmed["predicate"].isin(predicates)]

    def pairs(self, iri: str) -> list[tuple[str, str]]:
        """The subject and object of each affirmed statement with a predicate of RDF or OWL."""
        if not (names := set(spellings(iri)) & set(self.predicates)):
            return []
        rows = self.statements[
            self.statements["predicate"].isin(names) & ~self.statements["negated"]
        ]
        return list(zip(rows["subject"].tolist(), rows["object"].tolist(), strict=True))

    @property
    def typings(self) -> pd.DataFrame:
        """The affirmed statements that put their subject in a class, as `rdf:type` does."""
        return self.having(list(_TYPE_NAMES))

    def entity(self, name: str) -> str:
        """The name that represents this entity and all that are `owl:sameAs` it."""
        return self._same_as.get(name, name)

    @cached_property
    def _same_as(self) -> dict[str, str]:
        if not (pairs := self.pairs(f"{OWL}sameAs")):
            return {}
        codes, names = pd.factorize(np.array(pairs, dtype=object).ravel())
        # SciPy is slow to import, and questions do not need it.
        from scipy import sparse
        from scipy.sparse import csgraph

        joined = sparse.coo_array(
            (np.ones(len(pairs)), (codes[::2], codes[1::2])), (len(names),) * 2
        )
        _, group = csgraph.connected_components(joined, directed=False)
        first = names[np.unique(group, return_index=True)[1]]
        return dict(zip(names, first[group], strict=True))


def spellings(iri: str) -> list[str]:
    """An IRI of RDF or OWL, and its usual short form."""
    return [
        iri,
        *(
            prefix + iri[len(start) :]
            for prefix, start in _PREFIXES.items()
            if iri.startswith(start)
        ),
    ]


def named(name: str, terms: list[str]) -> list[str]:
    """The terms that a name from the user refers to.

    An exact match wins. Otherwise it is compared with the last part of each term, ignoring case, so
    `birthdate` finds `http://dbpedia.org/ontology/birthDate`.
    """
    if (name := name.removeprefix("<").removesuffix(">")) in terms:
        return [name]
    ending = name.casefold() if "://" in name else name.casefold().rpartition(":")[2]
    return [
        term
        for term in terms
        if ending in (term.casefold(), short(term).casefold().rpartition(":")[2])
    ]


def _plain(text: str) -> str:
    """Normalize the case, spacing and digit grouping of an untyped object. IRIs stay unchanged."""
    if ":" in text and " " not in text:
        return text
    words = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return _meaning(re.sub("[, ]", "", words), "number")[0] if _GROUPED.fullmatch(words) else words


def _meaning(text: str, datatype: str) -> tuple[str, float, str]:
    """Normalize a typed literal into its canonical spelling, its number or NaN, and its unit."""
    word, kind = text.strip(), datatype.removeprefix(XSD)
    is_own = "/" in kind  # a custom datatype is taken for a unit, like DBpedia's `second`
    if _NUMBER.fullmatch(word) and (is_own or _NUMERIC.fullmatch(kind)):
        return (
            str(Decimal(word).normalize() + 0) if len(word) < 25 else word,
            float(word),
            datatype * is_own,
        )
    if kind == "boolean":
        return _TRUTH.get(word, word), np.nan, ""
    if kind in ("dateTime", "dateTimeStamp"):
        try:
            moment = datetime.fromisoformat(word)
            return (moment.astimezone(UTC) if moment.tzinfo else moment).isoformat(), np.nan, ""
        except (ValueError, OverflowError):
            return word, np.nan, ""
    return text, np.nan, ""
