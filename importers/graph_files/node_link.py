"""Node-link JSON, as NetworkX, D3 and PyBEL write it, and Cytoscape's, which nests it."""

from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format
from ..documents.json_items import Item


def recognises(document: Document) -> bool:
    top = document.top.get("elements", document.top)
    if not (isinstance(top, dict) and isinstance(top.get("nodes"), list)):
        return False
    return any(isinstance(top.get(key), list) for key in ("links", "edges"))


def read(document: Document) -> BeliefGraph:
    root, graph = document.root(), PropertyGraph(document)
    nested = "elements" in root.fields
    top = root.child("elements") if nested else root

    def listed(key: str) -> list[Item]:
        return [item.child("data") if nested else item for item in top.children(key)]

    nodes = listed("nodes")
    ids = [_id(node.fields.get("id", position)) for position, node in enumerate(nodes)]
    for name, node in zip(ids, nodes, strict=True):
        graph.node(name, node.others("id"), node.place)
    by_name = {
        node.fields["name"]: name
        for name, node in zip(ids, nodes, strict=True)
        if "id" not in node.fields and isinstance(node.fields.get("name"), str)
    }

    links = listed("links" if "links" in top.fields else "edges")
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
        graph.edge(source, target, fields, link.place, root.fields.get("directed") is not False)
    return graph.build()


def _id(value: Any) -> Any:
    """Return a node's id from a plain value, a list (NetworkX's tuple) or a whole node (D3)."""
    value = value.get("id") if isinstance(value, dict) else value
    return str(value) if isinstance(value, list | dict) else value


FORMAT = Format(
    "node-link JSON, also Cytoscape's", recognises, read, specificity=0, has_readings=True
)
