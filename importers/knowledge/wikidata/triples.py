"""Wikidata's RDF, in which a claim is a node with its value, rank, qualifiers and references.

The triples are gone through several times, and each pass keeps only what the last one asked for.
So a dump need not fit in memory.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache

from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import RDF, RDFS, XSD

from ...builders.statement_graph import STRING, Key
from ...documents.document import Document
from . import values
from .claims import LANGUAGES, Claim, Claims, Snaks
from .values import Value, bare

#: The objects of each of a node's predicates, with their datatypes.
Node = dict[str, list[tuple[str, str | None]]]
Nodes = dict[str, Node]
_WIKIBASE = "http://wikiba.se/ontology#"
_DERIVED_FROM = "http://www.w3.org/ns/prov#wasDerivedFrom"
_PROPERTY = re.compile(r".*/prop/(?:([a-z/-]+)/)?(P\d+)")
_CLAIM, _BEST, _NO_VALUE = "", "direct", "novalue"
_NUMBERS = {XSD + name for name in ("decimal", "integer", "double")}


def read(document: Document, triples: Callable[[], Iterable[Key]]) -> BeliefGraph:
    """`triples` gives all triples, anew at each call."""
    claims, owners, best = Claims(document), dict[str, tuple[str, str]](), defaultdict(list)
    others = 0
    for subject, predicate, value, kind, _ in triples():
        role, name = _role(predicate)
        if role in (_CLAIM, _BEST) and claims.keeps(subject, name):
            if role == _BEST:
                best[subject, name].append((value, kind))
            else:
                owners[value] = subject, name
            claims.require_room(len(owners) + len(best))
        others += role is None and not predicate.startswith((_WIKIBASE, RDF, _DERIVED_FROM))
    nodes = _described(triples, owners)
    # A reference's own values are entities and addresses, so no further pass is needed for them.
    linked = {
        v for node in nodes.values() for p, own in node.items() if _leads_on(p) for v, _ in own
    }
    nodes |= _described(triples, linked)
    for node, (subject, name) in owners.items():
        best.pop((subject, name), None)  # which only repeats the claims of the best rank
        claims.add(_claim(bare(subject), name, nodes.get(node, {}), nodes))
    for (subject, name), own in best.items():
        for value, kind in own:
            claims.add(Claim(bare(subject), name, _plain(value, kind)))
    _add_names(claims, triples())
    if others and not claims.is_filtered:
        document.note(
            f"made no statements of {counted(others, 'triple')} such as labels and links."
        )
    return claims.build()


@lru_cache(maxsize=200_000)
def _role(predicate: str) -> tuple[str | None, str]:
    """For `…/prop/qualifier/P580`, the role `qualifier` and the property."""
    found = _PROPERTY.fullmatch(predicate)
    return (found[1] or _CLAIM, found[2]) if found else (None, "")


def _leads_on(predicate: str) -> bool:
    return predicate == _DERIVED_FROM or _role(predicate)[0] in (
        "statement/value",
        "qualifier/value",
    )


def _described(triples: Callable[[], Iterable[Key]], wanted: Collection[str]) -> Nodes:
    found: Nodes = {}
    for subject, predicate, value, kind, _ in triples() if wanted else ():
        if subject in wanted:
            own = found.setdefault(subject, {}).setdefault(predicate, [])
            own += [(value, kind)] * ((value, kind) not in own)
    return found


def _claim(subject: str, name: str, node: Node, nodes: Nodes) -> Claim:
    value = _snaks(node, "statement", nodes).get(name, [values.UNKNOWN])[0]
    if any(_role(kind) == (_NO_VALUE, name) for kind, _ in node.get(f"{RDF}type", ())):
        value = values.NO_VALUE
    rank = _one(node, "rank") or "normal"
    references = [
        _snaks(nodes.get(one, {}), "reference", {}) for one, _ in node.get(_DERIVED_FROM, ())
    ]
    rank = rank.removeprefix(_WIKIBASE).removesuffix("Rank").lower()
    return Claim(subject, name, value, rank, _snaks(node, "qualifier", nodes), references)


def _snaks(node: Node, role: str, nodes: Nodes) -> Snaks:
    """The values in one role. A value's own node, with its precision or unit, is preferred."""
    plain, full = Snaks(), Snaks()
    for predicate, own in node.items():
        found, name = _role(predicate)
        if found == role:
            plain[name] = [_plain(*one) for one in own]
        elif found == f"{role}/value" and (
            known := [v for one, _ in own if (v := _full(nodes.get(one, {})))]
        ):
            full[name] = known
    return plain | full


def _plain(value: str, kind: str | None) -> Value:
    if kind is None:
        if value.startswith("_:") or "/.well-known/genid/" in value:
            return values.UNKNOWN
        return Value(bare(value), None if re.search(r"/entity/[QPL]\d", value) else STRING)
    if kind == f"{XSD}dateTime":
        # With no precision, the first of January most often stands for a whole year.
        return values.time(value, 9 if "-01-01T" in value else 11, has_year_zero=True)
    return (
        values.quantity(value, None)
        if kind in _NUMBERS
        else Value(value, kind if kind[0] == "@" else STRING)
    )


def _full(node: Node) -> Value | None:
    if amount := _one(node, "quantityAmount"):
        return values.quantity(amount, _one(node, "quantityUnit"))
    if (time := _one(node, "timeValue")) and (
        precision := _one(node, "timePrecision") or ""
    ).isdecimal():
        return values.time(time, int(precision), has_year_zero=True)
    return None


def _one(node: Node, name: str) -> str | None:
    return next((value for value, _ in node.get(_WIKIBASE + name, ())), None)


def _add_names(claims: Claims, triples: Iterable[Key]) -> None:
    order = {f"@{language}": rank for rank, language in enumerate(LANGUAGES)}
    ranks: dict[str, int] = {}
    for subject, predicate, value, kind, _ in triples:
        if predicate != f"{RDFS}label" or (name := bare(subject)) not in claims.mentioned:
            continue
        if (rank := order.get(kind or "", len(order))) < ranks.get(name, len(order) + 1):
            ranks[name], claims.names[name] = rank, value
