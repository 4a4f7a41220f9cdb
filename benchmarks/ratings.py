"""How well confidence predicts hidden ratings under each semantics, and what each costs.

    python -m benchmarks.ratings [CORPUS]

A random fifth of a network's ratings is hidden. The sign of each is predicted from the score that
its target gets from the other four fifths, and the figure is the area under the ROC curve (AUC).
"""

import logging
import os
import statistics
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import rankdata

import kg_rz
from benchmarks.measuring import timed
from kg_rz.common.constants import SEMANTICS
from kg_rz.core.arrays import Floats, Mask

NETWORKS = {"Bitcoin OTC": "bitcoin_otc.csv", "Epinions": "soc-sign-epinions.txt.gz"}
_SPLITS, _ROUNDS = 3, 3


def auc(score: Floats, is_positive: Mask) -> float:
    """The chance that a positive case has a higher score than a negative one. A tie counts half."""
    positives, negatives = int(is_positive.sum()), int((~is_positive).sum())
    ranks = rankdata(score.round(9))[is_positive].sum()
    return float((ranks - positives * (positives + 1) / 2) / (positives * negatives))


def counting(edges: pd.DataFrame, ids: "pd.Index[str]") -> Floats:
    """The mean of a Beta distribution, with each rating's weight as so many witnesses."""
    target, weight = ids.get_indexer(pd.Index(edges["target"])), edges["weight"].to_numpy()
    good, total = (np.bincount(target, w, len(ids)) for w in (weight * (edges["sign"] > 0), weight))
    return np.asarray((good + 1) / (total + 2))


def fairness_and_goodness(edges: pd.DataFrame, ids: "pd.Index[str]") -> Floats:
    """The goodness of Kumar, Spezzano, Subrahmanian and Faloutsos (ICDM 2016)."""
    source, target = (ids.get_indexer(pd.Index(edges[end])) for end in ("source", "target"))
    rating = (edges["sign"] * edges["weight"] / edges["weight"].max()).to_numpy()
    given, got = (np.maximum(1, np.bincount(end, minlength=len(ids))) for end in (source, target))
    fairness = np.ones(len(ids))
    for _round in range(30):
        goodness = np.bincount(target, fairness[source] * rating, len(ids)) / got
        error = np.abs(rating - goodness[target]) / 2
        fairness = 1 - np.bincount(source, error, len(ids)) / given
    return np.asarray(goodness)


def scores(graph: kg_rz.BeliefGraph, seed: int) -> Iterator[tuple[str, float]]:
    """The AUC of each method, on one split."""
    edges, ids = graph.edges, pd.Index(graph.beliefs["id"])
    is_hidden = np.random.default_rng(seed).random(len(edges)) < 0.2
    known, hidden = edges[~is_hidden], edges[is_hidden]
    target, is_positive = ids.get_indexer(pd.Index(hidden["target"])), hidden["sign"].to_numpy() > 0
    rest = kg_rz.BeliefGraph(graph.beliefs, known)
    for name in SEMANTICS:
        found = kg_rz.analyze(rest, semantics=name).beliefs.set_index("id")["confidence"]
        yield name, auc(found.reindex(ids).to_numpy()[target], is_positive)
    yield "counting", auc(counting(known, ids)[target], is_positive)
    yield "Fairness and Goodness", auc(fairness_and_goodness(known, ids)[target], is_positive)


def costs(graph: kg_rz.BeliefGraph) -> dict[str, float]:
    """The time of `analyze` in memory under each semantics, against that under `paper`."""
    rounds = [
        {name: timed(partial(kg_rz.analyze, graph, semantics=name)) for name in SEMANTICS}
        for _round in range(_ROUNDS)
    ]
    return {n: statistics.median(one[n] / one["paper"] for one in rounds) for n in SEMANTICS}


def main() -> None:
    logging.getLogger("kg_rz").setLevel(logging.ERROR)
    corpus = Path(sys.argv[1] if sys.argv[1:] else os.environ["KG_RZ_CORPUS"])
    table: dict[str, pd.Series[float]] = {}
    for name, file in NETWORKS.items():
        graph = kg_rz.read(corpus / "signed" / file)
        splits = pd.DataFrame([dict(scores(graph, seed)) for seed in range(_SPLITS)])
        table |= {name: splits.mean(), f"{name}, lowest": splits.min()}
        table[f"{name}, time"] = pd.Series(costs(graph))
    print(pd.DataFrame(table).round(3).to_string())


if __name__ == "__main__":
    main()
