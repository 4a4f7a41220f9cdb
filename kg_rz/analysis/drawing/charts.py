"""Charts of how far each source is trusted, who copies whom, and which beliefs are in dispute."""

import io
import warnings

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from kg_rz.analysis.drawing.figure import Plot
from kg_rz.common.constants import STATUS_COLOURS
from kg_rz.graph.statements import short

_MOST_ROWS, _LONGEST_LABEL = 40, 22
_BLUE, _RED, _GREY = (STATUS_COLOURS[name] for name in ("supported", "defeated", "doubtful"))


def accuracy(sources: pd.DataFrame) -> Figure:
    """A dot for each of the busiest sources, with its 95% interval. The most accurate is on top."""
    rows = sources.dropna(subset="accuracy").nlargest(_MOST_ROWS, "statements")
    rows = rows.sort_values("accuracy", kind="stable")
    axes = _rows([_label(name) for name in rows["id"]], "Accuracy, with its 95% interval")
    axes.hlines(
        range(len(rows)), rows["accuracy_low"], rows["accuracy_high"], color=_GREY, linewidth=3
    )
    axes.scatter(rows["accuracy"], range(len(rows)), color=_BLUE, s=18, zorder=3, clip_on=False)
    return _figure(axes)


def trust(sources: pd.DataFrame) -> Figure:
    """The `accuracy` of the sources where that is known, and else the share that is accepted."""
    if sources["accuracy"].notna().any():
        return accuracy(sources)
    rows = sources.nlargest(_MOST_ROWS, "statements").sort_values("accepted", kind="stable")
    axes = _rows([_label(name) for name in rows["id"]], "Share of its statements that is accepted")
    axes.barh(range(len(rows)), rows["accepted"].fillna(0), color=_BLUE, height=0.6)
    return _figure(axes)


def dispute(beliefs: pd.DataFrame) -> Figure:
    """A bar for each of the most disputed beliefs, in the colour of its status."""
    rows = beliefs[beliefs["dispute"] > 0].nlargest(_MOST_ROWS // 2, "dispute")[::-1]
    labels = [_label(text, 50) for text in rows["text"].fillna(rows["id"])]
    axes = _rows(labels, "Dispute: at 100%, supports and contradictions weigh the same", 8)
    colours = [STATUS_COLOURS[status] for status in rows["status"]]
    axes.barh(range(len(rows)), rows["dispute"], color=colours, height=0.6)
    shown = [Patch(color=c, label=name) for name, c in STATUS_COLOURS.items() if c in colours]
    _figure(axes).legend(handles=shown, loc="outside right upper", fontsize=8, frameon=False)
    return _figure(axes)


def copying(sources: pd.DataFrame) -> Figure:
    """A bar for each pair of sources that share their errors. The most alike are on top."""
    rows = sources.dropna(subset="copies")
    pairs = pd.Series([frozenset(pair) for pair in zip(rows["id"], rows["copies"], strict=True)])
    rows = rows[~pairs.duplicated().to_numpy()].nlargest(_MOST_ROWS, "likeness")[::-1]
    labels = [f"{_label(a)} ↔ {_label(b)}" for a, b in zip(rows["id"], rows["copies"], strict=True)]
    axes = _rows(labels, "How far two sources seem to be one")
    axes.barh(range(len(rows)), rows["likeness"], color=_RED, height=0.6)
    return _figure(axes)


def of_sources(sources: pd.DataFrame) -> dict[str, Figure]:
    """The charts that have anything to show, by their titles."""
    found = {}
    if sources["accuracy"].notna().any():
        found["How often each source is right"] = accuracy(sources)
    if sources["copies"].notna().any():
        found["Who copies whom"] = copying(sources)
    return found


def svg(figure: Figure) -> str:
    """A figure as SVG. The same figure always gives the same text."""
    from matplotlib import rc_context

    text = io.StringIO()
    with rc_context({"svg.hashsalt": "kg-rz", "svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the viewer's own fonts draw the text
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def _rows(labels: list[str], measure: str, width: float = 4.6) -> Axes:
    axes = Plot((width, 0.8 + 0.2 * len(labels)), layout="constrained").subplots()
    axes.set_yticks(range(len(labels)), labels, fontsize=8, parse_math=False)
    axes.set(xlim=(0, 1), ylim=(-0.7, len(labels) - 0.3))
    axes.set_xlabel(measure, fontsize=8, loc="right")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.tick_params(labelsize=8, length=0)
    axes.grid(axis="x", color="#e6e8eb")
    axes.set_axisbelow(True)
    axes.spines[:].set_visible(False)
    return axes


def _figure(axes: Axes) -> Figure:
    assert isinstance(axes.figure, Figure)
    return axes.figure


def _label(name: str, longest: int = _LONGEST_LABEL) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in short(name))
    return text if len(text) <= longest else text[: longest - 1] + "…"
