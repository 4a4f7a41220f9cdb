"""Measures each line beside its baseline, prints it, and draws all of them."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import memories, merged, mirror, scale, speed, text
from benchmarks.measuring import Line

PARTS = {
    "speed": speed.lines,
    "tenfold": scale.tenfold,
    "shapes": scale.shapes,
    "mirror": mirror.lines,
    "merged": merged.lines,
    "merged-in-memory": merged.in_memory,
    "merged-tenfold": merged.tenfold,
    "link": text.speed,
    "remember": memories.lines,
}
#: These take all of the machine, so they run only when named.
EXTRAS = {"largest": scale.largest}


def draw(lines: list[Line], path: Path) -> None:
    figure = Figure((9, 1 + 0.42 * len(lines)), layout="constrained")
    axes = figure.subplots()
    shares = [line.ratio / line.goal for line in lines]
    bars = axes.barh(
        [f"{line.what}\nagainst {line.against}" for line in lines],
        shares,
        color=["#1f63b5" if share <= 1 else "#c8372d" for share in shares],
    )
    labels = [f"{line.ratio:.2f} × (goal {line.goal:.2g})" for line in lines]
    axes.bar_label(bars, labels, padding=4, size=9, bbox={"color": "white", "pad": 1})
    axes.axvline(1, color="#1b2430", linestyle="--", linewidth=1, zorder=0)
    axes.set(xlim=(0, max(1, *shares) * 1.3), ylim=(len(lines) - 0.4, -0.6))
    axes.set_xlabel("The ratio as a share of its goal: left of the line, the goal is met")
    axes.tick_params(axis="y", labelsize=8.5, length=0)
    axes.spines[["top", "right"]].set_visible(False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS | EXTRAS)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--out", type=Path, default=Path("build", "benchmarks.png"))
    arguments, lines = parser.parse_args(), []
    for part in arguments.only or PARTS:
        for line in (PARTS | EXTRAS)[part](arguments.rounds):
            print(line, flush=True)
            lines.append(line)
    draw(lines, arguments.out)
    print(f"Drew {arguments.out}.")


if __name__ == "__main__":
    main()
