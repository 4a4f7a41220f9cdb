"""Takes a BeliefGraph through the core, with no database."""

import os
import time
from typing import Any

import numpy as np
import pandas as pd

from kg_rz import files, progress
from kg_rz.core import zones
from kg_rz.core.lineage import Past
from kg_rz.core.network import Network, adjacency
from kg_rz.core.solve import solve
from kg_rz.graph import BeliefGraph
from kg_rz.merging import merge
from kg_rz.relations import CONTRADICTION, SUPPORT
from kg_rz.result import Result
from kg_rz.settings import Settings


def analyze(
    graph: files.Source | list[files.Source], settings: Settings | None = None, **options: Any
) -> Result:
    """Compute confidence and zones in memory, for a graph, a file, or a list of them.

    `options` are single settings (`theta="q0.75"`) and the options of `read`.
    """
    reading, changes = files.split_options(options)
    settings = (settings or Settings()).replace(**changes)
    sources = [graph] if isinstance(graph, BeliefGraph | str | os.PathLike) else graph
    graphs = files.gather(sources, **reading)
    result = compute(merge(graphs), settings)
    result.files = [graph.summary() for graph in graphs]
    for warning in result.warnings:
        progress.log.warning(warning)
    return result


def compute(
    graph: BeliefGraph, settings: Settings, members: pd.DataFrame | None = None, next_zone: int = 1
) -> Result:
    """Analyze a checked graph. `members` and `next_zone` are those of the run before, if any."""
    started = time.perf_counter()
    with progress.step("Computing confidence and zones"):
        # Numbering by id makes every later step independent of the order of the input.
        names = graph.beliefs["id"].tolist()
        beliefs = graph.beliefs.take(sorted(range(len(names)), key=names.__getitem__))
        beliefs = beliefs.reset_index(drop=True)
        ids = pd.Index(beliefs["id"])
        past = Past.none(len(ids)) if members is None else _past(members, ids, next_zone)
        solution = solve(_network(beliefs, graph.edges, ids), settings, past)
    return Result(beliefs, len(graph.edges), solution, settings, time.perf_counter() - started)


def _network(beliefs: pd.DataFrame, edges: pd.DataFrame, ids: "pd.Index[str]") -> Network:
    source, target = (ids.get_indexer(pd.Index(edges[end])) for end in ("source", "target"))
    sign, weight = edges["sign"].to_numpy(), edges["weight"].to_numpy(dtype=float)
    support, contradiction = (
        adjacency(len(ids), source[chosen], target[chosen], weight[chosen])
        for chosen in (sign == SUPPORT, sign == CONTRADICTION)
    )
    credibility, authority = (
        beliefs[n].to_numpy(dtype=float) for n in ("credibility", "authority")
    )
    return Network(support, contradiction, credibility, authority)


def _past(members: pd.DataFrame, ids: "pd.Index[str]", next_zone: int) -> Past:
    zone_ids, zone = np.unique(members["zone"].to_numpy(dtype=np.int64), return_inverse=True)
    belief = ids.get_indexer(pd.Index(members["id"]))
    side = members["side"].to_numpy(dtype=np.int64)
    return Past(zones.family((len(zone_ids), len(ids)), zone, belief, side), zone_ids, next_zone)
