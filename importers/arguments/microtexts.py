"""The XML of arg-microtexts: segments of text (edu) make up claims (adu), which edges join."""

from collections import defaultdict

from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, SUPPORT

from ..builders.argument_graph import ArgumentGraph
from ..documents import xml_tree
from ..documents.document import Document, Format
from ..documents.xml_tree import Element

_SIGNS = {"sup": SUPPORT, "exa": SUPPORT, "reb": CONTRADICTION, "und": CONTRADICTION}


def recognises(document: Document) -> bool:
    return xml_tree.root_name(document) == "arggraph"


def read(document: Document) -> BeliefGraph:
    root, graph = xml_tree.parse(document), ArgumentGraph(document)
    if root.tag != "arggraph":
        problem = f"expected <arggraph>, and found <{root.tag}>. Save each graph in its own file."
        raise document.error(problem, root.place)

    def value(element: Element, key: str) -> str:
        if not (found := element.attributes.get(key, "").strip()):
            raise document.error(
                f'expected {key}="…" on this <{element.tag}>. Add it.', element.place
            )
        return found

    elements: dict[str, Element] = {}
    for element in root.find_all("edu", "joint", "adu", "edge"):
        if elements.setdefault(name := value(element, "id"), element) is not element:
            raise document.error(f"the id {quoted(name)} is used twice. Rename one.", element.place)
    edges = {
        name: (value(edge, "src"), value(edge, "trg"), value(edge, "type").lower())
        for name, edge in elements.items()
        if edge.tag == "edge"
    }
    for name, (*ends, _) in edges.items():
        for end in (end for end in ends if end not in elements):
            problem = (
                f"this edge names {quoted(end)}, which the file lacks. Add it, or remove this."
            )
            raise document.error(problem, elements[name].place)

    texts = _texts(document, elements, [(s, t) for s, t, kind in edges.values() if kind == "seg"])
    for name, unit in elements.items():
        if unit.tag == "adu":
            more = {"role": unit.attributes.get("type"), "topic": root.attributes.get("topic_id")}
            graph.claim(name, " ".join(texts[name]), more, place=unit.place)
    for name, (source, target, kind) in edges.items():
        if kind not in ("seg", "add"):
            graph.relate(
                source, target, kind, _SIGNS.get(kind), name=name, place=elements[name].place
            )
    for name, (source, target, kind) in edges.items():
        if kind == "add":
            for _ in edges:  # a further premise may be added to one that was itself added
                if target not in edges or edges[target][2] != "add":
                    break
                target = edges[target][1]
            if target not in graph.arguments:
                problem = "expected an `add` to aim at the edge of an argument. Correct its trg."
                raise document.error(problem, elements[name].place)
            graph.arguments[target].premises.append(source)
    return graph.build()


def _texts(
    document: Document, elements: dict[str, Element], parts: list[tuple[str, str]]
) -> dict[str, list[str]]:
    """Return the text segments of each unit, in order. A `joint` may group several on the way."""
    wholes, texts, unused = defaultdict(list), defaultdict(list), []
    for part, whole in parts:
        wholes[part].append(whole)
    for name, segment in elements.items():
        if segment.tag == "edu":
            reached = [name]
            for part in reached:
                reached += [whole for whole in wholes[part] if whole not in reached]
            for unit in reached[1:]:
                texts[unit].append(segment.text)
            unused += [name] * (len(reached) == 1)
    if unused:
        document.note(f"skipped {counted(len(unused), 'segment')} of no claim: {some(unused)}.")
    return texts


FORMAT = Format("the XML of arg-microtexts", recognises, read, specificity=2)
