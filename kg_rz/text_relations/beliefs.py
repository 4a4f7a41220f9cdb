"""Gives the texts of a graph's beliefs to be judged, and turns the relations into its edges."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import Any

import pandas as pd

from kg_rz.graph.patch import JUDGED, Pair
from kg_rz.graph.signs import CONTRADICTION
from kg_rz.text_relations.cache import key_of
from kg_rz.text_relations.verdicts import Relation

#: Of the beliefs that have the very same text, this many get its edges.
_MOST_COPIES = 30


def digest(one: str, other: str) -> str:
    """A hash of two texts, in either order."""
    return key_of(*sorted([one, other])).hex()[:20]


class Sentences:
    """The beliefs that have something to judge: a text, or else an id of several words.

    A pair is *settled* if an edge joins it, or if its `digest` is among those `declined`.
    """

    def __init__(
        self,
        beliefs: pd.DataFrame,
        joined: Iterable[Pair] = (),
        declined: Collection[str] = (),
    ) -> None:
        self.text_of: dict[str, str] = {}
        self._ids: dict[str, list[str]] = defaultdict(list)
        for name, text in sorted(zip(beliefs["id"], beliefs["text"], strict=True)):
            words = (text if isinstance(text, str) else name).split()
            if len(words) > 1 or (words and not words[0].isascii()):
                self.text_of[name] = " ".join(words)
                self._ids[self.text_of[name]].append(name)
        self.texts = sorted(self._ids)
        self.without_text = len(beliefs) - len(self.text_of)
        self._joined, self._declined = set(joined), declined

    def is_settled(self, texts: Pair) -> bool:
        return not any(self._open(*texts))

    def edges(self, relations: Iterable[Relation], model: str) -> Iterator[dict[str, Any]]:
        """The rows of the edges for these relations. A contradiction has one in each direction."""
        for found in relations:
            is_conflict = found.sign == CONTRADICTION
            own = {
                "sign": found.sign,
                "weight": 1.0,
                "type": "contradiction" if is_conflict else "support",
                "model": model,
                "score": found.score,
                "reason": found.reason,
                JUDGED: digest(found.source, found.target),
            }
            for pair in self._open(found.source, found.target):
                for source, target in (pair, pair[::-1]) if is_conflict else (pair,):
                    yield {"source": source, "target": target} | own

    def _open(self, one: str, other: str) -> Iterator[Pair]:
        if not (self._declined and digest(one, other) in self._declined):
            for a, b in product(*(self._ids.get(text, [])[:_MOST_COPIES] for text in (one, other))):
                if (a, b) not in self._joined and (b, a) not in self._joined:
                    yield a, b
