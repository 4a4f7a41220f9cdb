"""GraphML, with the labels that yEd and Neo4j put in places of their own."""

from typing import Any

from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph, typed
from ..documents import xml_tree
from ..documents.document import Document, Format
from ..documents.xml_tree import Element


def recognises(document: Document) -> bool:
    return xml_tree.root_name(document) == "graphml"


def read(document: Document) -> BeliefGraph:
    root, graph = xml_tree.parse(document), PropertyGraph(document)
    keys = {
        (k.attributes.get("for", "all"), k.attributes.get("id")): k for k in root.find_all("key")
    }

    def value(key: Element | None, data: Element) -> Any:
        return typed(
            data.text, key.attributes.get("attr.type") if key else None, document, data.place
        )

    def defaults(kind: str) -> dict[str, Any]:
        own = (key for (scope, _), key in keys.items() if scope in (kind, "all"))
        return {_name(key): value(key, given) for key in own for given in key.children("default")}

    def properties(element: Element) -> dict[str, Any]:
        found = usual[element.tag] | {
            k: v for k, v in element.attributes.items() if k in ("label", "labels")
        }
        for data in element.children("data"):
            name = data.attributes.get("key", "data")
            key = keys.get((element.tag, name)) or keys.get(("all", name))
            if drawn := data.find_all("NodeLabel", "EdgeLabel"):
                found.setdefault("label", drawn[0].text or None)
            elif not data.children():
                found[_name(key) if key else name] = value(key, data)
        return found

    usual = {kind: defaults(kind) for kind in ("node", "edge")}
    for part in root.find_all("graph"):
        for node in part.children("node"):
            graph.node(node.attributes.get("id"), properties(node), node.place)
        usually = "false" if part.attributes.get("edgedefault") == "undirected" else "true"
        for edge in part.children("edge"):
            source, target = (edge.attributes.get(end) for end in ("source", "target"))
            directed = edge.attributes.get("directed", usually).strip().lower() in ("true", "1")
            graph.edge(source, target, properties(edge), edge.place, directed)
        if skipped := part.children("hyperedge"):
            document.note(f"skipped {counted(len(skipped), 'hyperedge')}.")
    return graph.build()


def _name(key: Element) -> str:
    return key.attributes.get("attr.name") or key.attributes.get("id", "data")


FORMAT = Format("GraphML", recognises, read, specificity=2, has_readings=True)
