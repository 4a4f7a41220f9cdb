"""Beliefs that are statements: they have a subject, a predicate and an object, and sources."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from kg_rz.common.dtypes import TEXT
from kg_rz.graph import columns

TERMS = ("subject", "predicate", "object")
#: The column that lists who asserts a belief. None, or "" in the list, stands for its file.
ASSERTED_BY = "asserted_by"
#: The column that lists, in step with `asserted_by`, how confident each source is.
ASSERTED_WITH = "asserted_with"
#: The highest of those confidences. A `credibility` that equals it only repeats it, and is not the
#: belief's own.
HIGHEST_CONFIDENCE = "highest_confidence"
#: When a statement holds. Both are the same for a point in time, such as a year.
PERIOD = ("valid_from", "valid_to")
#: What comparing by meaning finds out about a statement: the names under which its subject and its
#: predicate go, if they are not its own; its subject, if it counts as its inverse; that its object
#: only marks a missing value; and the statement that it was split from, because the same words mean
#: something else in another source.
DERIVED = ("item_subject", "item_predicate", "item_object", "no_value", "split_from")
#: The column for the rank that Wikidata's editors gave a statement, unless that is normal.
RANK, PREFERRED, DEPRECATED = "statement_rank", "preferred", "deprecated"
#: The datatype of a negated statement that denies every value, as in "has no child".
ANY_VALUE = "any value"
#: The datatype of a remark, or of a member of a list. A subject may have many, so `*` does not make
#: them rivals.
FREE_TEXT = "free text"
#: What a run writes on the winning value of an item: its verdict, and the id of its best rival.
ITEM_RESULTS = ("item_verdict", "item_runner_up")
#: True on a statement that a user has checked and found true.
CONFIRMED = "user_confirmed"
#: The columns of statements that a run reads.
FOR_A_RUN = (
    *TERMS,
    "datatype",
    "language",
    "negated",
    "subject_name",
    "object_name",
    CONFIRMED,
    *PERIOD,
    HIGHEST_CONFIDENCE,
    RANK,
    *DERIVED[:-1],
)
#: The optional columns of a statement. With a datatype or a language, its object is a literal value
#: and not an entity.
QUALITIES = ("datatype", "language", "negated", "polarity", "subject_name", "object_name", RANK)
#: All columns that have a meaning for a statement, and so are no attributes.
OWN_COLUMNS = (*TERMS, *QUALITIES, ASSERTED_BY, ASSERTED_WITH, HIGHEST_CONFIDENCE)

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SHACL = "http://www.w3.org/ns/shacl#"
#: What stands before an id like Q42 or P569 in Wikidata's RDF.
WIKIDATA, WIKIDATA_DIRECT = (
    "http://www.wikidata.org/entity/",
    "http://www.wikidata.org/prop/direct/",
)
#: The namespace of kg-rz's own terms in an RDF export.
EXPORTED = "urn:kg-rz:"
# A longer object counts as a literal, whatever the file says: Neo4j cannot index very long ids.
_LONGEST_ENTITY = 1500
_PREFIXES = {"owl:": OWL, "rdf:": RDF, "rdfs:": RDFS, "sh:": SHACL}
_IRI = re.compile(r"\w[\w+.-]*://|urn:")


def short(term: str) -> str:
    """The last part of an IRI, which is how people say it. Any other term stays as it is."""
    if not _IRI.match(term):
        return term
    trimmed = term.rstrip("/#")
    last = trimmed[max(trimmed.rfind("/"), trimmed.rfind("#")) + 1 :]
    return (unquote(last) if "%" in last else last) or term


def spellings(iri: str) -> list[str]:
    """An IRI of RDF, OWL or SHACL, and its usual short form."""
    prefixed = (p + iri[len(start) :] for p, start in _PREFIXES.items() if iri.startswith(start))
    return [iri, *prefixed]


#: The predicates that say that two names are one entity: in OWL, and in property graphs.
SAME_AS = (*spellings(f"{OWL}sameAs"), "SAME_AS", "SAMEAS", "same_as", "sameAs", "owl__sameAs")


def pairs_of(statements: pd.DataFrame, predicates: Iterable[str]) -> list[tuple[str, str]]:
    """The subject and the object of each affirmed statement with one of these predicates."""
    if not (names := list(predicates)):
        return []
    rows = statements[statements["predicate"].isin(names) & ~statements["negated"]]
    return list(zip(rows["subject"].tolist(), rows["object"].tolist(), strict=True))


def statements_of(beliefs: pd.DataFrame) -> pd.DataFrame:
    """The statements among the beliefs, with all their columns, and their terms as text."""
    table = beliefs.reindex(columns=["id", "text", *TERMS, *QUALITIES, *PERIOD])
    table = table[table["subject"].notna() & table["predicate"].notna()].reset_index(drop=True)
    terms = {term: table[term].astype(object).fillna("").astype(TEXT) for term in TERMS}
    table = table.assign(**terms, negated=table["negated"].eq(True))
    return table.assign(is_value=~has_entity(table))


def has_entity(statements: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each statement's object is an entity, and not a literal value."""
    found = statements.reindex(columns=["object", "datatype", "language"])
    is_plain = (found["datatype"].isna() & found["language"].isna()).to_numpy(copy=True)
    lengths = found["object"][is_plain].astype(TEXT).str.len()
    is_plain[is_plain] = lengths.between(1, _LONGEST_ENTITY).to_numpy()
    return pd.Series(is_plain, statements.index)


