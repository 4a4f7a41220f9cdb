"""The largest zone that each extractor finds at θ = 0, and its time against that of `grow`.

    python -m benchmarks.extractors [FILE...]

With no file it takes the signed networks of KG_RZ_CORPUS, or else makes a graph.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.graphs import generate

EXTRACTORS = ("grow", "largest", "cohesive", "peel")
NETWORKS = (
    "congress.txt",
    "bitcoin.txt",
    "wikielections.txt",
    "twitterreferendum.txt",
    "soc-sign-epinions.txt.gz",
)


def measure(file: Path, extractor: str) -> tuple[int, float]:
    """The size of the largest zone, and the seconds of the whole command."""
    options = ["--extractor", extractor, "--theta", "0", "--json", "--limit", "100"]
    command = [sys.executable, "-m", "kg_rz", "analyze", str(file), *options]
    started = time.perf_counter()
    printed = subprocess.run(command, check=True, capture_output=True).stdout
    seconds = time.perf_counter() - started
    return max((zone["size"] for zone in json.loads(printed)["zones"]), default=0), seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = list(map(Path, sys.argv[1:]))
        if not files and (corpus := os.environ.get("KG_RZ_CORPUS")):
            files = [Path(corpus, "signed", name) for name in NETWORKS]
        for extractor in EXTRACTORS:  # so that no time below includes compiling
            measure(generate(Path(folder, "small.csv"), 50, 200), extractor)
        for file in files or [generate(Path(folder, "generated.csv"), 10_000, 100_000)]:
            found = {extractor: measure(file, extractor) for extractor in EXTRACTORS}
            print(file.name)
            for extractor, (size, seconds) in found.items():
                ratio = seconds / found["grow"][1]
                print(f"  {extractor:<9}{size:>8,} beliefs {seconds:6.1f} s {ratio:5.1f} × grow")


if __name__ == "__main__":
    main()
