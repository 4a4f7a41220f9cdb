"""Runs a study: each protocol on each graph and seed, and then the tables and the figures."""

import os
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from kg_rz.common import progress
from kg_rz.common.errors import ConvergenceError, InputError, SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import count
from kg_rz.common.settings import Settings
from kg_rz.evaluation import study as studies
from kg_rz.evaluation.figures import draw
from kg_rz.evaluation.generators import GENERATORS, Sample
from kg_rz.evaluation.methods import Method
from kg_rz.evaluation.protocols import PROTOCOLS, Row, Trial
from kg_rz.evaluation.study import BLOCKS, Graph, Protocol, Study
from kg_rz.evaluation.summary import summarize

_QUICK_SEEDS, _QUICK_SIZE = 2, 500
# How many zones `top: blocks` lists for a graph with no planted zones. It is the paper's k.
_USUAL_TOP = 3


@dataclass(frozen=True)
class Evaluation:
    """The results of a study, as `evaluate` returns them.

    Attributes:
        tables: A table for each protocol that was run, under "P1" to "P4". A row is one method on
            one generated graph. It has `graph`, `seed`, `method`, the parameters and settings that
            the study gives, the protocol's measures, and `seconds`.
        summary: The main measures over the seeds: `protocol`, `graph`, `method`, `alpha` and `eta`
            (for P1), `mass` (for P4), `measure`, `mean`, `ci95` (half the width of the 95%
            interval) and `seeds` (how many have the measure).
        files: The paths of the CSV and PNG files that were written. Empty without `out`.

    Example:
        >>> evaluation = kg_rz.evaluate(protocol="P1", seeds=1, quick=True)
        >>> evaluation.tables["P1"][["graph", "n", "method", "alpha", "converged"]].head(1)
          graph    n method  alpha  converged
        0    G1  500  paper    0.2       True
    """

    tables: dict[str, pd.DataFrame]
    summary: pd.DataFrame
    files: list[Path]


def evaluate(
    study: str | os.PathLike[str] = "evaluation",
    *,
    out: str | os.PathLike[str] | None = None,
    protocol: str | Iterable[str] = (),
    seeds: int | None = None,
    quick: bool = False,
) -> Evaluation:
    """Run the paper's experiments on generated graphs, with no database.

    A study names graphs, methods, and the protocols that measure them: P1 convergence, P2 the
    recovery of planted zones, P3 how zones move under noise in the weights, and P4 under shocks.

    Args:
        study: "evaluation" or "plan", for the paper's sections "Evaluation" and "Evaluation Plan",
            or the path of a YAML file.
        out: A folder in which to write a CSV file for each protocol, the summary and the figures.
            It is made if it is missing.
        protocol: The protocol to run, such as "P2", or several. By default all of the study.
        seeds: How many times each graph is generated. By default as the study says.
        quick: Whether to take only one small graph of each kind, and by default at most two seeds.

    Returns:
        The `Evaluation`.

    Raises:
        SettingsError: `protocol` or `seeds` is impossible.
        InputError: The study cannot be read or is invalid, or `out` cannot be written.
        ConvergenceError: Confidence does not settle in P2, P3 or P4. P1 records that instead.

    Example:
        >>> summary = kg_rz.evaluate(protocol="P1", seeds=1, quick=True).summary
        >>> summary[["method", "alpha", "eta", "measure", "mean"]].head(2)
          method  alpha  eta measure  mean
        0  paper    0.2  0.0   steps   1.0
        1  paper    0.2  0.5   steps   7.0
    """
    chosen = _narrowed(studies.read(study), protocol, seeds, quick)
    for graph in (graph for each in chosen.protocols.values() for graph in each.graphs):
        _generate(graph, 0)  # some parameters only turn out to be impossible together
    folder = None if out is None else _writable(Path(out))

    tables = {name: _run(name, each, chosen.seeds) for name, each in chosen.protocols.items()}
    summary = summarize(tables)
    if folder is None:
        return Evaluation(tables, summary, [])
    with progress.step("Drawing the figures"):
        paths = {
            folder / f"{name.lower()}.csv": t for name, t in (tables | {"summary": summary}).items()
        }
        try:
            for path, table in paths.items():
                table.to_csv(path, index=False, float_format="%.10g")
            return Evaluation(tables, summary, [*paths, *draw(tables, summary, folder)])
        except OSError as error:
            raise _unwritable(Path(error.filename or folder), error) from None


