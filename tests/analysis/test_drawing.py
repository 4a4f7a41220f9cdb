"""Layered maps, plots, and the HTML that a notebook shows."""

import itertools
import random
from xml.etree import ElementTree

import pytest

import kg_rz
from kg_rz.analysis.drawing import layers, look
from tests.support import ROOT
from tests.support.graphs import AWKWARD, awkward


@pytest.mark.parametrize("seed", range(30))
def test_no_cards_overlap_and_without_a_cycle_each_argument_is_below_its_parent(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 40)
    heights = [rng.randint(38, 150) for _ in range(size)]
    edges = [
        (n, rng.randrange(min(n, 1 + seed)), rng.choice((1, -1)))
        for n in range(1, size)
        if rng.random() < 0.9
    ]
    places, _ = layers.places(heights, edges)
    assert all(places[source, 1] > places[target, 1] for source, target, _ in edges)
    edges += [(rng.randrange(size), rng.randrange(size), -1) for _ in range(seed)]
    places, _ = layers.places(heights, edges)
    for a, b in itertools.combinations(range(size), 2):
        across, down = abs(places[a] - places[b])
        assert across > look.CARD or down > (heights[a] + heights[b]) / 2


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_a_debate_is_plotted_in_cards_with_titles_and_other_graphs_as_dots():
    debate = kg_rz.analyze(ROOT / "examples" / "car-free.argdown")
    assert "Close the street" in texts(debate.plot())
    assert "Close the street" not in texts(debate.plot(layout="zones"))
    assert debate.plot()._repr_png_().startswith(b"\x89PNG")


def test_the_trust_chart_has_the_best_source_on_top_and_needs_sources():
    result = kg_rz.analyze(ROOT / "examples" / "village.csv", single_valued="built")
    labels = [label.get_text() for label in result.plot("trust").axes[0].get_yticklabels()]
    assert labels[0] == "tourist leaflet" and len(labels) == 3
    with pytest.raises(kg_rz.NotFoundError, match="no sources"):
        kg_rz.analyze(ROOT / "examples" / "damp-wall").plot("trust")


def test_hostile_text_stays_text_in_a_notebook(kb):
    report = kb.load(graph := awkward())
    script = AWKWARD[0]
    for shown in (
        graph,
        report,
        report.result,
        kb.explain(script),
        kb.retract(script, dry_run=True),
    ):
        page = ElementTree.fromstring(f"<p>{shown._repr_html_().replace('&nbsp;', ' ')}</p>")
        assert script in "".join(page.itertext())
        assert not {"script", "img"} & {element.tag for element in page.iter()}
    assert report.result.plot(layout="layers")._repr_png_().startswith(b"\x89PNG")
