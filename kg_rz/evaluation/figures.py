"""The paper's five figures."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers tell apart, each with a marker of its own.
_COLOURS = ("#000000", "#0072B2", "#E69F00", "#009E73", "#56B4E9", "#D55E00", "#CC79A7", "#888888")
_MARKERS = "osD^vPX*"
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 11,
    "legend.frameon": False,
}
_CHURNS = {"churn": "mean Jaccard churn χ", "tau_churn": "share of zones with no match above τ"}


def draw(tables: dict[str, pd.DataFrame], summary: pd.DataFrame, folder: Path) -> list[Path]:
    """Write a PNG file for each figure whose protocol was run, and return the paths."""
    paths = []
    with mpl.rc_context(_STYLE):
        for name, title, figure in _figures(tables, summary):
            seeds = next(iter(tables.values()))["seed"].nunique()
            over = f"mean and 95% interval over {seeds} seeds" if seeds > 1 else "one seed"
            figure.suptitle(f"{title} ({over})")
            paths.append(folder / f"{name}.png")
            figure.savefig(paths[-1], dpi=110)
    return paths


def _figures(
    tables: dict[str, pd.DataFrame], summary: pd.DataFrame
) -> Iterator[tuple[str, str, Figure]]:
    def of(measure: str) -> pd.DataFrame:
        return summary[summary["measure"] == measure]

    if "P1" in tables:
        yield "p1-iterations", "P1: steps to the tolerance", _steps(of("steps"), tables["P1"])
    if "P2" in tables:
        for level in ("node", "zone"):
            yield f"p2-{level}-f1", f"P2: {level}-level F1", _bars(of(f"{level}_f1"))
    if "P3" in tables:
        yield "p3-churn", "P3: churn under jitter", _histograms(tables["P3"], summary)
    if "P4" in tables:
        yield "p4-stability", "P4: zone stability under shocks", _stability(of("stability"))


def _panels(
    rows: int, columns: int, height: float, share_x: bool = True
) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(max(8, 3 + 3.4 * columns), height), layout="constrained")
    axes = figure.subplots(rows, columns, sharex=share_x, sharey=True, squeeze=False)
    return figure, list(axes.ravel())


def _colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def _curves(axes: Axes, rows: pd.DataFrame, x: str, by: str, label: str = "{}") -> None:
    """Draw a curve for each value of `by`, each shifted a little so that none hides another."""
    groups = list(rows.groupby(by, sort=False))
    apart = (np.ptp(rows[x].to_numpy()) or 0.1) * 0.012
    for place, (name, curve) in enumerate(groups):
        curve = curve.sort_values(x)
        axes.errorbar(
            curve[x] + apart * (place - (len(groups) - 1) / 2),
            curve["mean"],
            curve["ci95"].fillna(0),
            label=label.format(name) + ("" if curve["seeds"].any() else " (no zones)"),
            color=_colour(place),
            marker=_MARKERS[place % len(_MARKERS)],
            markersize=5,
            linewidth=1.2,
            capsize=2,
        )
    axes.set_xticks(sorted(set(rows[x])))
    axes.grid(axis="y", alpha=0.3)


def _steps(rows: pd.DataFrame, table: pd.DataFrame) -> Figure:
    groups = list(rows.groupby(["graph", "method"], sort=False))
    figure, panels = _panels(1, len(groups), 4.2)
    for axes, ((graph, method), own) in zip(panels, groups, strict=True):
        _curves(axes, own, "alpha", "eta", "η = {:g}")
        axes.set(title=f"{method} on {graph}", xlabel="α")
    panels[0].set_ylabel("steps t*")
    panels[0].legend()
    if failed := int((~table["converged"]).sum()):
        figure.supxlabel(f"{failed} runs did not converge, and count with the most steps.", size=9)
    return figure


def _bars(rows: pd.DataFrame) -> Figure:
    groups = list(rows.groupby("graph", sort=False))
    figure, panels = _panels(1, len(groups), 1.6 + 0.36 * rows["method"].nunique())
    for axes, (graph, own) in zip(panels, groups, strict=True):
        colours = [_colour(place) for place in range(len(own))]
        errors = own["ci95"].fillna(0)
        bars = axes.barh(
            own["method"], own["mean"], xerr=errors, color=colours, alpha=0.8, capsize=3
        )
        axes.bar_label(bars, fmt="%.2f", padding=4)
        axes.set(title=graph, xlabel="F1", xlim=(0, 1.12), xticks=np.linspace(0, 1, 6))
    panels[0].invert_yaxis()
    return figure


def _histograms(table: pd.DataFrame, summary: pd.DataFrame) -> Figure:
    """A row for each method on each graph, with the mean and its interval above the bars."""
    groups = list(table.groupby(["graph", "method"], sort=False))
    figure, panels = _panels(len(groups), len(_CHURNS), 1.3 + 0.72 * len(groups))
    means = summary[summary["protocol"] == "P3"].set_index(["graph", "method", "measure"])
    for place, ((graph, method), own) in enumerate(groups):
        row = panels[place * len(_CHURNS) :][: len(_CHURNS)]
        name = f"{method}\non {graph}" if table["graph"].nunique() > 1 else str(method)
        row[0].set_ylabel(name, rotation=0, ha="right", va="center")
        for axes, (measure, label) in zip(row, _CHURNS.items(), strict=True):
            values = own[measure].dropna()
            axes.set(
                xlim=(-0.04, 1.04), ylim=(0, 1.35), yticks=[0, 1], yticklabels=["0", "all runs"]
            )
            axes.tick_params(axis="y", labelsize=7)
            axes.set_xlabel(label if place == len(groups) - 1 else "")
            if values.empty:
                axes.text(0.5, 0.5, "no zones", ha="center", color="grey")
                continue
            share = np.full(len(values), 1 / len(values))
            axes.hist(
                values, np.linspace(-0.025, 1.025, 22).tolist(), weights=share, color=_colour(place)
            )
            found = means.loc[[(graph, method, measure)]].fillna(0)
            axes.errorbar(found["mean"], 1.18, xerr=found["ci95"], fmt="k.", capsize=3)
    return figure


def _stability(rows: pd.DataFrame) -> Figure:
    groups = list(rows.groupby("graph", sort=False))
    figure, panels = _panels(1, len(groups), 4.4)
    for axes, (graph, own) in zip(panels, groups, strict=True):
        _curves(axes, own, "mass", "method")
        axes.set(title=graph, xlabel="shock mass m")
    panels[0].set_ylabel("stability S_J")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    return figure
