"""Node-link JSON, as NetworkX, D3 and PyBEL write it, and Cytoscape's, which nests it."""

from itertools import compress
from operator import not_
from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format
from ..documents.json_items import Item


def recognises(document: Document) -> bool:
    top = document.top.get("elements", document.top)
    if _is_element(top[0] if isinstance(top, list) and top else document.first_record()):
        return True
    if not (isinstance(top, dict) and isinstance(top.get("nodes"), list)):
        return False
    has_edges = any(isinstance(top.get(key), list) for key in ("links", "edges"))
    return has_edges or "elements" in document.top


def _is_element(value: Any) -> bool:
    """Whether this is a node or an edge of Cytoscape.js, which has its fields under `data`."""
    data = value.get("data") if isinstance(value, dict) else None
    is_wrapper = isinstance(data, dict) and not value.keys() & {"id", "source", "nodes", "elements"}
    return is_wrapper and bool({"id", "source"} & set(data or ()))


def _nodes_and_links(document: Document) -> tuple[list[Item], list[Item]]:
    if not document.top or isinstance(document.top.get("elements"), list):
        flat = document.root().children("elements") if document.top else document.records()
        elements = [item.child("data") for item in flat]
        is_link = [{"source", "target"} <= item.fields.keys() for item in elements]
        return [*compress(elements, map(not_, is_link))], [*compress(elements, is_link)]
    root = document.root()
    top = root.child("elements") if "elements" in root.fields else root
    nodes, links = (
        [
            item.child("data") if top is not root or _is_element(item.fields) else item
            for item in top.children(key)
        ]
        for key in ("nodes", "links" if "links" in top.fields else "edges")
    )
    return nodes, links


def read(document: Document) -> BeliefGraph:
    graph, (nodes, links) = PropertyGraph(document), _nodes_and_links(document)
    ids = [_id(node.fields.get("id", position)) for position, node in enumerate(nodes)]
    for name, node in zip(ids, nodes, strict=True):
        graph.node(name, node.others("id"), node.place)
    by_name = {
        node.fields["name"]: name
        for name, node in zip(ids, nodes, strict=True)
        if "id" not in node.fields and isinstance(node.fields.get("name"), str)
    }

    ends = [
        [
            _id(link.fields.get(a, link.fields.get(b)))
            for a, b in (("source", "from"), ("target", "to"))
        ]
        for link in links
    ]
    # Older writers give the position of a node, even where it has an id.
    flat = [end for pair in ends for end in pair]
    by_position = all(type(end) is int and 0 <= end < len(ids) for end in flat) and any(
        str(end) not in graph.nodes for end in flat
    )
    for link, pair in zip(links, ends, strict=True):
        source, target = (ids[end] if by_position else by_name.get(end, end) for end in pair)
        fields = link.others("source", "target", "from", "to", "key")
        graph.edge(source, target, fields, link.place, document.top.get("directed", True) != 0)
    return graph.build()


def _id(value: Any) -> Any:
    """Return a node's id from a plain value, a list (NetworkX's tuple) or a whole node (D3)."""
    value = value.get("id") if isinstance(value, dict) else value
    return str(value) if isinstance(value, list | dict) else value


FORMAT = Format(
    "node-link JSON, also Cytoscape's", recognises, read, specificity=0, has_readings=True
)
