"""Reads each resource as a belief, and the triples between resources as edges, signed by CiTO."""

from collections import defaultdict
from functools import cache
from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import CONTRADICTION, NEUTRAL, SUPPORT, Vocabulary
from kg_rz.graph.statements import OWL, RDF, RDFS, short

from ...builders.property_graph import PropertyGraph
from ...documents.document import Document
from .dataset import Dataset

_CITO = "http://purl.org/spar/cito/"
#: The predicates, by their sign and by whether the edge runs from the object to the subject.
_WORDS = {
    (SUPPORT, False): "supports confirms agreesWith givesSupportTo isCitedAsEvidenceBy",
    (
        SUPPORT,
        True,
    ): "isSupportedBy isConfirmedBy isAgreedWithBy obtainsSupportFrom citesAsEvidence supportedBy",
    (
        CONTRADICTION,
        False,
    ): "disagreesWith disputes refutes critiques corrects retracts derides ridicules",
    (CONTRADICTION, True): "isDisagreedWithBy isDisputedBy isRefutedBy isCritiquedBy isCorrectedBy "
    "isRetractedBy isDeridedBy isRidiculedBy opposedBy",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
#: A relation may be a node of its own, with these parts.
_RELATION = ("source", "target", "relationType")


class Meanings:
    """The signs of predicates, also through sub-properties and inverses in any of the files."""

    def __init__(self, document: Document, dataset: Dataset) -> None:
        self._vocabulary = Vocabulary(document.options.map)
        self._parents = document.shared("properties")
        for narrow, _, broad, _, _ in dataset.having(f"{RDFS}subPropertyOf"):
            self._parents.setdefault(narrow, {})[broad] = False
        for one, _, other, _, _ in dataset.having(f"{OWL}inverseOf"):
            self._parents.setdefault(one, {})[other] = self._parents.setdefault(other, {})[one] = (
                True
            )
        self.of = cache(self._of)
        by_cito = any((self._of(p, cito_only=True) or [NEUTRAL])[0] for p in dataset.predicates)
        #: Whether the file has supports or contradictions: CiTO's, or relations as nodes.
        self.are_used = by_cito or set(_RELATION) <= set(map(short, dataset.predicates))

    def _of(self, predicate: str, cito_only: bool = False) -> tuple[int, bool] | None:
        """Return a predicate's sign and whether its edge is reversed, or None if unknown.

        An unknown predicate takes the meaning of its nearest known super-property or inverse.
        """
        reached, is_cito = {predicate: False}, False
        for name in (waiting := [predicate]):
            word, is_cito = short(name), is_cito or name.startswith(_CITO)
            mapped = next(
                (s for s in map(self._vocabulary.override, (name, word)) if s is not None), None
            )
            meaning = _MEANINGS.get(word) if mapped is None else (mapped, False)
            if meaning is None and (usual := self._vocabulary.sign(word)) is not None:
                meaning = usual, False
            if meaning and (name.startswith(_CITO) or not cito_only):
                return meaning[0], meaning[1] != reached[name]
            for parent, is_inverse in self._parents.get(name, {}).items():
                if parent not in reached:
                    reached[parent] = reached[name] != is_inverse
                    waiting.append(parent)
        return (NEUTRAL, False) if is_cito else None


def read(document: Document, dataset: Dataset, meanings: Meanings) -> BeliefGraph:
    properties: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    parts: dict[str, dict[str, str]] = defaultdict(dict)
    for subject, predicate, value, _, _ in dataset.ending(*_RELATION):
        parts[subject][short(predicate)] = value
    relations = {node: given for node, given in parts.items() if len(given) == len(_RELATION)}
    links: list[tuple[str, str, str, dict[str, Any]]] = []
    for subject, predicate, value, kind, _ in dataset.graphs:
        if predicate == f"{RDF}type":
            properties[subject]["kind"].append(short(value))
        elif kind or subject in relations:
            properties[subject][short(predicate)].append(value)
        else:
            links.append((subject, predicate, value, {}))
    for node, given in relations.items():
        fields = {
            k: v for k, v in _single(properties.pop(node)).items() if k not in (*_RELATION, "kind")
        }
        links.append((given["source"], given["relationType"], given["target"], fields))

    graph, names = PropertyGraph(document), dataset.names()
    for name in dict.fromkeys([*properties, *(end for link in links for end in link[:3:2])]):
        text = names.get(name) or short(name)
        fields = {
            key: value for key, value in _single(properties.get(name, {})).items() if value != text
        }
        graph.node(name, fields | {"text": text})
    for subject, predicate, value, fields in links:
        sign, is_reversed = meanings.of(predicate) or (None, False)
        ends = (value, subject) if is_reversed else (subject, value)
        graph.edge(*ends, fields | {"relation": short(predicate), "sign": sign})
    return graph.build(local=False)


def _single(values: dict[str, list[str]]) -> dict[str, Any]:
    return {key: found[0] if len(found) == 1 else found for key, found in values.items()}
