"""A scene as SVG or PNG. One unit of the scene is one point."""

import io
import math
import threading
import warnings
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch, Rectangle
from matplotlib.path import Path

from kg_rz.analysis.drawing import look
from kg_rz.analysis.drawing.figure import Plot
from kg_rz.analysis.drawing.scene import Scene
from kg_rz.common.progress import log

Point = tuple[float, float]
_MARGIN, _LEAST_WIDTH, _MOST_PIXELS = 120, 1000, 6000
_LEGEND_COLUMNS, _LEGEND_ROW = 4, 30
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "kg-rz",
    "text.parse_math": False,
    "font.family": ["DejaVu Sans", "sans-serif"],
}
_HEADS = {
    "arrow": ("-|>", "<|-|>"),
    "bar": ("|-|,widthA=0,widthB=0.45", "|-|,widthA=0.45,widthB=0.45"),
    None: ("-", "-"),
}
# matplotlib's settings belong to the whole process.
_drawing = threading.Lock()


def draw(scene: Scene, format: str) -> bytes:
    """Render a scene. `format` is `svg` or `png`."""
    drawn, data = figure(scene), io.BytesIO()
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as remarks:
        warnings.filterwarnings("always", "Glyph|.*currently does not support")
        drawn.savefig(
            data,
            format=format,
            dpi=min(108, _MOST_PIXELS / max(drawn.get_size_inches())),
            metadata={"Date": None, "Creator": None} if format == "svg" else {"Software": None},
        )
    if remarks and format == "png":
        log.warning("The picture's font lacks some letters. SVG and HTML use your browser's fonts.")
    return data.getvalue()


def figure(scene: Scene) -> Figure:
    """A scene with its caption and its legend."""
    xs, ys = ([belief[axis] for belief in scene["beliefs"]] or [0] for axis in "xy")
    margin = _MARGIN + 20 * (scene["layout"] == "layers")
    width = max(_LEAST_WIDTH, max(xs) - min(xs) + 2 * margin)
    left, top, bottom = (min(xs) + max(xs) - width) / 2, min(ys) - margin - 50, max(ys) + margin
    height = bottom - top + 4 * _LEGEND_ROW
    with _drawing, matplotlib.rc_context(_STYLE):
        drawn = Plot((width / 72, height / 72), facecolor="white")
        axes = drawn.add_axes((0, 0, 1, 1), xlim=(left, left + width), ylim=(top + height, top))
        axes.set_axis_off()
        title = "".join(letter for letter in scene["graph"] if letter.isprintable())
        axes.text(left + 30, top + 40, title, size=22, weight="bold", color=look.INK)
        axes.text(left + 30, top + 64, scene["caption"], size=look.FONT, color=look.INK)
        (_map if scene["layout"] == "layers" else _graph)(axes, scene)
        _legend(axes, left + 50, bottom + _LEGEND_ROW / 2, scene["layout"] == "zones")
    return drawn


def _map(axes: Axes, scene: Scene) -> None:
    """A layered map, in which each belief is a card and a zone is a border around its cards."""
    beliefs = {belief["id"]: belief for belief in scene["beliefs"]}
    for zone in reversed([zone for zone in scene["zones"] if zone["shown"]]):
        for name in zone["shown"]:
            _box(axes, beliefs[name], 7, look.ZONES[(zone["id"] - 1) % len(look.ZONES)], 1)
        member, right, down = zone["title_at"]
        place = beliefs[member]["x"] + right, beliefs[member]["y"] + down - look.LINE / 2
        _text(axes, place, zone["title"], weight="bold")
    for edge in scene["edges"]:
        codes = [Path.MOVETO, *[Path.LINETO] * (len(edge["path"]) - 4), *[Path.CURVE4] * 3]
        _arrow(axes, edge, path=Path(edge["path"], codes))
    for belief in beliefs.values():
        if belief["left_out"]:
            _box(axes, belief, 8, look.LEFT_OUT, 1)
        _box(axes, belief, 0, ("white", look.STATUSES[belief["status"]]["border"]), 2.5)
        left, top = belief["x"] - belief["card"][0] / 2, belief["y"] - belief["card"][1] / 2
        _belief(axes, (left, top), 10, belief["status"], belief["side"] == 1)
        for number, line in enumerate(belief["label"]):
            place = belief["x"], top + look.PADDING + 2 + number * look.LINE
            _text(axes, place, line, weight="bold" if number < belief["heading"] else "normal")


def _box(axes: Axes, belief: Any, room: float, colours: tuple[str, str], layer: float) -> None:
    wide, high = (length + 2 * room for length in belief["card"])
    corner, shape = (belief["x"] - wide / 2, belief["y"] - high / 2), "round,pad=0,rounding_size=8"
    style = {"facecolor": colours[0], "edgecolor": colours[1], "linewidth": 1.5, "zorder": layer}
    axes.add_patch(FancyBboxPatch(corner, wide, high, shape, **style))  # type: ignore[arg-type]


