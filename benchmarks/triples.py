"""Reading a million triples, against a bare pyoxigraph pass that turns each term into a string.

    python -m benchmarks.triples [FILE]

Each is timed in a process of its own, without its imports. Peak memory needs Linux or macOS.
"""

import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

TRIPLES, ROUNDS = 1_000_000, 3
WAYS = {
    "kg-rz": ("from kg_rz import read", "read(path).beliefs"),
    "bare": (
        "from pyoxigraph import parse",
        "for q in parse(path=path): str(q.subject), str(q.predicate), str(q.object)",
    ),
}
SCRIPT = """
import resource, sys, time
{}
path, started = sys.argv[1], time.perf_counter()
{}
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - started, peak / (1e9 if sys.platform == "darwin" else 1e6))
"""


def generate(path: Path) -> Path:
    """Ten triples for each thing: a label, links to other things, numbers and texts."""
    rng, base = random.Random(0), "http://example.org"
    with path.open("w", encoding="utf-8") as file:
        for number in range(TRIPLES):
            thing, kind = divmod(number, 10)
            predicate = f"{base}/property/p{kind * 20 + rng.randrange(20)}"
            if kind == 0:
                predicate, value = (
                    "http://www.w3.org/2000/01/rdf-schema#label",
                    f'"Thing {thing}"@en',
                )
            elif kind < 6:
                value = f"<{base}/resource/Thing_{rng.randrange(TRIPLES // 10)}>"
            elif kind < 8:
                value = f'"{rng.randrange(10**6)}"^^<http://www.w3.org/2001/XMLSchema#integer>'
            else:
                value = f'"Some words about it, {rng.random()}"@en'
            file.write(f"<{base}/resource/Thing_{thing}> <{predicate}> {value} .\n")
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = sys.argv[1] if sys.argv[1:] else generate(Path(folder, "million.nt"))
        found: dict[str, list[list[float]]] = {way: [] for way in WAYS}
        for _round in range(ROUNDS):
            for way, code in WAYS.items():
                printed = subprocess.check_output(
                    [sys.executable, "-c", SCRIPT.format(*code), path]
                )
                found[way].append(list(map(float, printed.split())))
    ours, bare = (statistics.median(seconds for seconds, _ in found[way]) for way in WAYS)
    memory = max(peak for _, peak in found["kg-rz"])
    print(f"kg-rz {ours:.1f} s and {memory:.2f} GB, bare {bare:.1f} s, ratio {ours / bare:.2f}")


if __name__ == "__main__":
    main()
