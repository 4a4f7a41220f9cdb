"""The graphs that are measured, as files."""

import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Ints = NDArray[np.int64]
#: The size of Epinions.
BELIEFS, EDGES = 131_828, 841_372


def epinions(folder: Path) -> Path:
    """The real one if KG_RZ_CORPUS has it, and else one like it."""
    if corpus := os.environ.get("KG_RZ_CORPUS"):
        return Path(corpus, "signed", "soc-sign-epinions.txt.gz")
    return generate(folder / "generated.csv", BELIEFS, EDGES)


def generate(path: Path, beliefs: int, edges: int) -> Path:
    """A signed edge list with a few hubs and a long tail, and 15% contradictions."""
    random = np.random.default_rng(0)
    source, target = (beliefs * random.random((2, 2 * edges)) ** 3).astype(np.int64)
    pairs = np.sort(pd.unique(source * beliefs + target)[:edges])
    return save(path, *np.divmod(pairs, beliefs), np.where(random.random(len(pairs)) < 0.15, -1, 1))


def repeated(file: Path, path: Path, times: int) -> Path:
    """Copies of a graph, made one by sending every tenth edge into the next copy."""
    import kg_rz

    edges = kg_rz.read(file).edges
    ends, ids = pd.factorize(pd.concat([edges["source"], edges["target"]]))
    copy = np.repeat(np.arange(times), len(edges))
    source, target = (np.tile(end, times) for end in np.split(ends, 2))
    onward = (copy + (np.arange(len(copy)) % 10 == 0)) % times
    signs = np.tile(edges["sign"].to_numpy(np.int64), times)
    return save(path, source + copy * len(ids), target + onward * len(ids), signs)


def save(path: Path, source: Ints, target: Ints, sign: Ints | int) -> Path:
    pd.DataFrame({"source": source, "target": target, "sign": sign}).to_csv(path, index=False)
    return path


def _clique(edges: int) -> tuple[Ints, Ints, int]:
    source, target = np.nonzero(~np.eye(round(edges**0.5), dtype=bool))
    return source, target, -1


#: For a number of edges, their sources, their targets and their sign.
SHAPES: dict[str, Callable[[int], tuple[Ints, Ints, int]]] = {
    "chain": lambda edges: (np.arange(edges), np.arange(edges) + 1, 1),
    "hub": lambda edges: (np.zeros(edges, np.int64), np.arange(edges) + 1, 1),
    "two-belief zones": lambda edges: (2 * np.arange(edges), 2 * np.arange(edges) + 1, 1),
    "negative clique": _clique,
}
