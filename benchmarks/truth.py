"""How often `values` gives the true value: on cleaned sets of claims, and on raw ones.

    python -m benchmarks.truth [CORPUS]

The corpus, by default KG_RZ_CORPUS, holds `truth/NAME.claims.csv.gz` with `NAME.gold.csv.gz`, and
the raw files in `raw/`.
"""

import logging
import os
import statistics
import sys
from pathlib import Path

import pandas as pd

import kg_rz
from benchmarks import raw
from benchmarks.raw import ITEM


def gold_of(file: Path) -> pd.DataFrame:
    return pd.read_csv(file, dtype=str, keep_default_na=False)


def accuracy(result: kg_rz.Result, gold: pd.DataFrame) -> float:
    """The share of the gold items for which `values` gives the gold text, or the same number."""
    found = result.values().merge(gold, on=ITEM, suffixes=("", "_gold"))
    ours, theirs = found["object"], found["object_gold"]
    is_equal = pd.to_numeric(ours, errors="coerce") == pd.to_numeric(theirs, errors="coerce")
    return float(((ours == theirs) | is_equal).sum() / len(gold))


def top_accuracy(graph: kg_rz.BeliefGraph, result: kg_rz.Result, gold: pd.DataFrame) -> float:
    """The share of the gold items whose most confident text is right. A tie of k earns 1/k."""
    values = result.beliefs[["id", "confidence"]].merge(graph.beliefs[["id", *ITEM, "object"]])
    best = values.groupby(ITEM)["confidence"].transform("max")
    top = values[values["confidence"] >= best - 1e-9].merge(gold, on=ITEM, suffixes=("", "_gold"))
    right = (top["object"] == top["object_gold"]).groupby([top[key] for key in ITEM]).mean()
    return float(right.sum() / len(gold))


def main() -> None:
    logging.getLogger("kg_rz").setLevel(logging.ERROR)
    corpus = Path(sys.argv[1] if sys.argv[1:] else os.environ["KG_RZ_CORPUS"])
    rows = {}
    for claims in sorted(corpus.glob("truth/*.claims.csv.gz")):
        graph, name = kg_rz.read(claims, single_valued="*"), claims.name.partition(".")[0]
        gold = gold_of(claims.with_name(f"{name}.gold.csv.gz"))
        vote = top_accuracy(graph, kg_rz.analyze(graph, exact=True), gold)
        results = (kg_rz.analyze(graph, calibrate=learn) for learn in (False, True))
        rows[name] = [vote, *(accuracy(result, gold) for result in results)]
    rows["mean"] = list(map(statistics.mean, zip(*rows.values(), strict=True)))
    for name, (vote, plain, calibrated) in rows.items():
        print(f"{name:<18}vote {vote:.4f}  values {plain:.4f}  calibrated {calibrated:.4f}")
    raw.report(corpus / "raw")


if __name__ == "__main__":
    main()
