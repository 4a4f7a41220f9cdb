"""A thousand small files against one file with the same claims, as whole commands.

python -m benchmarks.files
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import kg_rz

FILES, CLAIMS, ROUNDS = 1000, 10, 3


def microtext(prefixes: list[str]) -> str:
    rng, lines = random.Random(prefixes[0]), []
    for at, n in ((prefix, n) for prefix in prefixes for n in range(CLAIMS)):
        lines += [
            f'<edu id="e{at}{n}">Claim number {rng.random()} of the debate.</edu>',
            f'<adu id="a{at}{n}"/><edge id="s{at}{n}" src="e{at}{n}" trg="a{at}{n}" type="seg"/>',
        ]
        if n:
            target, kind = f"a{at}{rng.randrange(n)}", rng.choice(["sup", "reb"])
            lines.append(f'<edge id="c{at}{n}" src="a{at}{n}" trg="{target}" type="{kind}"/>')
    return "\n".join(["<arggraph>", *lines, "</arggraph>"])


def table(prefixes: list[str]) -> str:
    rng = random.Random(prefixes[0])
    rows = (
        f"{at}{n},{at}{rng.randrange(n)},{rng.choice(['supports', 'attacks'])}"
        for at in prefixes
        for n in range(1, CLAIMS)
    )
    return "\n".join(["source,target,type", *rows])


def seconds(*arguments: object, **variables: str) -> float:
    command = [sys.executable, "-m", "kg_rz", *map(str, arguments)]
    started = time.perf_counter()
    subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)
    return time.perf_counter() - started


def compare(write: Callable[[list[str]], str], folder: Path, variables: dict[str, str]) -> None:
    many, one = folder / write.__name__, folder / f"{write.__name__}.txt"
    many.mkdir()
    prefixes = [f"f{number}x" for number in range(FILES)]
    one.write_text(write(prefixes))
    for prefix in prefixes:
        (many / f"{prefix}.txt").write_text(write([prefix]))
    for command in ("analyze", "load"):
        rounds = [
            [
                seconds(command, path, "--graph", f"{path.name}{n}", **variables)
                for path in (many, one)
            ]
            for n in range(ROUNDS + 1)
        ]
        ours, single = map(statistics.median, zip(*rounds[1:], strict=True))
        print(
            f"{write.__name__:<10}{command:<8}{FILES:,} files {ours:.1f} s, "
            f"one file {single:.1f} s, ratio {ours / single:.2f}"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        server = kg_rz.ManagedDatabase(Path(folder, "home"))
        try:
            for write in (microtext, table):
                compare(write, Path(folder), server.env())
        finally:
            server.stop()


if __name__ == "__main__":
    main()
