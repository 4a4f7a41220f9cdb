"""Labelled pairs of sentences with no ids. Equal sentences are one belief, in any file."""

import hashlib
import re
from collections.abc import Mapping
from typing import Any

from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import NEUTRAL

from ..documents.document import Document
from .argument_graph import ArgumentGraph

# Like `speaker1` and `source_arg_2`: a column that describes one of the two sentences.
_OF_ONE = re.compile(
    r"(.*?[^\W\d_])(?:[ _-]+(?:arg|argument|sentence))?[ _-]*([12])", re.IGNORECASE
)


def sentence_id(text: str) -> str:
    """Hash a sentence to an id of 52 bits, so that a million sentences hardly ever collide."""
    return "s" + hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:13]


class SentencePairs:
    """Builds a graph with an edge from the first sentence of each pair to the second."""

    def __init__(self, document: Document) -> None:
        self.graph = ArgumentGraph(document)

    def add(self, first: Any, second: Any, label: Any, more: Mapping[str, Any], place: str) -> None:
        try:
            label, *texts = map(cells.text, (label, first, second))
        except ValueError as error:
            raise self.graph.document.error(f"the value {error}", place) from None
        described: list[dict[str, Any]] = [{}, {}]
        of_pair = {}
        for key, value in more.items():
            one = _OF_ONE.fullmatch(key)
            if one and f"{key[:-1]}{3 - int(one[2])}" in more:
                described[int(one[2]) - 1][one[1].lower()] = value
            else:
                of_pair[key] = value
        ends = []
        for text, own in zip(texts, described, strict=True):
            if text is None:
                problem = "expected two sentences, and one is missing. Add it, or remove the pair."
                raise self.graph.document.error(problem, place)
            ends.append(sentence_id(text))
            self.graph.claim(ends[-1], text, own, place=place, local=False)
        # Where those who labelled a pair did not agree, NLI data sets write a dash.
        self.graph.relate(
            ends[0], ends[1], label, NEUTRAL if label == "-" else None, more=of_pair, place=place
        )

    def build(self) -> BeliefGraph:
        return self.graph.build()
