"""Graphs of many times the size, and shapes that are hard on graph algorithms and on Neo4j."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import graphs
from benchmarks.measuring import Line, command, new_server
from kg_rz.common import memory_budget

_MILLION = 1_000_000


def tenfold(_rounds: int) -> Iterator[Line]:
    """The small graph is timed before and after the large one, on a server that is warm."""
    with new_server() as folder:
        small = graphs.epinions(folder)
        large = graphs.repeated(small, folder / "tenfold.csv", 10)
        _, before, ours, after = (
            command("load", file, "--graph", f"graph{number}")
            for number, file in enumerate([small, small, large, small])
        )
        once = (before.seconds + after.seconds) / 2
        yield Line("ten times the size, load and run", "Epinions", ours.seconds, once, 12)
        again = command("run", "--graph", "graph2", "--alpha", 0.5)
        for what, cost in (("its load", ours), ("a run on it", again)):
            each = cost.bytes / (10 * graphs.EDGES)
            yield Line(f"Python's memory in {what}", "the goal", each, 300, 1, "bytes an edge")


def largest(_rounds: int) -> Iterator[Line]:
    """As many copies as kg-rz admits on this machine, with the heap that it would choose."""
    reckoned = graphs.BELIEFS * memory_budget.BELIEF + graphs.EDGES * memory_budget.EDGE
    times = int(memory_budget.room() / reckoned)
    with new_server(heap="") as folder:
        small = graphs.epinions(folder)
        large = graphs.repeated(small, folder / "largest.csv", times)
        _, once, ours = (
            command("load", file, "--graph", f"graph{number}")
            for number, file in enumerate([small, small, large])
        )
        name = f"{times} times the size, load and run"
        yield Line(name, "Epinions", ours.seconds, once.seconds, 1.2 * times)
        yield Line(
            "Python's memory in it",
            "its share",
            ours.bytes / 1e9,
            memory_budget.room() / 1e9,
            1,
            "GB",
        )
        again = command("run", "--graph", "graph2", "--alpha", 0.5)
        yield Line("another run on it", "its load and run", again.seconds, ours.seconds, 1)
        yield Line(
            "Python's memory in that",
            "its share",
            again.bytes / 1e9,
            memory_budget.room() / 1e9,
            1,
            "GB",
        )


def shapes(_rounds: int) -> Iterator[Line]:
    """Near linear means here that four times the edges take at most five times as long."""
    for name, shape in graphs.SHAPES.items():
        with new_server() as folder:
            _, small, large = (
                _load_and_run(graphs.save(folder / f"{edges}.csv", *shape(edges)))
                for edges in (_MILLION // 10, _MILLION // 4, _MILLION)
            )
            yield Line(f"{name}, a million edges", "a quarter of them", large, small, 5)


def _load_and_run(file: Path) -> float:
    """With a second run, which pulls the graph and changes nearly every result."""
    steps = ("load", file), ("run", "--alpha", 0.5)
    return sum(command(*step, "--graph", file.stem).seconds for step in steps)
