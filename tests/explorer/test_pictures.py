"""Scenes, and the pictures that `report` draws from them."""

import io
import itertools
from xml.etree import ElementTree

import pytest
from matplotlib import image

from kg_rz import BeliefGraph, NotFoundError
from tests.support.graphs import awkward, make, random_graph


@pytest.mark.parametrize("seed", range(4))
def test_a_small_graph_is_shown_whole_with_no_belief_over_another(kb, seed):
    result = kb.load(random_graph(seed, size=40), rivals=2).result
    scene = kb.scene()
    assert {belief["id"] for belief in scene["beliefs"]} == set(result.beliefs["id"])
    for a, b in itertools.combinations(scene["beliefs"], 2):
        assert max(abs(a["x"] - b["x"]), abs(a["y"] - b["y"])) > a["radius"] + b["radius"]
        assert (a["radius"] - b["radius"]) * (a["confidence"] - b["confidence"]) >= 0
    shaded = {(zone["id"], name) for zone in scene["zones"] for name in zone["shown"]}
    assert shaded == set(zip(result.members["zone"], result.members["id"], strict=True))


def test_a_preview_keeps_the_places_and_writes_nothing(kb, snapshot):
    kb.demo()
    before, stored = snapshot(), {b["id"]: (b["x"], b["y"]) for b in kb.scene()["beliefs"]}
    tried = kb.scene(theta=0.25, changes=[{"op": "retract", "id": "gutter"}])
    del stored["gutter"]
    assert {b["id"]: (b["x"], b["y"]) for b in tried["beliefs"]} == stored
    assert "fix-gutter" in tried["change"]["dropped"] and snapshot() == before


def test_a_part_says_how_much_is_hidden(kb):
    kb.load(make(" ".join(f"n{n}+hub" for n in range(200)) + " a+b"))
    hub = next(b for b in kb.scene(around="hub")["beliefs"] if b["id"] == "hub")
    assert hub["hidden"] == 200 - 16
    assert [belief["id"] for belief in kb.scene(zone=2)["beliefs"]] == ["a", "b"]
    with pytest.raises(NotFoundError, match="no zone 3"):
        kb.scene(zone=3)


def test_the_svg_has_texts_as_text_and_a_legend(kb):
    kb.load(awkward())
    root = ElementTree.fromstring(kb.report(format="svg").data)
    texts = [element.text for element in root.iterfind(".//{*}text")]
    assert {"<script>window.broken", "Zone 1", "contradicts"} <= set(texts)
    assert root.find(".//{*}script") is None


def test_a_line_that_runs_both_ways_counts_as_two_edges(kb):
    kb.load(make("a-b b-a b+c"))
    assert len(kb.scene()["edges"]) == 2
    assert kb.report(format="svg").edges == kb.export(format="json").edges == 3


def test_the_command_writes_a_png_with_the_zone_shaded(kb, cli, tmp_path):
    kb.demo()
    cli("report", path := tmp_path / "wall.PNG")
    pixels = (image.imread(io.BytesIO(path.read_bytes()))[..., :3] * 255).round()
    assert (pixels == [0xDC, 0xF0, 0xDF]).all(axis=2).mean() > 0.02


@pytest.mark.parametrize("format", ["html", "svg"])
def test_an_empty_graph_has_a_report(kb, format):
    kb.load(BeliefGraph())
    assert "0 beliefs in 0 zones" in kb.report(format=format).text
