"""Wikidata's JSON: one entity, the API's answer with `entities`, or a list of entities."""

from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph

from ...documents.document import Document
from ...documents.json_items import Item
from . import values
from .claims import LANGUAGES, Claim, Claims, Snaks
from .values import Value

_LETTERS = {"item": "Q", "property": "P", "lexeme": "L"}


def recognises(document: Document) -> bool:
    listed = document.top.get("entities")
    listed = list(listed.values()) if isinstance(listed, dict) else listed
    return any(
        map(is_entity, listed[:50] if isinstance(listed, list) else [document.first_record()])
    )


def is_entity(value: Any) -> bool:
    if not (
        isinstance(value, dict) and "id" in value and value.get("type") in (*_LETTERS, "mediainfo")
    ):
        return False
    return bool(value.keys() & {"claims", "labels", "statements"})


def read(document: Document) -> BeliefGraph:
    claims, entities = Claims(document), document.records()
    if isinstance(listed := document.top.get("entities"), list | dict):
        root = document.root()
        entities = (
            root.children("entities")
            if isinstance(listed, list)
            else [*root.named("entities").values()]
        )
    for entity in entities:
        add(claims, entity)
        add_name(claims, entity)
    return claims.build()


def add(claims: Claims, entity: Item) -> None:
    """Add those claims of an entity that are to be kept."""
    if "missing" in entity.fields or not claims.keeps(subject := entity.required("id").upper()):
        return
    listed = entity.child("claims" if "claims" in entity.fields else "statements")
    for name in (name for name in listed.fields if claims.keeps(None, name.upper())):
        for claim in listed.children(name):
            references = [_snaks(own.child("snaks")) for own in claim.children("references")]
            rank, qualifiers = claim.text("rank") or "normal", _snaks(claim.child("qualifiers"))
            value = _value(claim.child("mainsnak"))
            claims.add(Claim(subject, name.upper(), value, rank.lower(), qualifiers, references))


def add_name(claims: Claims, entity: Item) -> None:
    labels = entity.child("labels")
    if language := next(
        (one for one in (*LANGUAGES, *labels.fields) if one in labels.fields), None
    ):
        is_plain = isinstance(labels.fields[language], str)
        if name := labels.text(language) if is_plain else labels.child(language).text("value"):
            claims.names[entity.required("id").upper()] = name


def _snaks(by_property: Item) -> Snaks:
    return {name.upper(): [*map(_value, by_property.children(name))] for name in by_property.fields}


def _value(snak: Item) -> Value:
    if (kind := snak.required("snaktype")) != "value":
        return values.NO_VALUE if kind == "novalue" else values.UNKNOWN
    data = snak.child("datavalue")
    if not isinstance(data.fields.get("value"), dict):
        return Value(data.required("value"))
    value = data.child("value")
    if "entity-type" in value.fields or "id" in value.fields:
        letter = _LETTERS.get(value.text("entity-type") or "item", "")
        return Value(value.text("id") or letter + value.required("numeric-id"), None)
    if "time" in value.fields:
        precision = value.text("precision") or ""
        is_julian = (value.text("calendarmodel") or "").endswith(values.JULIAN)
        return values.time(
            value.required("time"),
            int(precision) if precision.isdecimal() else 11,
            is_julian=is_julian,
        )
    if "amount" in value.fields:
        return values.quantity(value.required("amount"), value.text("unit"))
    if "latitude" in value.fields:
        return Value(f"Point({value.required('longitude')} {value.required('latitude')})")
    return Value(value.required("text"), f"@{value.required('language')}")
