"""A thousand small files against one file with the same claims, as whole commands.

python -m benchmarks.files
"""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.measuring import command, in_turns, new_server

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


def compare(write: Callable[[list[str]], str], folder: Path) -> None:
    many, one = folder / write.__name__, folder / f"{write.__name__}.txt"
    many.mkdir()
    prefixes = [f"f{number}x" for number in range(FILES)]
    one.write_text(write(prefixes))
    for prefix in prefixes:
        (many / f"{prefix}.txt").write_text(write([prefix]))
    for name in ("analyze", "load"):
        ours, single = in_turns(ROUNDS, *(partial(seconds, name, path) for path in (many, one)))
        print(
            f"{write.__name__:<10}{name:<8}{FILES:,} files {ours:.1f} s, "
            f"one file {single:.1f} s, ratio {ours / single:.2f}"
        )


def seconds(name: str, path: Path, number: int) -> float:
    return command(name, path, "--graph", f"{path.name}{number}").seconds


def main() -> None:
    with new_server() as folder:
        for write in (microtext, table):
            compare(write, folder)


if __name__ == "__main__":
    main()
