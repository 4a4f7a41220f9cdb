"""The colours and marks that the page and the picture share. Nothing is shown by colour alone."""

from typing import Any

from kg_rz.common.constants import STATUS_COLOURS

INK, GREY, RED = "#1b2430", "#9aa1ac", STATUS_COLOURS["defeated"]
#: The size of a label's letters, the height of its lines, and the width of its letters.
FONT, LINE, LETTER = 14, 16, 7.3
#: How far a zone's shading reaches from a belief's centre.
HALO = 40
#: The width of a card in a layered map, and the room around its text.
CARD, PADDING = 206, 11

#: Fill and outline.
ZONES = (
    ("#dcf0df", "#6cb27e"),
    ("#e1e8fa", "#8a9fd6"),
    ("#fbf0d2", "#d3b25a"),
    ("#ede2f6", "#b195cf"),
    ("#d8f1f2", "#62b3b8"),
    ("#f3e6da", "#c19c7a"),
    ("#eaf2cf", "#a3b85a"),
)
LEFT_OUT = ("#fbe0dd", "#e08b83")

_STATUSES = {
    "supported": (STATUS_COLOURS["supported"], "#123c6e", "✓", "white", "accepted, and supported"),
    "assumed": (STATUS_COLOURS["assumed"], "#1f63b5", "✓", INK, "accepted, only assumed"),
    "contested": (STATUS_COLOURS["contested"], "#8a6210", "?", INK, "contested"),
    "defeated": ("white", RED, "✕", RED, "defeated"),
    "doubtful": ("#eef0f2", GREY, "", INK, "doubtful: below θ"),
}
STATUSES = {
    name: dict(zip(("fill", "border", "mark", "ink", "meaning"), values, strict=True))
    for name, values in _STATUSES.items()
}
EDGES: dict[int, dict[str, Any]] = {
    1: {"colour": "#44546a", "dashes": None, "head": "arrow", "meaning": "supports"},
    -1: {"colour": RED, "dashes": [7, 4], "head": "bar", "meaning": "contradicts"},
    0: {"colour": GREY, "dashes": [2, 4], "head": None, "meaning": "relates to"},
}
MEANINGS = {
    "size": "larger is more confident",
    "side": "a zone's other side",
    "zone": "reasoning zone",
    "left_out": "would unbalance a zone",
}


def shared() -> dict[str, Any]:
    """These constants as plain data, for the page's scripts."""
    sizes = {"font": FONT, "line": LINE, "halo": HALO, "padding": PADDING}
    return sizes | {
        "ink": INK,
        "statuses": STATUSES,
        "edges": EDGES,
        "zones": ZONES,
        "left_out": LEFT_OUT,
        "meanings": MEANINGS,
    }
