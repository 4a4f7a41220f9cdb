"""A scene: what is to be drawn, with its places, as plain data for the page and the picture."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from kg_rz.analysis.drawing import labels, layers, look
from kg_rz.analysis.drawing import layout as plane
from kg_rz.analysis.drawing.sample import Sample, is_debate, matrices
from kg_rz.analysis.workings import Workings
from kg_rz.common.constants import LAYOUTS, MOST_SHOWN
from kg_rz.common.jsonable import jsonable
from kg_rz.common.ranges import choice, number
from kg_rz.common.settings import checked_option
from kg_rz.common.wording import counted
from kg_rz.core.arrays import Ints, Matrix

Scene = dict[str, Any]
Rows = list[dict[str, Any]]
_BRANCHES = 5
_LISTED_ZONES = 100
_SMALLEST, _LARGEST = 8, 24
_SHOWN = number(f"a whole number from 10 to {MOST_SHOWN}", lambda n: n in range(10, MOST_SHOWN + 1))


class Stage:
    """Chooses and lays out the beliefs to show. A preview keeps both, and changes only results."""

    def __init__(
        self,
        graph: str,
        workings: Workings,
        zone: int | None,
        around: str | Iterable[str],
        limit: int,
        layout: str,
    ) -> None:
        self._graph, self._stored, self._zone = graph, workings, zone
        limit, layout = checked_view(limit, layout)
        self._is_layered = workings.derived(is_debate) if layout == "auto" else layout == "layers"
        centres = [around] if isinstance(around, str) else list(around)
        self._sample = Sample(workings, zone, centres, limit, self._is_layered)
        self._shown = workings.describe(self._sample.numbers)
        one, other, drawn = self._sample.pairs()
        self._undrawn = set(zip(one[~drawn].tolist(), other[~drawn].tolist(), strict=True))
        named = self._shown["text"].fillna(self._shown["id"])
        self._labels = [labels.label(text) for text in named]
        self._cards = list(map(_card, self._shown["id"], named)) if self._is_layered else []
        self._places = (
            self._in_layers() if self._is_layered else self._placed(one[drawn], other[drawn])
        )
        self._top = float(workings.solution.standing.confidence.max(initial=1e-9))

    @property
    def ids(self) -> list[str]:
        return self._shown["id"].tolist()

    def scene(self, preview: Workings | None = None) -> Scene:
        """The scene with the stored results, or with those of a `preview`."""
        workings = preview or self._stored
        numbers = workings.ids.get_indexer(pd.Index(self._shown["id"]))
        kept = np.flatnonzero(numbers >= 0)
        beliefs, edges = (
            self._beliefs(workings, numbers[kept], kept),
            self._edges(workings, numbers[kept], kept),
        )
        cards = {belief["id"]: belief for belief in beliefs}
        for edge in edges if self._is_layered else ():
            edge["path"] = layers.route(cards[edge["source"]], cards[edge["target"]], edge["bend"])
        titled = _titled_over_cards if self._is_layered else _titled
        return {
            "graph": self._graph,
            "kind": self._sample.kind,
            "layout": "layers" if self._is_layered else "zones",
            "caption": self._caption(workings, len(beliefs)),
            "figures": workings.figures()
            | {"theta": workings.settings.theta, "highest": self._top},
            "around": self._stored.ids.take(self._sample.centres).tolist(),
            "beliefs": beliefs,
            "edges": edges,
            "zones": titled(_zones(workings, numbers[kept]), beliefs, edges),
        }

    def _in_layers(self) -> list[list[float]]:
        """The x and y of each card. A neutral edge places a belief only if it has no other."""
        numbers, edges = self._sample.numbers, []
        for sign, matrix in self._stored.derived(matrices).items():
            among = matrix[numbers][:, numbers].tocoo()
            edges += [
                (a, b, sign) for a, b in zip(among.row.tolist(), among.col.tolist(), strict=True)
            ]
        signed = {end for *ends, sign in edges if sign for end in ends}
        edges = [edge for edge in edges if edge[2] or edge[0] not in signed]
        found, stacks = layers.places([card["card"][1] for card in self._cards], edges)
        for place, top in stacks.items():
            self._cards[place]["stack"] = top
        return [[x, y] for x, y in found.tolist()]

    def _placed(self, one: Ints, other: Ints) -> list[list[float]]:
        """The x and y of each belief. An edge that leaves a zone is longer, to set zones apart."""
        zones = self._stored.solution.atlas.zones[:, self._sample.numbers].T.tocsr()
        inside = np.diff(zones.indptr) > 0
        if self._stored.solution.network.anchors is not None:
            one, other = np.concatenate([[one, other], _ties(zones, one, other)], axis=1)
        shared = (zones @ zones.T).toarray()[one, other]
        lengths = np.select(
            [shared > 0, shared < 0, inside[one] | inside[other]], [1, 1.25, 1.35], 1
        )
        extents = map(labels.extent, self._labels)
        boxes = tuple((max(2.0 * _LARGEST, wide), 2.0 * _LARGEST + high) for wide, high in extents)
        links = tuple(zip(one.tolist(), other.tolist(), lengths.tolist(), strict=True))
        centres = plane.places(boxes, links).tolist()
        # A label hangs below its belief.
        return [
            [round(x, 1), round(y - height / 2 + _LARGEST, 1)]
            for (x, y), (_, height) in zip(centres, boxes, strict=True)
        ]

    def _beliefs(self, workings: Workings, numbers: Ints, kept: Ints) -> Rows:
        before = self._shown.take(kept).reset_index(drop=True)
        table = before[["id"]].merge(workings.ranked, on="id")
        share = np.minimum(table["confidence"] / self._top, 1.2)
        rows: Rows = jsonable(
            table.assign(
                radius=(_SMALLEST + (_LARGEST - _SMALLEST) * share).round(1),
                left_out=np.isin(numbers, workings.solution.witnesses.left_out),
                hidden=self._sample.hidden_neighbours()[kept],
                stored_confidence=before["confidence"],
                stored_status=before["status"],
            )
        )
        for row, place in zip(rows, kept, strict=True):
            row |= {
                "label": self._labels[place],
                "x": self._places[place][0],
                "y": self._places[place][1],
            } | (self._cards[place] if self._is_layered else {})
        return rows

    def _edges(self, workings: Workings, numbers: Ints, kept: Ints) -> Rows:
        """The edges to draw. Those of one sign between two beliefs are drawn as one."""
        ids = self.ids
        pairs: dict[tuple[int, int], Rows] = defaultdict(list)
        for sign, matrix in workings.derived(matrices).items():
            among = matrix[numbers][:, numbers].tocoo()
            ends = zip(kept[among.row].tolist(), kept[among.col].tolist(), strict=True)
            weights = dict(zip(ends, among.data.tolist(), strict=True))
            for (source, target), weight in weights.items():
                back = weights.get((target, source), 0) if source != target else 0
                pair = min(source, target), max(source, target)
                if pair not in self._undrawn and not (back and source > target):
                    edge = {"source": ids[source], "target": ids[target], "sign": sign}
                    pairs[pair].append({**edge, "weight": max(weight, back), "mutual": bool(back)})
        for (first, _), edges in pairs.items():  # several edges of one pair bend apart
            for at, one in enumerate(edges):
                way = 1 if one["source"] == ids[first] else -1
                one["bend"] = 0.3 * way * (at - (len(edges) - 1) / 2)
        return [edge for pair in sorted(pairs) for edge in pairs[pair]]

    def _caption(self, workings: Workings, shown: int) -> str:
        figures = workings.figures()
        total = f"{counted(figures['beliefs'], 'belief')} in {counted(figures['zones'], 'zone')}"
        part = {
            "whole": total,
            "atlas": f"The leading zones: {shown:,} of {total}",
            "theses": f"The top of the debate: {shown:,} of {total}",
            "zone": f"Zone {self._zone}: {shown:,} of {total}",
            "around": f"A neighbourhood: {shown:,} of {total}",
        }[self._sample.kind]
        left = f" The edges of {counted(len(self._undrawn), 'more pair')} are not drawn."
        return f"{part}, at θ = {workings.threshold:.3g}.{left * bool(self._undrawn)}"


def checked_view(limit: int, layout: str) -> tuple[int, str]:
    """The options of a picture, or a `SettingsError`."""
    most = int(checked_option("limit", _SHOWN, limit))
    return most, checked_option("layout", choice(*LAYOUTS), layout)


def _card(name: str, text: str) -> dict[str, Any]:
    """A card's `label`, the lines of that which are its `heading`, and its width and height."""
    lines, heading = labels.card(name, text)
    size = [look.CARD, look.LINE * len(lines) + 2 * look.PADDING]
    return {"label": lines, "heading": heading, "card": size}