def item_term(beliefs: pd.DataFrame, term: str) -> "pd.Series[str]":
    """What stands for each statement's subject, predicate or object in its item."""
    found = beliefs.reindex(columns=[f"item_{term}", term])
    own, other = found[term].astype(TEXT), found[f"item_{term}"].dropna()
    return own.mask(found[f"item_{term}"].notna(), other.astype(TEXT)) if len(other) else own


def assertions(parts: Iterable[tuple[str, columns.Columns]]) -> pd.DataFrame:
    """Which `source` asserts which belief `id`, given the name and the beliefs of each file.

    A statement that lists no source is asserted by its file. `confidence` is NaN unless the source
    has stated one. A statement that was split from another takes its sources away from that one.
    """
    stating = [part for part in parts if part[1].keys() & {"predicate", ASSERTED_BY}]
    found = [
        _asserted(name, beliefs) for name, beliefs in stating or [("", {"id": columns.objects([])})]
    ]
    source, belief, whole, confidence = map(np.concatenate, zip(*found, strict=True))
    table = pd.DataFrame({"source": source, "id": belief}, dtype=TEXT).assign(confidence=confidence)
    if (is_split := pd.notna(whole)).any():
        moved = set(zip(source[is_split], whole[is_split], strict=True))
        table = table[[pair not in moved for pair in zip(source, belief, strict=True)]]
    (claim,) = columns.row_numbers([table], ["source", "id"])
    if not np.isnan(confidence).all():
        table["confidence"] = table["confidence"].groupby(claim).transform("max")
    return table[~pd.Series(claim).duplicated().to_numpy()].reset_index(drop=True)


def _asserted(name: str, beliefs: columns.Columns) -> tuple[columns.Column, ...]:
    """For each claim of one file: its source, its belief, any `split_from`, and its confidence."""
    unstated = np.full(len(beliefs["id"]), None)
    given, predicate, shares, whole = (
        beliefs.get(key, unstated)
        for key in (ASSERTED_BY, "predicate", ASSERTED_WITH, "split_from")
    )
    is_statement = (pd.notna(predicate) & ("subject" in beliefs)).tolist()
    lists = [
        own if type(own) is list else _listed(own, so)
        for own, so in zip(given.tolist(), is_statement, strict=True)
    ]
    counts = np.fromiter(map(len, lists), np.int64, len(lists))
    codes, names = columns.factorized(np.fromiter(chain.from_iterable(lists), object, counts.sum()))
    source = columns.objects([*(str(one) or name for one in names), str(None)])[codes]
    confidence, starts = np.full(len(source), np.nan), np.cumsum(counts) - counts
    for row in np.flatnonzero(pd.notna(shares)).tolist():
        if len(own := _listed(shares[row], False)) == counts[row]:
            valid = [c if type(c) in (int, float) and 0 <= c <= 1 else np.nan for c in own]
            confidence[starts[row] : starts[row] + len(own)] = valid
    return source, beliefs["id"].repeat(counts), whole.repeat(counts), confidence


def assertion_lists(asserted: pd.DataFrame) -> pd.DataFrame:
    """The columns `asserted_by` and `asserted_with` for these assertions, indexed by belief."""
    found = {ASSERTED_BY: asserted.groupby("id")["source"].agg(list)}
    if (stated := asserted["confidence"].notna()).any():
        own = asserted[asserted["id"].isin(asserted["id"][stated])]
        shares = own["confidence"].astype(object).where(stated, None)
        found[ASSERTED_WITH] = shares.groupby(own["id"]).agg(list)
    return pd.DataFrame(found)


def links(statements: pd.DataFrame, asserted: pd.DataFrame) -> pd.DataFrame:
    """The links from beliefs to their sources, and from statements to their entities.

    A row has the belief's `id`, a `role` (source, subject or object), the id of the source or
    entity as `anchor`, and the entity's `name` or the source's `confidence`. An object that is a
    literal gets no link.
    """
    subjects = statements[statements["subject"].str.len() <= _LONGEST_ENTITY]
    found = [asserted.rename(columns={"source": "anchor"}).assign(role="source")]
    for end, of in (("subject", subjects), ("object", statements[~statements["is_value"]])):
        found.append(
            pd.DataFrame(
                {"id": of["id"], "role": end, "anchor": of[end], "name": of[f"{end}_name"]}
            )
        )
    return pd.concat(found, ignore_index=True)


def _listed(given: Any, is_statement: bool) -> list[Any]:
    if given is None:
        return [""] * is_statement
    if isinstance(given, str) and given.startswith(('["', "[0", "[1", "[null")):
        with suppress(ValueError):  # from a format that has no lists
            given = json.loads(given)
    return given if isinstance(given, list) else [given]
