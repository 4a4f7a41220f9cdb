"""Triples as JSON, in the shapes that language models and LangChain return.

A triple is an object with keys like `head`, `relation` and `tail`, or a list of three texts. The
triples may stand in one list, or in a list for each document, which then is their source.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import Vocabulary
from kg_rz.graph.statements import TERMS

from ..builders import headers
from ..builders.edge_fields import is_embedding
from ..builders.statement_rows import read_rows
from ..documents.document import Document, Format
from ..documents.json_items import Item

Row = tuple[str, dict[str, Any]]
#: The keys of a subject and its object, and those of a predicate, as `headers.key` spells them.
_ENDS = [
    *((names[0], names[2]) for names in headers.TRIPLES),
    *(
        (pair.split("/")[0], pair.split("/")[1])
        for pair in """h/t entity1/entity2 node1/node2 sourceentity/targetentity
        headentity/tailentity sourcenode/targetnode sourcenodeid/targetnodeid startnodeid/endnodeid
        sourceid/targetid source/target from/to src/dst source/destination start/end""".split()  # noqa: SIM905
    ),
]
_PREDICATES = """predicate relation relationship relationtype relationshiptype property attribute
    pred rel edge verb p r type label""".split()  # noqa: SIM905
_NAMING = ("name", "label", "text", "value", "title", "id")
_OF_DOCUMENTS = (
    "source",
    "document",
    "doc_id",
    "document_id",
    "url",
    "file",
    "filename",
    "title",
    "id",
)
#: How many objects may lie around a list of triples.
_DEPTH = 3


def recognises(document: Document) -> bool:
    if not document.is_json or ("nodes" in document.top and _has_links(document.top)):
        return False
    return _holds_triples(document.json, _DEPTH)


def read(document: Document) -> BeliefGraph:
    rows = list(_rows(document, document.json, "", None, {}))
    if not rows:
        raise document.error(
            "there is no list of triples with a subject, a relation and an object."
        )
    vocabulary = Vocabulary(document.options.map)
    # Edges from a `source` to a `target` that support or contradict are an argument.
    signed = [row.pop("", False) and bool(vocabulary.sign(row["predicate"])) for _, row in rows]
    return read_rows(document, rows, as_nodes=2 * sum(signed) > len(signed))


def _has_links(top: dict[str, Any]) -> bool:
    """Whether this is node-link JSON, which has its own reader."""
    links = top.get("links", top.get("edges"))
    first = links[0] if isinstance(links, list) and links else None
    return isinstance(first, dict) and bool(first.keys() & {"target", "to"})


@lru_cache(maxsize=1000)
def _terms(fields: tuple[str, ...]) -> tuple[str, str, str] | None:
    """The keys of the subject, the predicate and the object, if these keys make a triple."""
    by_key = {headers.key(field): field for field in reversed(fields)}
    ends = next((pair for pair in _ENDS if pair[0] in by_key and pair[1] in by_key), None)
    predicate = next((key for key in _PREDICATES if key in by_key), None)
    return (by_key[ends[0]], by_key[predicate], by_key[ends[1]]) if ends and predicate else None


def _is_triple(value: Any) -> bool:
    if isinstance(value, list):
        is_flat = not any(isinstance(part, list | dict) for part in value)
        return len(value) == 3 and is_flat and all(isinstance(part, str) for part in value[:2])
    return isinstance(value, dict) and _terms(tuple(value)) is not None


def _holds_triples(value: Any, depth: int) -> bool:
    if isinstance(value, list):
        return any(
            _is_triple(one) or (isinstance(one, dict) and _holds_triples(one, depth))
            for one in value[:100]
        )
    if not isinstance(value, dict) or not depth:
        return False
    return _is_triple(value) or any(_holds_triples(inner, depth - 1) for inner in value.values())


def _rows(
    document: Document, value: Any, place: str, source: Any, names: dict[Any, Any]
) -> Iterator[Row]:
    """The rows of all triples within a value. `names` has the name of each node by its id."""
    if isinstance(value, list):
        is_list_of_triples = any(map(_is_triple, value[:100]))
        places = (
            [item.place for item in document.records()]
            if value is document.json and isinstance(value[0], dict)
            else None
        )
        for at, one in enumerate(value):
            own = places[at] if places else f"{place}[{at}]"
            if _is_triple(one):
                yield from _of_triple(one, own, source, names)
            elif is_list_of_triples:
                problem = "this is no triple. Give it a subject, a relation and an object."
                raise document.error(problem, own)
            else:
                yield from _rows(document, one, own, source, names)
    elif _is_triple(value):
        yield from _of_triple(value, place or "line 1", source, names)
    elif isinstance(value, dict):
        source = _source(value, is_one_of_many=bool(place)) or source
        nodes = [
            n
            for key in ("nodes", "entities")
            if isinstance(value.get(key), list)
            for n in value[key]
            if isinstance(n, dict)
        ]
        names = names | {str(n["id"]): _name(n) for n in nodes if "id" in n}
        for key, inner in value.items():
            if _holds_triples(inner, _DEPTH):
                yield from _rows(document, inner, f"{place}.{key}".lstrip("."), source, names)
        yield from _of_nodes(document, nodes, place, source)


def _of_triple(triple: Any, place: str, source: Any, names: dict[Any, Any]) -> Iterator[Row]:
    fields = dict(zip(TERMS, triple, strict=True)) if isinstance(triple, list) else dict(triple)
    keys = _terms(tuple(fields)) or TERMS
    subject, predicate, value = (fields.pop(key) for key in keys)
    if isinstance(fields.get("properties"), dict):
        fields = fields.pop("properties") | fields
    more = {
        key.lower() if key.lower() in ("source", "confidence", "negated") else key: given
        for key, given in fields.items()
        if given not in (None, "", [], {}) and not is_embedding(key, given) and key not in TERMS
    }
    more["source"] = _name(more.get("source", more.pop("sources", source)))
    more[""] = headers.key(keys[2]) in ("target", "to", "dst")
    for one in value if isinstance(value, list) else [value]:
        ends = (
            _name(end) if isinstance(end, dict) else names.get(str(end), end)
            for end in (subject, one)
        )
        yield (
            place,
            more
            | dict(zip(("subject", "object"), ends, strict=True))
            | {"predicate": _name(predicate)},
        )


def _of_nodes(
    document: Document, nodes: list[dict[str, Any]], place: str, source: Any
) -> Iterator[Row]:
    """The `properties` of nodes, which say of them what triples do."""
    nested = 0
    for at, node in enumerate(nodes):
        own = Item(node, f"{place}.nodes[{at}]".lstrip("."), document.error)
        for key, value in own.child("properties").others("name", "id").items():
            if isinstance(value, dict) or is_embedding(key, value):
                nested += 1
            else:
                yield from _of_triple([_name(node), key, value], own.place, source, {})
    if nested:
        document.note(f"left out {counted(nested, 'nested value')} of nodes.")


def _name(value: Any) -> Any:
    """What an end of a triple is called, which may be a whole node. Its `label` may be its kind."""
    if not isinstance(value, dict):
        return value
    inner = value.get("properties")
    fields = value | (inner if isinstance(inner, dict) else {})
    order = ("name", "id") if isinstance(inner, dict) else _NAMING
    return next((fields[key] for key in order if fields.get(key) is not None), value)


def _source(holder: dict[str, Any], is_one_of_many: bool) -> Any:
    """The name of the document that an object with triples stands for, if it has one."""
    if isinstance(inner := holder.get("source"), dict):  # LangChain's document
        holder, is_one_of_many = inner, True
    if isinstance(metadata := holder.get("metadata"), dict):
        holder = holder | metadata
    keys = _OF_DOCUMENTS if is_one_of_many else _OF_DOCUMENTS[:1]
    return next((holder[key] for key in keys if isinstance(holder.get(key), str | int)), None)


FORMAT = Format(
    "triples as JSON, as language models and LangChain return them", recognises, read, specificity=0
)
