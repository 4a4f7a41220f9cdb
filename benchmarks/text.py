"""How often `link` is right, and its time against the bare models.

    python -m benchmarks.text
    python -m benchmarks --only link

It needs the extra `text`, and the folder `text` of KG_RZ_CORPUS. `text_probes.tsv` has 300 pairs
that a language model wrote and labelled without seeing the method.
"""

import os
import random
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from unittest import mock

import pandas as pd

from benchmarks.measuring import Line, timed
from kg_rz.common.constants import NEIGHBOURS
from kg_rz.graph.signs import CONTRADICTION
from kg_rz.text_relations import finding, verdicts
from kg_rz.text_relations.models import Floats, Model, Pair
from kg_rz.text_relations.scoring import Scorer, here

POOLS = ("locomo-26", "graphrag", "dbpedia")
#: The most pairs that are judged of a pool, and of each half of SICK.
_SAMPLE = 1400


def _table(name: str) -> pd.DataFrame:
    path = Path(os.environ["KG_RZ_CORPUS"], "text", name)
    return pd.read_csv(path, sep="," if path.suffix == ".csv" else "\t", dtype=str)


def _pool(name: str) -> list[str]:
    return sorted(set(_table(f"pool-{name}.csv")["text"]))


def _pairs(table: pd.DataFrame) -> list[Pair]:
    return list(zip(table["sentence1"], table["sentence2"], strict=True))


def _flagged(scorer: Scorer, pairs: Sequence[Pair]) -> list[bool]:
    """Whether each pair is taken for a contradiction."""
    relations = verdicts.relations(scorer, pairs)
    found = {frozenset(one[:2]) for one in relations if one.sign == CONTRADICTION}
    return [frozenset(pair) in found for pair in pairs]


def _share(flags: Sequence[bool]) -> str:
    return f"{sum(flags)} of {len(flags):,}"


def pools(scorer: Scorer) -> Iterator[str]:
    for name in POOLS:
        pairs = finding.candidates(scorer, _pool(name), NEIGHBOURS)
        sample = random.Random(0).sample(pairs, min(_SAMPLE, len(pairs)))
        yield f"{name}, false among {len(pairs):,} candidates: {_share(_flagged(scorer, sample))}"
        planted = _pairs(_table(f"planted-{name}.tsv"))
        texts = sorted({*_pool(name), *(text for pair in planted for text in pair)})
        near = set(map(frozenset, finding.candidates(scorer, texts, NEIGHBOURS)))
        judged = zip(planted, _flagged(scorer, planted), strict=True)
        found, half = [so and frozenset(pair) in near for pair, so in judged], len(planted) // 2
        yield f"{name}, planted: tuning {_share(found[:half])}, kept back {_share(found[half:])}"


def probes(scorer: Scorer) -> Iterator[str]:
    own = pd.read_csv(Path(__file__).with_name("text_probes.tsv"), sep="\t")
    for name, table, by in (("tuning", _table("probes.tsv"), "label"), ("kept back", own, "kind")):
        for kind, rows in table.groupby(by):
            yield f"probes, {name}, {kind}: {_share(_flagged(scorer, _pairs(rows)))}"


def sick(scorer: Scorer) -> Iterator[str]:
    table = _table("sick-test.tsv")
    for name, half in (("tuning", table[:2400]), ("kept back", table[2400:])):
        rows = half.sample(_SAMPLE, random_state=0)
        flags = pd.Series(_flagged(scorer, _pairs(rows)), rows.index).groupby(rows["label"])
        rates, counts = flags.mean(), flags.sum()
        yield (
            f"SICK, {name}: recall {rates['contradiction']:.3f}, precision "
            f"{rates['contradiction'] / rates.sum():.3f} with equal classes and "
            f"{counts['contradiction'] / counts.sum():.3f} as they come"
        )


def speed(_rounds: int) -> Iterator[Line]:
    """One round on the memories, with nothing cached. Both sides have their models loaded."""
    texts, pairs = _pool(POOLS[0]), list[Pair]()

    def recorded(judge: Model, batches: Sequence[Sequence[Pair]]) -> Iterator[tuple[int, Floats]]:
        pairs.extend(pair for batch in batches for pair in batch)
        return here(judge, batches)

    def bare() -> None:
        scorer.embedder.load().encode(texts)
        scorer.judge.load().predict(sorted(pairs, key=lambda p: len(p[0] + p[1])), batch_size=32)

    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, KG_RZ_CACHE=folder):
        scorer = Scorer(Model("judge"), Model("embedder"), recorded)
        scorer.require_models()
        ours = timed(lambda: finding.find(scorer, texts, NEIGHBOURS))
    yield Line("link", "the bare models", ours, timed(bare), 1.2)


if __name__ == "__main__":
    with finding.scoring() as usual:
        for part in (probes, pools, sick):
            for line in part(usual):
                print(line, flush=True)
