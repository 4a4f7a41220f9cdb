"""Gephi's GEXF, in any version. Of a value that changes over time, the latest counts."""

import math
from contextlib import suppress
from typing import Any

import pandas as pd

from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.property_graph import PropertyGraph, typed
from ..documents import xml_tree
from ..documents.document import Document, Format
from ..documents.xml_tree import Element

_STRUCTURE = ("id", "source", "target", "type")


def recognises(document: Document) -> bool:
    return xml_tree.root_name(document) == "gexf"


def read(document: Document) -> BeliefGraph:
    root, graph = xml_tree.parse(document), PropertyGraph(document)
    declared = {
        (group.attributes.get("class", "node"), field.attributes.get("id")): field
        for group in root.find_all("attributes")
        for field in group.children("attribute")
    }

    def entry(field: Element | None, name: str, text: str, place: str) -> tuple[str, Any]:
        facts = field.attributes if field else {}
        title = "weight" if name == "weight" else facts.get("title", name)
        return title, typed(text, facts.get("type"), document, place)

    def properties(element: Element) -> dict[str, Any]:
        found = dict(usual[element.tag])
        found |= {key: text for key, text in element.attributes.items() if key not in _STRUCTURE}
        seen = set()
        values = (v for group in element.children("attvalues") for v in group.children("attvalue"))
        for given in sorted(values, key=_when):
            name = given.attributes.get("for") or given.attributes.get("id", "value")
            if name in seen:
                document.note("has values that change over time, and the latest of each was taken.")
            seen.add(name)
            field = declared.get((element.tag, name))
            found.update([entry(field, name, given.attributes.get("value", ""), given.place)])
        return found

    usual = {
        kind: [
            entry(field, name or "", default.text, default.place)
            for (scope, name), field in declared.items()
            for default in field.children("default")
            if scope == kind
        ]
        for kind in ("node", "edge")
    }
    for part in root.find_all("graph"):
        for node in part.find_all("node"):
            graph.node(node.attributes.get("id"), properties(node), node.place)
        for edge in part.find_all("edge"):
            kind = edge.attributes.get("type") or part.attributes.get(
                "defaultedgetype", "undirected"
            )
            source, target = (edge.attributes.get(end) for end in ("source", "target"))
            graph.edge(source, target, properties(edge), edge.place, kind.lower() == "directed")
    return graph.build()


def _when(value: Element) -> tuple[tuple[float, str], ...]:
    """A key that sorts values by the end of their period, and then by its start.

    Times are numbers or ISO 8601. A period that is open at its end is the latest.
    """

    def moment(bound: str, open_: float) -> tuple[float, str]:
        names = bound, f"{bound}open", "timestamp"
        text = next((value.attributes[name] for name in names if name in value.attributes), "")
        if cells.is_number(text):
            return cells.number(text, "."), ""
        with suppress(ValueError):
            return pd.Timestamp(text).timestamp(), ""
        return (0, text) if text else (open_, "")

    return moment("end", math.inf), moment("start", -math.inf)


FORMAT = Format("Gephi's GEXF", recognises, read, specificity=2, has_readings=True)
