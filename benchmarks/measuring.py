"""Times whole processes, on a server of their own. Peak memory needs Linux or macOS."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import kg_rz

# A child starts with the peak memory of its parent, so a small process has to start it.
_WATCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    bytes: int


@dataclass(frozen=True)
class Line:
    """Our figure and that of the baseline. Their ratio is to be at most `goal`."""

    what: str
    against: str
    ours: float
    theirs: float
    goal: float
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs

    def __str__(self) -> str:
        figures = f"{self.ours:.3g} {self.unit} against {self.theirs:.3g} for {self.against}"
        missed = ", MISSED" * (self.ratio > self.goal)
        return f"{self.what}: {figures}: {self.ratio:.2f} (goal {self.goal:.3g}{missed})"


def python(*arguments: object) -> Cost:
    command = [sys.executable, "-c", _WATCHER, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    seconds, peak = done.stdout.split()
    return Cost(float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024))


def command(*arguments: object) -> Cost:
    return python("-m", "kg_rz", *arguments)


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def in_turns(rounds: int, *ways: Callable[[int], float], warm: bool = True) -> list[float]:
    """The median of each way, after a round to `warm` up. Turns make a drift slow all alike."""
    found = [[way(number) for way in ways] for number in range(rounds + warm)]
    return [statistics.median(seconds) for seconds in zip(*found[warm:], strict=True)]


@contextmanager
def new_server(heap: str = "4g") -> Iterator[Path]:
    """A temporary folder. From here on, all commands use a new server. "" is the usual heap."""
    os.environ["KG_RZ_HEAP"] = heap
    with tempfile.TemporaryDirectory() as folder:
        server = kg_rz.ManagedDatabase(Path(folder, "home"))
        try:
            os.environ.update(server.env())
            command("demo")  # which makes the constraints, and compiles what is not yet cached
            yield Path(folder)
        finally:
            server.stop()
