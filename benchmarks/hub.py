"""Whether zones cost time in proportion to the statements, when one entity is in all of them.

python -m benchmarks.hub
"""

import logging
from functools import partial

import pandas as pd

import kg_rz
from benchmarks.measuring import timed


def hub(size: int) -> kg_rz.BeliefGraph:
    claims = {"subject": [f"e{n}" for n in range(size)], "predicate": "in", "object": "hub"}
    return kg_rz.read(pd.DataFrame(claims))


def main() -> None:
    logging.getLogger("kg_rz").setLevel(logging.ERROR)
    graphs = [hub(size) for size in (1000, 250_000, 1_000_000)]

    def zones(graph: kg_rz.BeliefGraph, extractor: str) -> None:
        if kg_rz.analyze(graph, extractor=extractor).zones["size"].sum() != len(graph.beliefs):
            raise SystemExit("The zones do not cover the statements.")

    for extractor in ("grow", "cohesive"):
        _, small, large = (timed(partial(zones, graph, extractor)) for graph in graphs)
        print(
            f"{extractor}: {large:.1f} s for a million, {large / small:.1f} times that of a quarter"
        )


if __name__ == "__main__":
    main()
