"""`Result.plot`: the picture or the chart that is asked for."""

from collections.abc import Iterable

from matplotlib.figure import Figure

from kg_rz.analysis.drawing import charts, picture
from kg_rz.analysis.drawing.scene import Stage
from kg_rz.analysis.workings import Workings
from kg_rz.common.errors import NotFoundError
from kg_rz.common.fronts import option
from kg_rz.common.ranges import choice
from kg_rz.common.settings import checked_option


def of(
    workings: Workings,
    chart: str,
    zone: int | None,
    around: str | Iterable[str],
    limit: int,
    layout: str,
) -> Figure:
    chart = checked_option("chart", choice("zones", "trust", "dispute"), chart)
    if chart == "zones":
        return picture.figure(Stage("", workings, zone, around, limit, layout).scene())
    if chart == "dispute":
        if not workings.ranked["dispute"].any():
            raise NotFoundError(
                "No belief is both supported and contradicted, so there is no dispute to chart. "
                f"Draw the graph with {option(chart='zones')}."
            )
        return charts.dispute(workings.ranked)
    if workings.sources.empty:
        raise NotFoundError(
            "The graph has no sources to chart. They come with statements or records; draw this "
            f"graph with {option(chart='zones')}."
        )
    return charts.trust(workings.sources)
