"""Graphiti's entities and edges as JSON, which is how its `model_dump` and its search give them."""

from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format
from ..documents.json_items import Item

_ENDS = ("source_node_uuid", "target_node_uuid")
_EDGE_LISTS = ("edges", "facts", "entity_edges")


def recognises(document: Document) -> bool:
    lists = (document.top.get(key) for key in _EDGE_LISTS)
    first = next(
        (own[0] for own in lists if isinstance(own, list) and own), document.first_record()
    )
    return isinstance(first, dict) and first.keys() >= set(_ENDS)


def read(document: Document) -> BeliefGraph:
    graph, edges = PropertyGraph(document), document.records()
    if document.top.keys() & set(_EDGE_LISTS):
        root = document.root()
        edges = [edge for key in _EDGE_LISTS for edge in root.children(key)]
        for node in root.children("nodes"):
            graph.node(node.required("uuid"), _fields(node), node.place)
    for edge in edges:
        source, target = map(edge.required, _ENDS)
        own = {"relation": edge.required("name"), "fact": "", "episodes": []}
        graph.edge(source, target, own | _fields(edge), edge.place)
    return graph.build(local=bool(graph.nodes))


def _fields(item: Item) -> dict[str, object]:
    return item.child("attributes").others() | item.others("uuid", "attributes", *_ENDS)


FORMAT = Format("Graphiti's entities and edges as JSON", recognises, read, specificity=2)
