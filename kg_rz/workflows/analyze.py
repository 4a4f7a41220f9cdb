"""`analyze`: read files or graphs, and compute their results in memory, with no database."""

from collections.abc import Mapping
from typing import Any

from kg_rz.analysis.compute import Earlier, compute
from kg_rz.analysis.result import Result, workings_of
from kg_rz.common import progress
from kg_rz.common.garbage import uncollected
from kg_rz.common.settings import Settings
from kg_rz.graph.confirmations import resolve
from kg_rz.graph.merge import merge
from kg_rz.workflows import checked, files, ratings


def analyze(
    graph: files.Input | list[files.Input],
    settings: Settings | None = None,
    *,
    previous: Result | None = None,
    credibilities: Mapping[str, Any] | files.File | None = None,
    confirmed: Any = None,
    **options: Any,
) -> Result:
    """Compute confidence, status and zones in memory, with no database.

    Args:
        graph: A `BeliefGraph` or anything else that `read` takes, or a list of these to merge.
        settings: The parameters of the run. By default those of `previous`, or else `Settings()`.
        previous: An earlier result to continue from, as a stored graph does from its last run.
            Zones then keep their ids, and are not displaced by marginally better ones.
        credibilities: The credibility of sources, from 0 to 1: a mapping from their names, or the
            path of a table with the columns `source` and `credibility`.
        confirmed: Values that you have checked, as for `KnowledgeBase.confirm`: a file, a DataFrame
            or a list, of `subject`, `predicate` and `object`.
        **options: Any field of `Settings`, such as `theta="q0.75"`, which overrides `settings`; and
            any option of `read`, such as `single_valued="built"`.

    Returns:
        The `Result`. Its warnings also go to the logger `kg_rz`.

    Raises:
        InputError: A file or a graph cannot be read, or a confirmed value does not fit it.
        SettingsError: An option is unknown, or has an impossible value.
        NotFoundError: A source in the mapping `credibilities` is not in the graph, or none of those
            in the table is.
        ConvergenceError: Confidence does not settle with these settings.

    Example:
        >>> trust = {"parish register": 0.9}
        >>> village = kg_rz.read("examples/village.csv", single_valued="built")
        >>> result = kg_rz.analyze(village, credibilities=trust)
        >>> sorted(result.beliefs.query("accepted")["text"])
        ['the bridge built 1864', 'the mill built 1821', 'the school built 1902']
    """
    reading, changes = files.split_options(options)
    settings = (settings or (previous.settings if previous else Settings())).replace(**changes)
    earlier = Earlier.of(workings_of(previous), settings) if previous else None
    sources = graph if isinstance(graph, list | tuple) else [graph]
    checks = [] if confirmed is None else checked.read(confirmed)
    found = files.gather(sources, **reading)
    with progress.step("Comparing values"), uncollected():
        merged = merge(found.graphs, found.rules)
    rated = ratings.checked(credibilities, merged.assertions["source"].unique().tolist())
    stated = {source: value for source, value in rated.items() if value is not None}
    whole = merged.graph
    if checks:
        note = progress.log.warning
        whole = resolve(whole.beliefs, merged.assertions, found.rules, checks, note).applied(whole)
    result = Result(compute(whole, settings, earlier, merged.assertions, stated))
    result.comparisons = merged.comparisons
    result.files, result.skipped = [graph.summary() for graph in found.graphs], found.skipped
    for warning in result.warnings:
        progress.log.warning(warning)
    return result