def _ties(zones: Matrix, one: Ints, other: Ints) -> Ints:
    """Pairs that draw the members of each zone together, where entities join them and no edge does.

    `zones` has a row for each belief that is shown, and `one` and `other` are the ends of its
    edges.
    """
    size = zones.shape[0]
    _, piece = csgraph.connected_components(
        sparse.csr_array((np.ones(len(one)), (one, other)), (size, size)), directed=False
    )
    pairs = []
    for members in np.split((by_zone := zones.T.tocsr()).indices, by_zone.indptr[1:-1]):
        heads = members[np.unique(piece[members], return_index=True)[1]]
        pairs += [(heads[(at - 1) // _BRANCHES], heads[at]) for at in range(1, len(heads))]
    return np.array(pairs, dtype=int).reshape(-1, 2).T


def _zones(workings: Workings, numbers: Ints) -> Rows:
    """The best zones and those that are in view, each with the belief that leads either side."""
    atlas, level = workings.solution.atlas, workings.solution.standing.level
    in_view = atlas.zones[:, numbers]
    rows = np.union1d(
        np.flatnonzero(np.diff(in_view.indptr)), np.arange(len(atlas.ids))[:_LISTED_ZONES]
    )
    ids, texts, zones = workings.ids, workings.beliefs["text"].array, []
    for row in rows.tolist():
        own, seen = (slice(*matrix.indptr[row : row + 2]) for matrix in (atlas.zones, in_view))
        members, signs = atlas.zones.indices[own], atlas.zones.data[own]
        sides = [side for side in (members[signs > 0], members[signs < 0]) if len(side)]
        leaders = [int(side[np.argmin(level[side])]) for side in sides]
        shown = ids.take(numbers[in_view.indices[seen]]).tolist()
        name = f"Zone {atlas.ids[row]}"
        zones.append(
            {
                "id": int(atlas.ids[row]),
                "rank": row + 1,
                "size": len(members),
                "name": jsonable(workings.zone_table["name"].iloc[row]),
                "title": name
                if len(shown) == len(members)
                else f"{name}: {len(shown)} of {len(members):,}",
                "sides": [
                    {"size": len(side), "id": ids[first], "text": jsonable(texts[first])}
                    for side, first in zip(sides, leaders, strict=True)
                ],
                "shown": shown,
            }
        )
    return zones


def _titled_over_cards(zones: Rows, beliefs: Rows, _edges: Rows) -> Rows:
    """As `_titled`, for a layered map: a title stands over the zone's highest card."""
    cards = {belief["id"]: belief for belief in beliefs}
    for zone in (zone for zone in zones if zone["shown"]):
        top = min(zone["shown"], key=lambda name: cards[name]["y"] - cards[name]["card"][1] / 2)
        zone["title_at"] = [top, -look.CARD / 4, -cards[top]["card"][1] / 2 - 1.4 * look.LINE]
    return zones


def _titled(zones: Rows, beliefs: Rows, edges: Rows) -> Rows:
    """Place each visible zone's title: `title_at` is a member's id and an x and y offset."""
    at = {belief["id"]: np.array([belief["x"], belief["y"]]) for belief in beliefs}
    boxes = [(at[b["id"]], [2 * look.HALO if b["zone"] else 2 * b["radius"]] * 2) for b in beliefs]
    for belief in beliefs:
        width, height = labels.extent(belief["label"])
        boxes.append((at[belief["id"]] + [0, belief["radius"] + height / 2], [width, height]))
    for edge in edges:
        boxes += [(p, [8, 8]) for p in np.linspace(at[edge["source"]], at[edge["target"]], 7)]
    for zone in (zone for zone in zones if zone["shown"]):
        size = 1.4 * np.array(labels.extent([zone["title"]]))
        beside, above = look.HALO + size / 2 + 5
        ways = [(0, -above), (-beside, -12), (beside, -12), (0, above + 2 * look.LINE)]
        members = sorted(zone["shown"], key=lambda name: at[name][1])
        offers = [(name, way) for way in ways for name in members]
        places = np.array([at[name] + way for name, way in offers])
        best = plane.clearest(places, size, *map(np.array, zip(*boxes, strict=True)))
        zone["title_at"] = [offers[best][0], *map(float, offers[best][1])]
        boxes.append((places[best], size.tolist()))
    return zones
