"""How often the most confident value is the true one, without and with calibration.

    python -m benchmarks.truth FOLDER

The folder, by default `truth` in KG_RZ_CORPUS, holds NAME.claims.csv.gz and NAME.gold.csv.gz.
"""

import os
import statistics
import sys
from pathlib import Path

import pandas as pd

import kg_rz

ITEM = ["subject", "predicate"]


def accuracy(graph: kg_rz.BeliefGraph, result: kg_rz.Result, gold_file: Path) -> float:
    """The share of the gold items whose top value is right. A tie of k values earns 1/k."""
    gold = pd.read_csv(gold_file, dtype=str, keep_default_na=False)
    values = result.beliefs[["id", "confidence"]].merge(graph.beliefs[["id", *ITEM, "object"]])
    best = values.groupby(ITEM)["confidence"].transform("max")
    top = values[values["confidence"] >= best - 1e-9].merge(gold, on=ITEM, suffixes=("", "_gold"))
    right = (top["object"] == top["object_gold"]).groupby([top[key] for key in ITEM]).mean()
    return float(right.sum() / len(gold))


def main() -> None:
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(os.environ["KG_RZ_CORPUS"], "truth")
    found = []
    for claims in sorted(folder.glob("*.claims.csv.gz")):
        graph, name = kg_rz.read(claims, single_valued="*"), claims.name.partition(".")[0]
        results = (kg_rz.analyze(graph, calibrate=learn) for learn in (False, True))
        found.append([accuracy(graph, r, folder / f"{name}.gold.csv.gz") for r in results])
        print(f"{name:<12}plain {found[-1][0]:.4f}  calibrated {found[-1][1]:.4f}")
    plain, calibrated = map(statistics.mean, zip(*found, strict=True))
    print(f"{'mean':<12}plain {plain:.4f}  calibrated {calibrated:.4f}")


if __name__ == "__main__":
    main()
