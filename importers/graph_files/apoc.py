"""What `apoc.export.json` writes: as lines, as a list, under `nodes` and `rels`, or by id."""

from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph
from ..documents.document import Document, Format
from ..documents.json_items import Item


def recognises(document: Document) -> bool:
    if "rels" in document.top and "nodes" in document.top:
        return True
    first = document.first_record()
    return first.get("type") in ("node", "relationship") and "id" in first


def read(document: Document) -> BeliefGraph:
    graph, items = PropertyGraph(document), document.records()
    if "nodes" in (top := document.top):
        root = document.root()
        items = [
            item
            for key in ("nodes", "rels")
            for item in (
                root.named(key).values() if isinstance(top.get(key), dict) else root.children(key)
            )
        ]

    def enter(node: Item, place: str) -> None:
        fields = node.child("properties").others() | {"labels": node.values("labels") or None}
        graph.node(node.required("id"), fields, place)

    # Nodes and relationships are numbered apart, and a relationship carries its two nodes.
    for item in items:
        if "start" not in item.fields and item.text("type") != "relationship":
            enter(item, item.place)
    for item in items:
        if "start" in item.fields or item.text("type") == "relationship":
            source, target = ends = item.child("start"), item.child("end")
            for end in ends:
                if end.required("id") not in graph.nodes:
                    enter(end, item.place)
            fields = item.child("properties").others() | {"relation": item.text("label")}
            graph.edge(source.required("id"), target.required("id"), fields, item.place)
    return graph.build(local=True)


FORMAT = Format(
    "APOC's JSON export, in its four layouts", recognises, read, specificity=2, has_readings=True
)
