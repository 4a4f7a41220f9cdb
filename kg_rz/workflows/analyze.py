"""`analyze`: read files or graphs, and compute their results in memory, with no database."""

from collections.abc import Mapping
from typing import Any

from kg_rz.analysis.compute import Earlier, compute
from kg_rz.analysis.result import Result, workings_of
from kg_rz.common import progress
from kg_rz.common.settings import Settings
from kg_rz.graph.merge import merge
from kg_rz.workflows import files, ratings


def analyze(
    graph: files.Input | list[files.Input],
    settings: Settings | None = None,
    *,
    previous: Result | None = None,
    credibilities: Mapping[str, Any] | files.File | None = None,
    **options: Any,
) -> Result:
    """Compute confidence and zones in memory, for a graph, a file, or a list of them.

    `options` are single settings (`theta="q0.75"`) and the options of `read`. With the result
    of a `previous` analysis, its settings hold and its zones carry on as those of a stored graph.
    `credibilities` rates sources, as a mapping or as a table in a file.
    """
    reading, changes = files.split_options(options)
    settings = (settings or (previous.settings if previous else Settings())).replace(**changes)
    earlier = Earlier.of(workings_of(previous), settings) if previous else None
    sources = graph if isinstance(graph, list | tuple) else [graph]
    found = files.gather(sources, **reading)
    merged, assertions = merge(found.graphs, found.rules)
    rated = ratings.checked(credibilities, assertions["source"].unique().tolist())
    stated = {source: value for source, value in rated.items() if value is not None}
    result = Result(compute(merged, settings, earlier, assertions, stated))
    result.files, result.skipped = [graph.summary() for graph in found.graphs], found.skipped
    for warning in result.warnings:
        progress.log.warning(warning)
    return result
