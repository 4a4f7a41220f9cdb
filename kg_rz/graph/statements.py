"""Beliefs that are statements: they have a subject, a predicate and an object, and sources."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from kg_rz.graph import columns

TERMS = ("subject", "predicate", "object")
#: The column that lists who asserts a belief. None, or "" in the list, stands for its file.
ASSERTED_BY = "asserted_by"
#: The optional columns of a statement. With a datatype or a language, its object is a literal value
#: and not an entity.
QUALITIES = ("datatype", "language", "negated", "polarity", "subject_name", "object_name")

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
#: The namespace of kg-rz's own terms in an RDF export.
EXPORTED = "urn:kg-rz:"
# A longer object counts as a literal, whatever the file says: Neo4j cannot index very long ids.
_LONGEST_ENTITY = 1500
_IRI = re.compile(r"\w[\w+.-]*://|urn:")


def short(term: str) -> str:
    """The last part of an IRI, which is how people say it. Any other term stays as it is."""
    if not _IRI.match(term):
        return term
    trimmed = term.rstrip("/#")
    last = trimmed[max(trimmed.rfind("/"), trimmed.rfind("#")) + 1 :]
    return (unquote(last) if "%" in last else last) or term


def statements_of(beliefs: pd.DataFrame) -> pd.DataFrame:
    """The statements among the beliefs, with all their columns, and their terms as text."""
    table = beliefs.reindex(columns=["id", *TERMS, *QUALITIES])
    table = table[table["subject"].notna() & table["predicate"].notna()].reset_index(drop=True)
    terms = {term: table[term].astype(object).fillna("").astype("str") for term in TERMS}
    is_value = table["datatype"].notna() | table["language"].notna()
    is_value |= ~terms["object"].str.len().between(1, _LONGEST_ENTITY)
    return table.assign(**terms, negated=table["negated"].eq(True), is_value=is_value)


def assertions(parts: Iterable[tuple[str, columns.Columns]]) -> pd.DataFrame:
    """Which `source` asserts which belief `id`, given the name and the beliefs of each file.

    A statement that lists no source is asserted by its file.
    """
    sources: list[str] = []
    ids: list[str] = []
    for name, beliefs in parts:
        if "predicate" not in beliefs and ASSERTED_BY not in beliefs:
            continue
        unstated = np.full(len(beliefs["id"]), None)
        listed, predicates = (beliefs.get(key, unstated) for key in (ASSERTED_BY, "predicate"))
        for belief, given, predicate in zip(beliefs["id"], listed, predicates, strict=True):
            for source in _listed(given, predicate is not None and "subject" in beliefs):
                sources.append(str(source) or name)
                ids.append(belief)
    table = pd.DataFrame({"source": sources, "id": ids}, dtype="str")
    return table.drop_duplicates(ignore_index=True)


def links(statements: pd.DataFrame, asserted: pd.DataFrame) -> pd.DataFrame:
    """The links from beliefs to their sources, and from statements to their entities.

    A row has the belief's `id`, a `role` (source, subject or object), the id of the source or
    entity as `anchor`, and the entity's `name`. An object that is a literal gets no link.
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
    if isinstance(given, str) and given.startswith('["'):  # from a format that has no lists
        with suppress(ValueError):
            given = json.loads(given)
    return given if isinstance(given, list) else [given]
