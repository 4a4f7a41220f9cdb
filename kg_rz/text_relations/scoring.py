"""Runs the models in batches, on only what is not in the cache, and shows the progress."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from kg_rz.common import progress
from kg_rz.common.wording import counted
from kg_rz.text_relations.cache import Cache, key_of
from kg_rz.text_relations.models import Floats, Model, Pair

#: Judges batches of pairs. It yields each batch's number with its scores, in any order.
Spread = Callable[[Model, Sequence[Sequence[Pair]]], Iterator[tuple[int, Floats]]]

_TEXTS_IN_A_BATCH, _PAIRS_IN_A_BATCH = 512, 32


def here(judge: Model, batches: Sequence[Sequence[Pair]]) -> Iterator[tuple[int, Floats]]:
    """Judge the batches in this process."""
    yield from enumerate(map(judge.judge, batches))


class Scorer:
    """The two models behind one cache. `judged` counts the pairs that the judge had to read."""

    def __init__(self, judge: Model, embedder: Model, spread: Spread = here) -> None:
        self.judge, self.embedder, self._spread = judge, embedder, spread
        self._cache = Cache()
        self.judged = 0

    def require_models(self) -> None:
        """Raise now if a model cannot be loaded."""
        self.embedder.load()
        self.judge.load()

    def vectors(self, texts: Sequence[str]) -> Floats:
        keys = [key_of(self.embedder.version, text) for text in texts]
        known = self._cache.get(keys)
        if new := [at for at, key in enumerate(keys) if key not in known]:
            self.embedder.load()
            with progress.step(f"Embedding {counted(len(new), 'sentence')}", len(new)) as done:
                for start in range(0, len(new), _TEXTS_IN_A_BATCH):
                    batch = new[start : start + _TEXTS_IN_A_BATCH]
                    found = self.embedder.embed([texts[at] for at in batch])
                    self._keep(known, [keys[at] for at in batch], found)
                    done(len(batch))
        return np.array([known[key] for key in keys])

    def scores(self, pairs: Sequence[Pair], doing: str = "Judging") -> Floats:
        """A row for each premise and hypothesis: the probability of entailment and of conflict."""
        keys = {pair: key_of(self.judge.version, *pair) for pair in pairs}
        known = self._cache.get(list(keys.values()))
        # Pairs of like length go together, since a batch is padded to its longest.
        new = sorted((pair for pair, key in keys.items() if key not in known), key=_length)
        batches = [new[at : at + _PAIRS_IN_A_BATCH] for at in range(0, len(new), _PAIRS_IN_A_BATCH)]
        if new:
            if self._spread is here:
                self.judge.load()
            # Progress counts characters, which the time follows better than it does pairs.
            label = f"{doing} {counted(len(new), 'pair')}"
            with progress.step(label, sum(map(_length, new))) as done:
                for number, found in self._spread(self.judge, batches):
                    self._keep(known, [keys[pair] for pair in batches[number]], found)
                    self.judged += len(found)
                    done(sum(map(_length, batches[number])))
        return np.array([known[keys[pair]] for pair in pairs], np.float32).reshape(-1, 2)

    def _keep(self, known: dict[bytes, Floats], keys: list[bytes], found: Floats) -> None:
        self._cache.put(keys, found)
        known.update(zip(keys, found, strict=True))


def _length(pair: Pair) -> int:
    return min(1200, len(pair[0]) + len(pair[1]))
