"""KGTK's tables of edges, with the columns `node1`, `label` and `node2`.

An edge whose `node1` is the `id` of another edge is a qualifier of that one.
"""

import re
from collections.abc import Iterator
from itertools import islice

from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import Vocabulary

from ...builders import headers
from ...builders.statement_graph import kind_of
from ...documents.document import Document, Format
from ...documents.json_items import Item
from ...documents.options import NODES
from ...tables import headed
from . import values
from .claims import LANGUAGES, Claim, Claims
from .values import Value

_NEEDED = ("node1", "label", "node2")
_TEXT = re.compile(r"\"(?P<plain>.*)\"|'(?P<text>.*)'(?P<language>@[\w-]+)", re.DOTALL)
_TIME = re.compile(r"\^([^/]+)(?:/(\d\d?))?")
_QUANTITY = re.compile(r"([+-]?[\d.]+(?:[eE][+-]?\d+)?)(?:\[[^\]]*\])?(Q\d+)?")
_PLACE = re.compile(r"@([-+\d.]+)/([-+\d.]+)")
_SAMPLE = 200


def recognises(document: Document) -> bool:
    """With labels like `supports`, these columns are those of a plain list of edges."""
    options, vocabulary = document.options, Vocabulary(document.options.map)
    if options.column or options.reading == NODES or vocabulary.every_other is not None:
        return False
    if not (header := headed.having(document, *_NEEDED)) or {"sign", "weight"} & set(header.keys):
        return False
    labels = [row.text("label") or "" for row in islice(_rows(document, header), _SAMPLE)]
    return headers.labelled(labels, vocabulary) <= 0.5


def read(document: Document) -> BeliefGraph:
    if not (header := headed.having(document, *_NEEDED)):
        raise document.error("expected the columns node1, label and node2. Add them.", "line 1")
    claims, rows = Claims(document), list(_rows(document, header))
    listed = [
        Claim(
            row.required("node1"),
            row.required("label"),
            _value(row.text("node2")),
            row.text("rank") or "normal",
        )
        for row in rows
    ]
    by_id = {row.text("id"): claim for row, claim in zip(rows, listed, strict=True)}
    edges = []
    for row, claim in zip(rows, listed, strict=True):
        if source := row.text("source"):
            claim.references.append({"P248": [_value(source)]})
        if (owner := by_id.get(claim.subject, claim)) is not claim:
            if claim.property in ("P248", "P854", "P143"):
                owner.references.append({claim.property: [claim.value]})
            else:
                owner.qualifiers.setdefault(claim.property, []).append(claim.value)
        elif claim.property == "label" and claim.value.kind:
            if claim.subject not in claims.names or claim.value.kind == f"@{LANGUAGES[0]}":
                claims.names[claim.subject] = claim.value.text
        elif claims.keeps(claim.subject, claim.property):
            edges.append(claim)
    for claim in edges:
        claims.add(claim)
    return claims.build()


def _rows(document: Document, header: headed.Header) -> Iterator[Item]:
    """In KGTK's own TSV, quotes mark a value as a text."""
    is_quoted = header.separator != "\t" or '"node1"' in document.head[:1000].lower()
    return headed.items(document, header, quotes=is_quoted)


def _value(cell: str | None) -> Value:
    if cell is None or cell in ("somevalue", "novalue"):
        return values.NO_VALUE if cell == "novalue" else values.UNKNOWN
    if found := _TEXT.fullmatch(cell):
        text = re.sub(r"\\([\"'|\\])", r"\1", found["plain"] or found["text"] or cell)
        return Value(text, found["language"]) if found["language"] else Value(text)
    if found := _TIME.fullmatch(cell):
        return values.time(found[1], int(found[2] or 11))
    if (found := _QUANTITY.fullmatch(cell)) and kind_of(found[1]):
        return values.quantity(found[1], found[2])
    return (
        Value(f"Point({found[2]} {found[1]})")
        if (found := _PLACE.fullmatch(cell))
        else Value(cell, None)
    )


FORMAT = Format("KGTK's tables of node1, label and node2", recognises, read)
