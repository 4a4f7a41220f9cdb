"""The explorer's map and the report, in real headless Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support import ROOT
from tests.support.graphs import AWKWARD, awkward, make
from tests.support.service import served


@pytest.fixture
def explore(page, service, kb):
    def open_it():
        page.goto(f"{service.base_url}#graph={kb.graph}&tab=map")
        expect(page.locator("#panel")).to_contain_text("accepted")

    return open_it


def search(page, piece):
    page.fill("#search", piece)
    page.press("#search", "Enter")


def point(page, belief):
    """Where on the screen a belief is drawn."""
    place = "id => explorer.picture.network.canvasToDOM(explorer.picture.at(id))"
    at, frame = page.evaluate(place, belief), page.locator("#picture").bounding_box()
    return frame["x"] + at["x"], frame["y"] + at["y"]


def colour_beside(page, belief):
    """That of the canvas, just within the reach of a zone's shading."""
    return page.evaluate(
        """id => {
            const { x, y } = explorer.picture.at(id);
            const at = explorer.picture.network.canvasToDOM({ x: x - 33, y: y - 8 });
            const pen = document.querySelector("canvas").getContext("2d");
            return [...pen.getImageData(at.x, at.y, 1, 1).data];
        }""",
        belief,
    )


def test_a_click_explains_and_a_shock_is_a_preview_until_it_is_applied(page, kb, explore):
    kb.demo()
    explore()
    expect(page.locator("#legend")).to_contain_text("contradicts")
    page.mouse.click(*point(page, "gutter"))
    expect(page.locator("#panel h2")).to_have_text("A leaking gutter soaks the wall")
    page.get_by_role("button", name="Try a shock").click()
    expect(page.locator("#preview")).to_contain_text(
        "No longer accepted: 1✕Repair the gutter first"
    )
    assert len(kb.history()) == 1
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#notice")).to_contain_text("Applied")
    assert kb.history()["kind"][0] == "shock"
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#notice")).to_contain_text("Undone")
    assert kb.history()["kind"][0] == "undo"


def test_the_shading_follows_the_threshold(page, kb, explore):
    kb.demo()
    explore()
    assert colour_beside(page, "moss") == [0xDC, 0xF0, 0xDF, 255]
    page.fill("#theta", "0.35")
    expect(page.locator("#caption")).to_contain_text("θ = 0.35")
    assert colour_beside(page, "moss")[3] == 0 and kb.figures()["theta"] == "neutral"
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#notice")).to_contain_text("Applied")
    assert kb.figures()["theta"] == 0.35


def test_rival_values_stand_side_by_side(page, kb, explore):
    kb.load(ROOT / "examples" / "village.csv", single_valued="built")
    explore()
    search(page, "mill")
    values = page.locator(".rivals .value")
    expect(values).to_have_text(["1821", "1790"])
    assert len({value.bounding_box()["y"] for value in values.all()}) == 1


def test_a_large_graph_opens_on_its_atlas_and_expands(page, kb, explore):
    kb.load(make(" ".join(f"n{n}+n{n // 20}" for n in range(1, 400))))
    explore()
    expect(page.locator("#caption")).to_contain_text("The leading zones: 75 of 400")
    search(page, "n39")
    expect(page.locator("#panel h2")).to_have_text("n39")
    expect(page.locator("#caption")).to_contain_text("A neighbourhood: 17 of 400")
    page.mouse.dblclick(*point(page, "n1"))
    expect(page.locator("#caption")).to_contain_text("A neighbourhood: 22 of 400")
    page.go_back()
    expect(page.locator("#caption")).to_contain_text("A neighbourhood: 17 of 400")


@pytest.mark.parametrize("offline", [False, True])
def test_a_script_tag_in_a_belief_stays_text(page, kb, explore, tmp_path, offline):
    kb.load(awkward())
    if offline:
        kb.report(path := tmp_path / "report.html")
        page.context.set_offline(True)
        page.goto(path.as_uri())
    else:
        explore()
    for text in (*AWKWARD[:2], "constructor"):
        search(page, text)
        expect(page.locator("#panel h2")).to_have_text(text)
    page.mouse.move(*point(page, AWKWARD[1]))
    expect(page.locator(".vis-tooltip")).to_contain_text(AWKWARD[1])
    page.fill("#theta", "0.3")
    expect(page.locator("#preview")).to_contain_text("Preview")
    assert page.evaluate("window.broken") is None and not page.locator("img").count()


def test_the_docs_page_needs_no_other_host(page, service):
    page.goto(f"{service.base_url}docs")
    expect(page.get_by_text("/api/graphs/{graph}/zones")).to_be_visible()


def test_the_explorer_asks_for_the_token(page, kb):
    kb.demo()
    with served(KG_RZ_TOKEN="sesame") as client:
        page.goto(f"{client.base_url}#graph={kb.graph}")
        page.get_by_label("Token").fill("sesame")
        page.get_by_role("button", name="Open").click()
        expect(page.locator("#caption")).to_contain_text("31 beliefs")
