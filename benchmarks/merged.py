"""Conflicting statements: the weather claims, each operation beside its baseline.

It needs the corpus. The line on calibration needs a Python with crowd-kit, which `CROWD_KIT` names.
"""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import kg_rz
from benchmarks import graphs
from benchmarks.measuring import Line, command, in_turns, new_server, python

_RULE = ("--single-valued", "*")
_LABELS = ("Belief", "BeliefSource", "BeliefEntity", "ReasoningZone")
_NODES = """MATCH (n:$($label) {graph: $graph})
RETURN labels(n) AS labels, collect(properties(n)) AS rows"""
_RELATIONSHIPS = """MATCH (a:$($label) {graph: $graph})-[r]->(b)
RETURN type(r) AS type, [l IN labels(b) WHERE l IN $labels][0] AS end, properties(r) AS own,
       collect(a.id) AS source, collect(b.id) AS target"""
_SIZE = (
    "MATCH (n {graph: $graph}) WHERE NOT n:BeliefChange RETURN count(n), sum(COUNT { (n)-->() })"
)
_CROWDS = ("bird", "music", "rte", "web")


def claims(name: str = "weather") -> Path:
    return Path(os.environ["KG_RZ_CORPUS"], "truth", f"{name}.claims.csv.gz")


def lines(rounds: int) -> Iterator[Line]:
    with new_server() as folder, kg_rz.connect("weather") as kb:
        command("load", claims(), *_RULE, "--graph", "weather")
        content = _saved(kb, folder / "content.pickle")
        load, write, drop, delete = in_turns(
            rounds,
            lambda _: command("load", claims(), *_RULE, "--graph", "ours").seconds,
            lambda _: _bare_write(kb, content),
            lambda _: command("drop", "--yes", "--graph", "ours").seconds,
            lambda _: python("-m", "benchmarks.bare_claims", "delete", "bare").seconds,
            warm=False,
        )
        yield Line("load and run of the weather claims", "a bare write", load, write, 1.3)
        yield Line("drop", "a bare batched delete", drop, delete, 1.2)

        pd.read_csv(claims(), dtype=str).query("subject == subject[0]").to_csv(
            tiny := folder / "tiny.csv", index=False
        )
        command("load", tiny, *_RULE, "--graph", "tiny")
        items = kb.review(100)
        for asked in ("conflicts", "values", "sources", "review", "explain"):
            ways = (partial(_question, asked, graph) for graph in ("weather", "tiny"))
            ours, small = in_turns(3 * rounds, *ways)
            yield Line(
                asked, "the same on a tiny graph", ours, small, 2 if asked == "explain" else 1.5
            )

        def one_more(number: int) -> float:
            row = items[["subject", "predicate"]][number : number + 1]
            row.assign(object="77", source="s0").to_csv(
                file := folder / f"{number}.csv", index=False
            )
            return command("load", file, "--graph", "weather").seconds

        def confirm(number: int) -> float:
            terms = items.iloc[-1 - number][["subject", "predicate", "object"]]
            return command("confirm", "--graph", "weather", "--", *terms).seconds

        cold = one_more(50)
        row, check = in_turns(3 * rounds, one_more, confirm)
        yield Line("one more row", "the whole load", row, load, 0.1)
        yield Line("one more row, after a foreign commit", "the whole load", cold, load, 0.1)
        yield Line("confirm", "the whole load", check, load, 0.1)

        command("load", graphs.epinions(folder), "--graph", "epinions")
        ours, example = in_turns(
            3 * rounds,
            lambda n: command("explain", 100 + n, "--no-turns", "--graph", "epinions").seconds,
            lambda _: command("explain", "replaster", "--no-turns", "--graph", "demo").seconds,
        )
        yield Line("explain --no-turns on Epinions", "the same on the example", ours, example, 3)


def in_memory(rounds: int) -> Iterator[Line]:
    """Each way is a process, which prints how long its work takes once all is imported."""

    def both(interpreter: str, *arguments: object) -> tuple[float, float]:
        started = time.perf_counter()
        call = [interpreter, "-m", "benchmarks.bare_claims", *map(str, arguments)]
        printed = subprocess.run(call, capture_output=True, text=True, check=True).stdout
        return time.perf_counter() - started, float(printed)

    def compared(what: str, against: str, goal: float, *ways: tuple[object, ...]) -> Iterator[Line]:
        taken = [[both(str(way[0]), *way[1:]) for way in ways] for _ in range(3 * rounds)]
        for kind, (ours, theirs) in zip(
            ("as a process", "once imported"), np.median(taken, axis=0).T.tolist(), strict=True
        ):
            yield Line(f"{what}, {kind}", against, ours, theirs, goal)

    yield from compared(
        "analyze",
        "a pandas vote",
        4,
        (sys.executable, "values", claims()),
        (sys.executable, "vote", claims()),
    )
    if crowd_kit := os.environ.get("CROWD_KIT"):
        files = list(map(claims, _CROWDS))
        ways = (sys.executable, "calibrated", *files), (crowd_kit, "dawid_skene", *files)
        yield from compared("analyze --calibrate", "crowd-kit's Dawid-Skene", 1, *ways)


def tenfold(_rounds: int) -> Iterator[Line]:
    """Ten copies of the claims: each about its own subjects, or each from its own sources."""
    table = pd.read_csv(claims(), dtype=str, keep_default_na=False)
    with new_server(heap="") as folder:
        once = command("load", claims(), *_RULE, "--graph", "once")
        for what, column in (("sources", "source"), ("claims", "subject")):
            copies = pd.concat(table.assign(**{column: table[column] + f"_{n}"}) for n in range(10))
            copies.to_csv(file := folder / f"{what}.csv", index=False)
            large = command("load", file, *_RULE, "--graph", what)
            name, against = f"ten times the {what}", "the weather claims"
            yield Line(name, against, large.seconds, once.seconds, 11)
            yield Line(f"{name}, memory", against, large.bytes / 1e9, once.bytes / 1e9, 11, "GB")


def _question(name: str, graph: str, number: int) -> float:
    about = []
    if name == "explain":
        with kg_rz.connect(graph) as kb:
            disputed = kb.review(100)["id"]
        about = [disputed[number % len(disputed)]]
    return command(name, *about, "--graph", graph).seconds


def _saved(kb: kg_rz.KnowledgeBase, path: Path) -> Path:
    """All nodes and relationships of the graph, as the lists that the bare write sends."""
    content: dict[str, list[Any]] = {"nodes": [], "relationships": []}
    for label in _LABELS:
        content["nodes"] += kb.query(_NODES, label=label).to_numpy().tolist()
        found = kb.query(_RELATIONSHIPS, label=label, labels=list(_LABELS)).to_numpy().tolist()
        content["relationships"] += [[label, *row] for row in found]
    path.write_bytes(pickle.dumps(content))
    return path


def _bare_write(kb: kg_rz.KnowledgeBase, content: Path) -> float:
    seconds = python("-m", "benchmarks.bare_claims", "write", "bare", content).seconds
    if not kb.query(_SIZE, graph="bare").equals(kb.query(_SIZE, graph="ours")):
        raise SystemExit("The baseline has stored something else than kg-rz.")
    return seconds