def _narrowed(study: Study, protocol: str | Iterable[str], seeds: int | None, quick: bool) -> Study:
    names = [name.upper() for name in ([protocol] if isinstance(protocol, str) else protocol)]
    for name in sorted(set(names) - study.protocols.keys()):
        raise SettingsError(
            f"{option('protocol')} must be one of {', '.join(study.protocols)}, not {name!r}."
        )
    protocols = {name: each for name, each in study.protocols.items() if name in names or not names}
    if quick:
        protocols = {
            name: replace(each, graphs=_small(each.graphs)) for name, each in protocols.items()
        }
    usual = min(study.seeds, _QUICK_SEEDS) if quick else study.seeds
    try:
        return Study(study.name, usual if seeds is None else count(1).parse(seeds), protocols)
    except ValueError:
        raise SettingsError(
            f"{option('seeds')} must be {count(1).description}, not {seeds!r}."
        ) from None


def _small(graphs: list[Graph]) -> list[Graph]:
    """Keep the first graph of each name, with `n` cut to `_QUICK_SIZE` or what its blocks need."""
    first: dict[str, Graph] = {}
    for graph in graphs:
        size = min(graph.parameters["n"], max(_QUICK_SIZE, 160 * graph.parameters.get("blocks", 0)))
        first.setdefault(graph.name, replace(graph, parameters=graph.parameters | {"n": size}))
    return list(first.values())


def _generate(graph: Graph, seed: int) -> Sample:
    try:
        return GENERATORS[graph.generator](np.random.default_rng(seed), **graph.parameters)
    except ValueError as error:
        raise graph.entry.error(f"in {graph.name}, {error}. Change one of them.") from None


def _run(name: str, protocol: Protocol, seeds: int) -> pd.DataFrame:
    """Run one protocol on each graph and seed. Threads suffice: the heavy loops release the GIL."""
    tasks = [(graph, seed) for graph in protocol.graphs for seed in range(seeds)]
    rows: list[Row] = []
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        with progress.step(f"Running {name}", len(tasks)) as done:
            for found in pool.map(lambda task: _trial(name, protocol, *task), tasks):
                rows += found
                done(1)
    finally:
        pool.shutdown(cancel_futures=True)
    return pd.DataFrame(rows)


def _trial(name: str, protocol: Protocol, graph: Graph, seed: int) -> list[Row]:
    trial = Trial(_generate(graph, seed), seed)
    graph_keys = dict.fromkeys(key for each in protocol.graphs for key in each.parameters)
    setting_keys = dict.fromkeys(["alpha", "eta", "theta"])
    setting_keys |= dict.fromkeys(key for case in protocol.cases for key in case.settings)
    rows = []
    for case in protocol.cases:
        top = (
            {"top": trial.truth.shape[0] or _USUAL_TOP}
            if case.settings.get("top") == BLOCKS
            else {}
        )
        method = Method(case.method, Settings().replace(**case.settings | top), case.unsigned)
        started = time.thread_time()
        try:
            measures = PROTOCOLS[name](trial, method, **case.parameters)
        except ConvergenceError as error:
            raise ConvergenceError(
                f"{name}, {case.method} on {graph.name}, seed {seed}: {error}"
            ) from None
        rows.append(
            {
                "graph": graph.name,
                **{key: graph.parameters.get(key) for key in graph_keys},
                "seed": seed,
                "method": case.method,
                **{key: getattr(method.settings, key) for key in setting_keys},
                **case.parameters,
                **measures,
                "seconds": round(time.thread_time() - started, 4),
            }
        )
    if select := protocol.select:
        for method_name in {case.method for case in protocol.cases}:
            own = [row for row in rows if row["method"] == method_name]
            best = max(own, key=lambda row: row[select])
            for row in own:
                row["selected"] = row is best
    return rows


def _writable(folder: Path) -> Path:
    """Make the folder and check that it can be written, so that a long study cannot fail there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(folder, error) from None
    return folder


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path} cannot be written: {error.strerror}. Choose another folder with {option('out')}."
    )
