"""`report`: the explorer with its answers in one file, or its picture."""

from base64 import b64encode
from collections.abc import Callable
from typing import Any

import numpy as np

from kg_rz.analysis.drawing.scene import Stage
from kg_rz.analysis.explain import explanation
from kg_rz.analysis.result import Result
from kg_rz.analysis.workings import Workings
from kg_rz.explorer import html

_ROWS, _CONFLICTS, _THRESHOLDS = 8, 50, 16
#: Each preview of a θ costs a whole run, so a graph with more edges than this gets no previews.
_MOST_EDGES = 50_000


def render(
    stage: Stage, workings: Workings, format: str, at: Callable[[float], dict[str, Any]]
) -> bytes:
    """A report as HTML, SVG or PNG. `at` gives the scene for another θ, for the HTML's previews."""
    if format != "html":
        from kg_rz.analysis.drawing import picture

        return picture.draw(stage.scene(), format)
    explained = (explanation.explain(workings, name, 0, None) for name in stage.ids)
    report = {
        "scene": stage.scene(),
        "explanations": [found.to_json(_ROWS) for found in explained],
        "conflicts": Result(workings).conflicts(_CONFLICTS),
        "charts": _charts(workings),
        "previews": [at(theta) for theta in _thresholds(workings)],
    }
    return html.page(report).encode()


def _charts(workings: Workings) -> list[dict[str, str]]:
    """Each chart of the sources, with its `title` and its `image` as a data address."""
    if workings.sources.empty:
        return []
    from kg_rz.analysis.drawing import charts

    return [
        {
            "title": title,
            "image": "data:image/svg+xml;base64," + b64encode(charts.svg(figure).encode()).decode(),
        }
        for title, figure in charts.of_sources(workings.sources).items()
    ]


def _thresholds(workings: Workings) -> list[float]:
    """The values of θ to preview, picked among the confidences, since only there zones change."""
    if len(workings.edges) > _MOST_EDGES or not len(workings.ids):
        return []
    levels = np.unique(np.floor(workings.solution.standing.confidence * 1000 + 1e-6) / 1000)
    chosen = levels[np.linspace(0, len(levels) - 1, _THRESHOLDS).round().astype(int)]
    return [float(theta) for theta in np.unique(chosen)]
