"""Reads the edges of a graph as statements about their two ends."""

import re

from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT

from ..documents.document import Document
from .statement_graph import THIS_FILE, Statements

_SIGN_WORDS = {SUPPORT: "supports", CONTRADICTION: "contradicts", NEUTRAL: "relates to"}
_SOURCE_NAMES = re.compile(
    r"(?i)(file_)?(data|database|primary_knowledge|knowledge)?_?source|provenance"
)


def from_edges(document: Document, graph: BeliefGraph) -> BeliefGraph:
    """Read each edge of a graph as a statement about its two ends."""
    (beliefs, edges), found = graph.tables(), Statements(document)
    labels = {name: text for name, text in zip(beliefs["id"], beliefs["text"], strict=True) if text}
    # Local ids like 0, 1, 2 recur in other files for other things, so labels name the ends instead.
    by_label = graph.origin and graph.origin.local_ids
    ends = _distinct_labels(document, beliefs["id"].tolist(), labels) if by_label else {}
    if not by_label:
        document.shared("names").update(labels)
        found.names = document.shared("names")
    for values in zip(*(column.tolist() for column in edges.values()), strict=True):
        more = dict(zip(edges, values, strict=True))
        subject, value = (ends.get(name := more.pop(end), name) for end in ("source", "target"))
        sign, label = more.pop("sign"), more.pop("type")
        sources = [
            cells.text(more.pop(key))
            for key in list(more)
            if _SOURCE_NAMES.fullmatch(key) and not isinstance(more[key], list | dict)
        ]
        named = [source.strip() for text in sources if text for source in text.split("|")]
        more |= {
            "polarity": sign or None,
            "weight": None if more["weight"] == 1 else more["weight"],
        }
        # A label like `activate|inhibit` gives an edge of each sign, and so two statements.
        predicate = _SIGN_WORDS[sign] if label is None or (sign and "|" in label) else label
        found.add((subject, predicate, value, None, False), named or [THIS_FILE], more)
    if not found.sources and len(beliefs["id"]):
        document.note("has nodes and no edges, so it makes no statements. Its labels name things.")
    return found.build()


def _distinct_labels(document: Document, ids: list[str], labels: dict[str, str]) -> dict[str, str]:
    if len(set(labels.values())) == len(ids):
        return labels
    return {name: f"{labels.get(name, '')} ({document.path.name}:{name})".strip() for name in ids}
