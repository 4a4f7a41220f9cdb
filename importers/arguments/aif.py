"""The Argument Interchange Format: the JSON of AIFdb, xAIF, and what OVA2 saves."""

import html
import re
from collections import Counter, defaultdict
from typing import NamedTuple

from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT, label_key

from ..builders.argument_graph import Argument, ArgumentGraph, are_global
from ..documents.document import Document, Format
from ..documents.json_items import Item

_CLAIM, _LOCUTION = "I", "L"
_RELATIONS = {"RA": SUPPORT, "CA": CONTRADICTION, "MA": NEUTRAL, "PA": NEUTRAL}
_DIALOGUE = frozenset({_LOCUTION, "YA", "TA"})
# Only whole entities: `html.unescape` alone would also turn the `&copy=1` of a link into ©.
_ENTITY = re.compile(r"&#?\w+;")
_SPOKEN_BY = re.compile(r"([^:]{1,60}?) ?: ")
#: Fields that do not become attributes: those that the reader interprets, and OVA's layout.
_NO_ATTRIBUTES = """nodeID id type text x y w h color visible text_begin text_end text_length
    scheme schemeID descriptors cqdesc participantID""".split()  # noqa: SIM905


class _Node(NamedTuple):
    kind: str
    text: str | None
    item: Item


def recognises(document: Document) -> bool:
    top = document.top
    if any(isinstance(top.get(key), dict) for key in ("AIF", "aif")):
        return True
    if not isinstance(nodes := top.get("nodes"), list):
        return False
    if not nodes:
        return "locutions" in top or (top.get("edges") == [] and "directed" not in top)
    return any(
        isinstance(node, dict) and ("nodeID" in node or {"id", "type", "scheme"} <= node.keys())
        for node in nodes
    )


def read(document: Document) -> BeliefGraph:
    top = document.root()
    top = next((top.child(key) for key in ("AIF", "aif") if key in top.fields), top)
    for key in ("nodes", "edges"):
        if not isinstance(top.fields.get(key), list):
            raise top.error(f'AIF needs a list of "{key}". Add it, even if it is empty.')
    nodes = _nodes(top)
    links = _links(document, top, nodes)
    speakers = _speakers(top, nodes, links)
    # OVA2 has only `id`, from a counter that each map starts anew.
    local = not are_global(list(nodes)) or any(
        "nodeID" not in n.item.fields for n in nodes.values()
    )

    graph = ArgumentGraph(document)
    for name, (kind, text, item) in nodes.items():
        if kind == _CLAIM:
            more = item.others(*_NO_ATTRIBUTES) | speakers.get(name, {})
            graph.claim(name, text, more, place=item.place, local=local)
        elif kind not in _DIALOGUE:
            scheme = item.text("scheme")
            named = {"scheme": text if scheme is None or scheme.isdecimal() else scheme}
            graph.arguments[name] = Argument(kind, _RELATIONS.get(kind), attributes=named)
            if isinstance(weight := item.fields.get("weight"), int | float):
                graph.arguments[name].weight, graph.arguments[name].place = weight, item.place
    for source, target in links:
        if nodes[source].kind in _DIALOGUE or nodes[target].kind in _DIALOGUE:
            continue
        if nodes[source].kind != _CLAIM:
            graph.arguments[source].targets.append(target)
        elif nodes[target].kind != _CLAIM:
            graph.arguments[target].premises.append(source)
        else:  # an edge straight between two claims does not say what it means
            graph.relate(source, target, "link")
    if dialogue := sum(node.kind in _DIALOGUE for node in nodes.values()):
        document.note(
            f"skipped {counted(dialogue, 'dialogue node')} (L, YA, TA), which state no claim."
        )
    return graph.build()


def _nodes(top: Item) -> dict[str, _Node]:
    nodes: dict[str, _Node] = {}
    for item in top.children("nodes"):
        name = item.required(
            "id" if "nodeID" not in item.fields and "id" in item.fields else "nodeID"
        )
        text = item.text("text")
        text = text and _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
        node = _Node(label_key(item.required("type")).upper(), text, item)
        if nodes.setdefault(name, node)[:2] != node[:2]:
            raise item.error(
                f"the nodeID {quoted(name)} is used by another node too. Give each its own."
            )
    return nodes


def _links(document: Document, top: Item, nodes: dict[str, _Node]) -> list[tuple[str, str]]:
    """Return the edges as pairs of ids, skipping any whose end is not in the file.

    An edge of AIFdb has `fromID` and `toID`. One of OVA2 holds whole nodes, as `from` and `to`.
    """
    links, missing = [], Counter[str]()
    for edge in top.children("edges"):
        source, target = (
            edge.child(end).required("id") if end in edge.fields else edge.required(f"{end}ID")
            for end in ("from", "to")
        )
        if absent := [end for end in (source, target) if end not in nodes]:
            missing[absent[0]] += 1
        else:
            links.append((source, target))
    if missing:
        document.note(
            f"skipped {counted(missing.total(), 'edge')} at nodes that the file lacks: "
            f"{some(missing)}."
        )
    return links


def _speakers(
    top: Item, nodes: dict[str, _Node], links: list[tuple[str, str]]
) -> dict[str, dict[str, str | None]]:
    """Return the `speaker` and the `source` of each claim.

    They come from the locutions (L nodes) that lead to the claim through a YA node.
    """
    people = {}
    for person in top.children("participants"):
        names = (person.text("firstname"), person.text("surname"))
        name = " ".join(name for name in names if name not in (None, "None"))
        people[person.text("participantID") or person.text("id")] = name
    records = {record.text("nodeID"): record for record in top.children("locutions")}
    before = defaultdict(list)
    for source, target in links:
        before[target].append(source)

    found = {}
    for claim in (name for name, node in nodes.items() if node.kind == _CLAIM):
        acts = (act for act in before[claim] if nodes[act].kind == "YA")
        spoken = [name for act in acts for name in before[act] if nodes[name].kind == _LOCUTION]
        speakers, cited = [], None
        for name in spoken:
            prefix, record = _SPOKEN_BY.match(nodes[name].text or ""), records.get(name)
            who = record.text("personID") if record else nodes[name].item.text("participantID")
            speakers.append(prefix[1] if prefix else people.get(who))
            cited = cited or (record.text("source") if record else None)
        named = "; ".join(dict.fromkeys(filter(None, speakers)))
        found[claim] = {"speaker": named or None, "source": cited}
    return {claim: {k: v for k, v in facts.items() if v} for claim, facts in found.items()}


FORMAT = Format("AIF JSON from AIFdb, xAIF, and OVA2", recognises, read)
