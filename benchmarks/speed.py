"""Each operation on Epinions, beside its baseline."""

import json
import pickle
import statistics
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import httpx
import numpy as np

import kg_rz
from benchmarks import baselines, graphs
from benchmarks.measuring import Line, command, in_turns, new_server, python, timed

_STORED = """
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL
RETURN count(b), count(b.zone), round(sum(b.confidence), 3), sum(COUNT { (b)-->() }),
       sum(size(labels(b)))
"""


def lines(rounds: int) -> Iterator[Line]:
    with new_server() as folder:
        file = graphs.epinions(folder)
        graph = kg_rz.read(file)
        result = kg_rz.analyze(graph)
        yield _in_memory(graph, result, 3 * rounds)
        loading, first_run, idle_run = _transfers(file, _saved(result, folder), rounds)
        yield from (loading, first_run, idle_run)
        yield _shock(graph, first_run.ours, 3 * rounds)
        for name in ("zones", "beliefs", "conflicts"):
            pages = (partial(_page, name, graph) for graph in ("ours0", "demo"))
            ours, example = in_turns(2 * rounds, *pages)
            yield Line(name, "the same on the example", ours, example, 1.5)
        ours, click = in_turns(
            5 * rounds,
            lambda _round: command("--help").seconds,
            lambda _round: python("-c", "import click").seconds,
        )
        yield Line("--help", "import click", ours, click, 5)


def _page(name: str, graph: str, _round: int) -> float:
    return command(name, "--graph", graph).seconds


def _in_memory(graph: kg_rz.BeliefGraph, result: kg_rz.Result, rounds: int) -> Line:
    bare = partial(baselines.propagate, graph.beliefs, graph.edges)
    confidence = result.beliefs.set_index("id")["confidence"][graph.beliefs["id"]]
    if not np.allclose(bare(), confidence, atol=1e-4):
        raise SystemExit("The bare propagation gives other confidences.")
    ours, theirs = in_turns(
        rounds, lambda _: timed(lambda: kg_rz.analyze(graph).beliefs), lambda _: timed(bare)
    )
    return Line("analyze", "bare SciPy propagation", ours, theirs, 8)


def _transfers(file: Path, results: Path, rounds: int) -> list[Line]:
    def bare(*arguments: object) -> float:
        return python("-m", "benchmarks.baselines", *arguments).seconds

    load, recipe, first, write, idle, pull = in_turns(
        rounds,
        lambda n: command("load", file, "--no-run", "--graph", f"ours{n}").seconds,
        lambda n: bare("recipe", f"bare{n}", file),
        lambda n: command("run", "--graph", f"ours{n}").seconds,
        lambda n: bare("pull", f"bare{n}", results),
        lambda n: command("run", "--graph", f"ours{n}").seconds,
        lambda n: bare("pull", f"bare{n}"),
    )
    with kg_rz.connect() as kb:
        if not kb.query(_STORED, graph="ours0").equals(kb.query(_STORED, graph="bare0")):
            raise SystemExit("The baselines have stored something else than kg-rz.")
    return [
        Line("load --no-run", "UNWIND and MERGE", load, recipe, 1 / 1.8),
        Line("a first run", "a bare pull and write", first, write, 1.5),
        Line("a run that changes nothing", "a bare pull", idle, pull, 2.5),
    ]


def _saved(result: kg_rz.Result, folder: Path) -> Path:
    """The results as the lists that the bare write sends."""
    beliefs = result.beliefs.drop(columns=["text", "credibility"]).sort_values("id").astype(object)
    tables = {
        "zones": result.zones.drop(columns="regrown_from").to_dict("list"),
        "beliefs": beliefs.where(beliefs.notna(), None).to_dict("list"),
    }
    (path := folder / "results.pickle").write_bytes(pickle.dumps(tables))
    return path


def _shock(graph: kg_rz.BeliefGraph, first_run: float, rounds: int) -> Line:
    """Each is applied, to the source of a support that is drawn at random: so mostly to a hub."""
    supports = graph.edges[graph.edges["sign"] > 0]
    serve = [sys.executable, "-m", "kg_rz", "serve", "--port", "0", "--json"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE) as service:
        try:
            assert service.stdout
            root = json.loads(service.stdout.readline())["docs"].removesuffix("docs")
            with httpx.Client(base_url=root, trust_env=False, timeout=600) as client:

                def shock(belief: str) -> None:
                    body = {"beliefs": {belief: 0.5}}
                    client.post("api/graphs/ours0/shock", json=body).raise_for_status()

                struck = supports["source"].sample(rounds + 1, random_state=0)
                seconds = [timed(partial(shock, belief)) for belief in struck]
        finally:
            service.terminate()
    ours = statistics.median(seconds[1:])
    return Line("a shock through the service", "a first run", ours, first_run, 0.1)
