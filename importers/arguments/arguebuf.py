"""arguebuf's JSON: AIF with its nodes and edges keyed by id, and empty fields left out."""

from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

from ..builders.argument_graph import Argument, ArgumentGraph, are_global
from ..documents.document import Document, Format

_SCHEMES = {"support": SUPPORT, "attack": CONTRADICTION, "rephrase": NEUTRAL, "preference": NEUTRAL}


def recognises(document: Document) -> bool:
    if not isinstance(nodes := document.top.get("nodes"), dict):
        return {"schemaVersion", "libraryVersion"} <= document.top.keys()
    return any(isinstance(n, dict) and ("atom" in n or "scheme" in n) for n in nodes.values())


def read(document: Document) -> BeliefGraph:
    top, graph = document.root(), ArgumentGraph(document)
    nodes, people, resources = (top.named(key) for key in ("nodes", "participants", "resources"))
    major, local = top.text("majorClaim") or top.text("major_claim"), not are_global(list(nodes))
    for name, node in nodes.items():
        if "atom" in node.fields:
            atom = node.child("atom")
            person = people.get(atom.text("participant") or "")
            resource = resources.get(atom.child("reference").text("resource") or "")
            more = node.child("userdata").others() | {
                "speaker": person and (person.text("name") or person.text("username")),
                "source": resource and (resource.text("source") or resource.text("title")),
                "major_claim": name == major or None,
            }
            graph.claim(name, atom.text("text"), more, place=node.place, local=local)
        elif "scheme" in node.fields:
            scheme = node.child("scheme")
            kind = next((key for key in _SCHEMES if key in scheme.fields), "scheme")
            named = {"scheme": scheme.text(kind)}
            graph.arguments[name] = Argument(kind, _SCHEMES.get(kind), attributes=named)
        else:
            raise node.error('a node is an "atom" or a "scheme", and this is neither. Add one.')
    for edge in top.named("edges").values():
        source, target = edge.required("source"), edge.required("target")
        if source not in nodes or target not in nodes:
            raise edge.error("this edge names a node that the file lacks. Add it, or remove this.")
        if source not in graph.claims:
            graph.arguments[source].targets.append(target)
        elif target not in graph.claims:
            graph.arguments[target].premises.append(source)
        else:
            graph.relate(source, target, "link")
    return graph.build()


FORMAT = Format("arguebuf's JSON", recognises, read)
