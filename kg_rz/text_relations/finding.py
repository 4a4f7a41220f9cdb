"""Finds the relations among many sentences: it picks candidate pairs, and has them judged."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from kg_rz.text_relations import cluster, neighbours, slots, verdicts
from kg_rz.text_relations.models import Model, Pair
from kg_rz.text_relations.scoring import Scorer


@contextmanager
def scoring(judge: Any = None, embedder: Any = None, scheduler: Any = None) -> Iterator[Scorer]:
    """Fetch the models, and connect to the cluster if there is a `scheduler`."""
    models = Model("judge", judge), Model("embedder", embedder)
    with cluster.spreading(scheduler) as spread:
        yield Scorer(*models, spread)


def candidates(
    scorer: Scorer, texts: Sequence[str], count: int, of: Collection[str] | None = None
) -> list[Pair]:
    """Pair each of these distinct texts, or only those `of`, with the `count` most like it.

    Texts that fill the same slot are paired too.
    """
    chosen = [at for at, text in enumerate(texts) if of is None or text in of]
    if len(texts) < 2 or not chosen:
        return []
    pairs = neighbours.candidates(scorer.vectors(texts), count, chosen) | slots.candidates(texts)
    found = ((texts[a], texts[b]) for a, b in sorted(pairs))
    return [pair for pair in found if of is None or pair[0] in of or pair[1] in of]


def find(
    scorer: Scorer,
    texts: Sequence[str],
    count: int,
    of: Collection[str] | None = None,
    is_settled: Callable[[Pair], bool] = lambda _pair: False,
) -> list[verdicts.Relation]:
    """The relations among the candidates, but for the pairs that are settled already."""
    pairs = candidates(scorer, texts, count, of)
    return verdicts.relations(scorer, [pair for pair in pairs if not is_settled(pair)])
