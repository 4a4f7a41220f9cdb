"""The command that runs the paper's evaluation."""

from typing import TYPE_CHECKING, Any

import click

from kg_rz.cli import options

if TYPE_CHECKING:
    import pandas as pd

_TITLES = {
    "P1": "P1: propagation",
    "P2": "P2: planted zones found",
    "P3": "P3: churn under jitter",
    "P4": "P4: stability under shocks",
}


@click.command()
@click.argument("study", default="evaluation", metavar="[STUDY]")
@options.without_database
@options.as_json
@click.option("--out", metavar="FOLDER", help="Where to write.  [default: STUDY-results]")
@click.option("--protocol", multiple=True, metavar="P1|P2|P3|P4", help="Run only this one.")
@click.option("--seeds", metavar="N", help="Seeds to run, if not the study's.")
@click.option("--quick", is_flag=True, help="Two seeds on small graphs, to see that it works.")
@click.option("--show", is_flag=True, help="Print the study's YAML, to copy and change.")
def evaluate(study: str, as_json: bool, out: str | None, show: bool, **chosen: Any) -> None:
    """Run the paper's evaluation on generated graphs, and write tables and figures.

    STUDY is `evaluation` or `plan`, after the paper's two sections, or a YAML file of your own.

    \b
    kg-rz evaluate --quick
    kg-rz evaluate plan --show > mine.yaml
    kg-rz evaluate mine.yaml --protocol P2
    """
    from pathlib import Path

    from kg_rz.cli import terminal
    from kg_rz.cli.views import lists
    from kg_rz.evaluation.study import source

    if show:
        click.echo(source(study), nl=False)
        return
    from kg_rz.evaluation import runner

    folder = out or f"{Path(study).stem}-results"
    found = runner.evaluate(study, out=folder, **chosen)
    if as_json:
        terminal.print_json({"summary": found.summary, "files": list(map(str, found.files))})
        return
    terminal.say(f"Means ± 95% intervals; seeds: {found.summary['seeds'].max()}.")
    for protocol, rows in found.summary.groupby("protocol"):
        lists.heading(_TITLES[str(protocol)])
        lists.table(_side_by_side(rows[rows["seeds"].groupby(rows["measure"]).transform("any")]))
    terminal.say()
    terminal.say(f"Wrote to {folder}: {', '.join(path.name for path in found.files)}.")


def _side_by_side(rows: "pd.DataFrame") -> "pd.DataFrame":
    """Pivot a study's summary, so that each measure is a column of means with their intervals."""
    axes = [axis for axis in ("alpha", "eta", "mass") if rows[axis].notna().any()]
    interval = rows["ci95"].map(" ± {:.3f}".format).where(rows["ci95"].notna(), "")
    cells = rows.assign(
        cell=(rows["mean"].map("{:.3f}".format) + interval).where(rows["seeds"] > 0, "-"),
        **{axis: rows[axis].map("{:g}".format) for axis in axes},
    )
    wide = cells.pivot_table("cell", ["graph", "method", *axes], "measure", "first", sort=False)
    return wide.reset_index()
