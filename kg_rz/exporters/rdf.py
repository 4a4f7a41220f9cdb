"""Writes RDF: each statement as a plain triple, and each belief and edge as a resource."""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from kg_rz.exporters.content import Content, Row
from kg_rz.graph.statements import EXPORTED, RDF, XSD

_CITO = "http://purl.org/spar/cito/"
_CITED = {1: "supports", -1: "disagreesWith"}


def write(extension: str, content: Content) -> Iterator[str]:
    import pyoxigraph as ox

    def triples() -> Iterator[ox.Triple]:
        statements = (r for r in content.beliefs if {"subject", "predicate"} <= r.keys())
        yield from (ox.Triple(*_terms(row)) for row in statements if not row.get("negated"))
        tables = [("Belief", row["id"], row) for row in content.beliefs]
        tables += [("Edge", str(number), row) for number, row in enumerate(content.edges, 1)]
        for kind, name, row in tables:
            node = _minted(kind.lower(), name)
            yield ox.Triple(node, ox.NamedNode(f"{RDF}type"), ox.NamedNode(EXPORTED + kind))
            for key, value in row.items():
                predicate = ox.NamedNode(EXPORTED + quote(key, safe=""))
                is_end = kind == "Edge" and key in ("source", "target")
                for one in value if isinstance(value, list) else [value]:
                    yield ox.Triple(
                        node, predicate, _minted("belief", one) if is_end else ox.Literal(one)
                    )
        for edge in (edge for edge in content.edges if edge["sign"]):
            source, target = (_minted("belief", edge[end]) for end in ("source", "target"))
            yield ox.Triple(source, ox.NamedNode(_CITO + _CITED[edge["sign"]]), target)

    prefixes = {"rz": EXPORTED, "cito": _CITO, "xsd": XSD} if extension == "ttl" else None
    data = ox.serialize(triples(), format=ox.RdfFormat.from_extension(extension), prefixes=prefixes)
    yield (data or b"").decode()


def _terms(row: Row) -> tuple[Any, Any, Any]:
    import pyoxigraph as ox

    text, datatype = str(row.get("object", "")), str(row.get("datatype", ""))
    value: Any
    try:
        if "language" in row:
            value = ox.Literal(text, language=row["language"])
        elif datatype == "number":
            kind = (
                "integer"
                if re.fullmatch(r"[+-]?\d+", text)
                else "double"
                if "e" in text.lower()
                else "decimal"
            )
            value = ox.Literal(text, datatype=ox.NamedNode(XSD + kind))
        else:
            value = (
                ox.Literal(text, datatype=ox.NamedNode(datatype)) if datatype else _resource(text)
            )
    except ValueError:
        value = ox.Literal(text)
    return _resource(str(row["subject"])), _resource(str(row["predicate"]), blank=False), value


def _resource(name: str, blank: bool = True) -> Any:
    """The RDF term for a name. One that is not an IRI, as from a table, gets one of kg-rz's."""
    import pyoxigraph as ox

    try:
        return ox.BlankNode(name[2:]) if blank and name.startswith("_:") else ox.NamedNode(name)
    except ValueError:
        return _minted("term", name)


def _minted(kind: str, name: str) -> Any:
    import pyoxigraph as ox

    return ox.NamedNode(f"{EXPORTED}{kind}:{quote(name, safe='')}")