def _graph(axes: Axes, scene: Scene) -> None:
    beliefs = {belief["id"]: belief for belief in scene["beliefs"]}
    at = {name: (belief["x"], belief["y"]) for name, belief in beliefs.items()}
    seen: set[str] = set()
    for zone in (zone for zone in scene["zones"] if zone["shown"]):
        members, colours = set(zone["shown"]), look.ZONES[(zone["id"] - 1) % len(look.ZONES)]
        ends = [(e["source"], e["target"]) for e in scene["edges"] if e["sign"]]
        strokes = [(at[a], at[b]) for a, b in ends if {a, b} <= members]
        reach = look.HALO * (0.75 if members & seen else 1)
        _region(axes, [*strokes, *((at[name], at[name]) for name in zone["shown"])], reach, colours)
        member, right, down = zone["title_at"]
        place = at[member][0] + right, at[member][1] + down - look.LINE / 2
        _text(axes, place, zone["title"], weight="bold")
        seen |= members
    for name, belief in beliefs.items():
        if belief["left_out"]:
            _region(axes, [(at[name], at[name])], belief["radius"] + 10, look.LEFT_OUT)
        elif name not in seen:
            _region(axes, [(at[name], at[name])], belief["radius"] + 7, ("white", "white"))
    for edge in scene["edges"]:
        pair = edge["source"], edge["target"]
        _edge(axes, edge, [at[n] for n in pair], [beliefs[n]["radius"] + 4 for n in pair])
    for name, belief in beliefs.items():
        (x, y), radius = at[name], belief["radius"]
        _belief(axes, (x, y), radius, belief["status"], belief["side"] == 1)
        for number, line in enumerate(belief["label"]):
            _text(axes, (x, y + radius + 4 + number * look.LINE), line)


def _region(
    axes: Axes, strokes: list[tuple[Point, Point]], reach: float, colours: tuple[str, str]
) -> None:
    """Shade a zone with thick strokes along its edges. A convex hull would cover non-members."""
    xs = [x for (a, _), (b, _) in strokes for x in (a, b + 0.1, math.nan)]
    ys = [y for (_, a), (_, b) in strokes for y in (a, b, math.nan)]
    for colour, width in ((colours[1], 2 * reach + 3), (colours[0], 2 * reach)):
        axes.plot(
            xs, ys, color=colour, linewidth=width, solid_capstyle="round", zorder=1, snap=False
        )


def _edge(axes: Axes, edge: dict[str, Any], ends: list[Point], gaps: list[float]) -> None:
    bend = edge["bend"]
    if ends[0] == ends[1]:
        (x, y), gap = ends[0], gaps[0]
        ends, gaps, bend = (
            [(x + 0.3 * gap, y - gap), (x + gap, y - 0.2 * gap)],
            [0, 0],
            -1.8 + 3 * bend,
        )
    shape = {"connectionstyle": f"arc3,rad={bend}", "shrinkA": gaps[0], "shrinkB": gaps[1]}
    _arrow(axes, edge, posA=ends[0], posB=ends[1], **shape)


def _arrow(axes: Axes, edge: dict[str, Any], **shape: Any) -> None:
    style, width = look.EDGES[edge["sign"]], 1.1 + 1.1 * min(edge["weight"], 1)
    shape |= {"color": style["colour"], "linewidth": width, "mutation_scale": 16, "zorder": 2}
    dashes = (0, [length / width for length in style["dashes"]]) if style["dashes"] else "solid"
    head = _HEADS[style["head"]][edge["mutual"]]
    axes.add_patch(FancyArrowPatch(arrowstyle=head, linestyle=dashes, **shape))


def _belief(axes: Axes, at: Point, radius: float, status: str, square: bool = False) -> None:
    style, half = look.STATUSES[status], 0.9 * radius
    shape = (
        Rectangle((at[0] - half, at[1] - half), 2 * half, 2 * half)
        if square
        else Circle(at, radius)
    )
    shape.set(facecolor=style["fill"], edgecolor=style["border"], linewidth=2, zorder=3)
    axes.add_patch(shape)
    size = 1.25 * radius
    axes.text(
        *at,
        style["mark"],
        color=style["ink"],
        size=size,
        ha="center",
        va="center_baseline",
        zorder=4,
    )


def _text(axes: Axes, at: Point, text: str, **style: Any) -> None:
    axes.text(
        *at,
        text,
        size=look.FONT - 1,
        color=look.INK,
        ha="center",
        va="top",
        zorder=5,
        bbox={"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.5},
        **style,
    )


def _legend(axes: Axes, left: float, top: float, has_sizes: bool) -> None:
    entries = iter(range(3 * _LEGEND_COLUMNS))

    def entry(meaning: str) -> Point:
        column, row = divmod(next(entries), 3)
        x, y = left + 235 * column, top + _LEGEND_ROW * row
        axes.text(x + 28, y, meaning, size=look.FONT - 1, color=look.INK, va="center_baseline")
        return x, y

    for status, style in look.STATUSES.items():
        _belief(axes, entry(style["meaning"]), 10, status)
    x, y = entry(look.MEANINGS["size"] * has_sizes)
    if has_sizes:
        _belief(axes, (x - 11, y), 5, "doubtful")
        _belief(axes, (x + 8, y), 11, "doubtful")
    for sign, line in look.EDGES.items():
        x, y = entry(line["meaning"])
        _edge(
            axes,
            {"sign": sign, "bend": 0, "weight": 1, "mutual": False},
            [(x - 20, y), (x + 20, y)],
            [0, 0],
        )
    for meaning, colours in (("zone", look.ZONES[0]), ("left_out", look.LEFT_OUT)):
        place = entry(look.MEANINGS[meaning])
        _region(axes, [(place, place)], 11, colours)
    _belief(axes, entry(look.MEANINGS["side"]), 10, "doubtful", square=True)
