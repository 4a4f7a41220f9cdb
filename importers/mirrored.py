"""Makes a belief graph of a user's own graph in Neo4j, and notes what came from which element."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from pathlib import PurePath
from typing import Any

from kg_rz.common.constants import MIRROR
from kg_rz.common.errors import InputError
from kg_rz.common.wording import counted, some
from kg_rz.graph import cells, identity
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.rules import EVERY
from kg_rz.graph.statements import TERMS
from kg_rz.graph.user_graph import Mark, Marks, Relationship, UserGraph

from .builders import edge_fields, entities
from .builders.property_graph import PropertyGraph, Stated
from .builders.statement_graph import statement_ids
from .builders.statement_rows import read_rows
from .documents.document import Document
from .documents.options import STATEMENTS, Options
from .in_memory import in_memory, naming_field

_LONGEST_PROOF = 200
#: A text like this may have been made of a date, a duration or a point, and then equals no value.
_MADE_TEXT = re.compile(r"[+-]?\d+[-:]\d|P[-\dT]|POINT\(")


def read(
    found: UserGraph,
    options: Options,
    earlier: Callable[[], Iterable[identity.Earlier]],
    by_type: bool,
) -> tuple[BeliefGraph, Callable[[], Marks]]:
    """Returns the graph, and what gives its marks.

    `earlier` gives the beliefs of the last mirror. `by_type` says that the user chose types.
    """
    document = Document(PurePath("mirror"), b"", options)
    rows = [(f"row {number}", row) for number, row in enumerate(found.rows, 1)]
    if rows and set(TERMS) <= rows[0][1].keys():
        return in_memory(document, read_rows(document, rows)), Marks
    for own in (*found.nodes.values(), *(one.properties for one in found.relationships)):
        for key in [
            k for k, v in own.items() if type(v) is list and edge_fields.is_embedding(k, v)
        ]:
            found.left_out[key] = None
            del own[key]
    if found.left_out:
        document.note(f"left out {some(found.left_out)}, as holding embeddings or bytes.")
    graph = PropertyGraph(document)
    for place, row in rows:
        if not {"source", "target"} <= row.keys():
            raise document.error(
                "expected nodes, relationships or paths, or the columns source and target, or "
                "subject, predicate and object. Name them with AS.",
                place,
            )
        graph.edge(row.pop("source"), row.pop("target"), row, place)
    field = naming_field(list(found.nodes.values()), options)
    if options.reading == STATEMENTS:
        built, marks = _as_statements(graph, found, field, by_type)
    else:
        built, marks = _as_nodes(graph, found, field, earlier)
    return in_memory(document, built), marks


def is_of_a_tool(found: UserGraph) -> bool:
    kinds = {tuple(one.properties) for one in found.relationships}
    memories = (node for node in found.nodes.values() if "Memory" in (node["labels"] or ()))
    is_memory = any("observations" in node for node in memories)
    return bool(found.passages) or is_memory or any(map(edge_fields.tool_of, kinds))


def _as_nodes(
    graph: PropertyGraph,
    found: UserGraph,
    field: str | None,
    earlier: Callable[[], Iterable[identity.Earlier]],
) -> tuple[BeliefGraph, Callable[[], Marks]]:
    nodes, prints = found.nodes, dict[str, str]()
    if field:
        names = _named_by(field, nodes)
    else:
        texts = {key: label.text for key, label in entities.labels(graph.document, nodes).items()}
        prints = {key: identity.fingerprint(node, texts.get(key)) for key, node in nodes.items()}
        names = identity.lasting_ids(nodes, prints, found.markers, earlier())
    for key, node in sorted(nodes.items()):
        own = {k: v for k, v in node.items() if (k, field) != ("id", "id")}
        graph.node(names[key], own | {"mirror_of": key, "mirror_print": prints.get(key)})
    for one in found.relationships:
        graph.edge(names[one.source], names[one.target], one.properties)
    return graph.of_nodes(local=False), lambda: Marks(
        {key: Mark(names[key], [], _proof(node)) for key, node in nodes.items()}
    )


def _as_statements(
    graph: PropertyGraph, found: UserGraph, field: str | None, by_type: bool
) -> tuple[BeliefGraph, Callable[[], Marks]]:
    """With no property that sets each node apart, entities go by their names."""
    document, nodes = graph.document, found.nodes
    names = _named_by(field, nodes) if field else {key: key for key in nodes}
    has_source = cache(lambda keys: bool(edge_fields.source_fields(document, keys, True)))

    def sourced(properties: dict[str, Any], *ends: str) -> dict[str, Any]:
        if not found.passages or has_source(tuple(properties)):
            return properties
        return properties | {
            "source": _documents([found.passages.get(e, {}) for e in ends]) or None
        }

    for key, node in nodes.items():
        graph.node(names[key], sourced(node, key))
    for one in found.relationships:
        own = sourced(one.properties, one.source, one.target)
        graph.edge(names[one.source], names[one.target], own, one.element)
    nameless = []

    def marked(key: str, label: str) -> str:
        node = nodes.get(key, {})
        if not (own := node.get("uuid") or node.get("id")):
            nameless.append(key)
        kind = label or ":".join(node.get("labels") or ())
        return f"{kind} #{own or key.rpartition(':')[2]}".strip() if node else key

    rules = document.options.remembered() | document.options.rules
    with_properties = EVERY in rules.single_valued and not by_type
    stated = graph.statements(
        None if field else marked, voter=MIRROR, with_properties=with_properties
    )
    if nodes.keys() & nameless:
        document.note(
            f"tells {counted(len(nameless), 'node')} apart only by Neo4j's number, which a new "
            "node may take over. Give each an `id` before you confirm or change its statements."
        )
    return stated.graph, partial(_marks, stated, found, names)


def _marks(stated: Stated, found: UserGraph, names: Mapping[str, str]) -> Marks:
    nodes = found.nodes
    marks, by_element = Marks(), {one.element: one for one in found.relationships}
    for (element, _), belief in zip(
        stated.of_edges, statement_ids([k for _, k in stated.of_edges]), strict=True
    ):
        if element and element in by_element:
            marks.relationships.setdefault(element, _mark(by_element[element], belief))
    listed, elements = defaultdict(list), {name: key for key, name in names.items()}
    for (name, key, _), belief in zip(
        stated.of_nodes, statement_ids([k for *_, k in stated.of_nodes]), strict=True
    ):
        listed[elements[name]].append(f"{belief} {key}")
    marks.nodes = {key: Mark(None, sorted(own), _proof(nodes[key])) for key, own in listed.items()}
    return marks


def _named_by(field: str, nodes: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    try:
        return {key: cells.identifier(node[field]) for key, node in nodes.items()}
    except ValueError as error:
        raise InputError(f"mirror: the {field} of a node {error}") from None


def _documents(passages: list[dict[str, list[str]]]) -> list[str]:
    """The documents that say something of these nodes, given the passages that name each.

    Those are the documents of the passages that name them all; or else the documents that do; or
    else those of the first node.
    """
    first, last = passages[0], passages[-1]
    shared = {name for passage in first.keys() & last.keys() for name in first[passage]}
    if shared:
        return sorted(shared)
    ours, theirs = ({name for own in one.values() for name in own} for one in (first, last))
    return sorted(ours & theirs or ours)


def _mark(relationship: Relationship, belief: str) -> Mark:
    return Mark(belief, [], [relationship.properties["relation"], relationship.source])


def _proof(node: Mapping[str, Any]) -> list[Any]:
    """A node's labels, and a key with its value."""
    plain = [
        key
        for key, value in node.items()
        if type(value) is int
        or (type(value) is str and len(value) < _LONGEST_PROOF and not _MADE_TEXT.match(value))
    ]
    key = min(
        plain,
        key=lambda key: (key not in ("id", "uuid", "name"), type(node[key]) is int, key),
        default=None,
    )
    return [node.get("labels") or [], key, node[key] if key else None]
