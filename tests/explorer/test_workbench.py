"""The whole job in a real browser: from dropping in files to downloading the clean table."""

import csv
import io
import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support import ROOT
from tests.support.graphs import AWKWARD

FIRMS = sorted((ROOT / "examples" / "firms").iterdir())
AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"


@pytest.fixture
def visit(page, service, kb):
    return lambda tab="": page.goto(f"{service.base_url}#graph={kb.graph}&tab={tab}")


def settle(page):
    expect(page.locator("body.busy")).to_have_count(0)


def switch(page, tab):
    page.locator("#tabs").get_by_role("link", name=tab).click()
    expect(
        page.locator("#caption" if tab == "Map" else f"#work h2:text-is('{tab}')")
    ).to_be_visible()
    settle(page)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choice(page, name):
    return page.get_by_role("combobox", name=name, exact=True)


def column(page, number):
    return page.locator(f"tbody td:nth-child({number})")


def load(page):
    button(page, "Load").click(timeout=120_000)
    expect(page.locator("#notice")).to_contain_text("Loaded", timeout=120_000)


def audit(page, name):
    """No serious fault of accessibility, and nothing wider than the window."""
    settle(page)
    if folder := os.environ.get("KG_RZ_SCREENSHOTS"):
        page.screenshot(path=Path(folder, f"{name}.png"))
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text("utf-8"))
    found = page.evaluate("axe.run().then((report) => report.violations)")
    grave = [one for one in found if one["impact"] in ("serious", "critical")]
    assert [(name, one["id"], one["nodes"][0]["html"]) for one in grave] == []
    holders = page.locator("html, #work, dialog")
    assert holders.evaluate_all("all => all.every((e) => e.scrollWidth <= e.clientWidth)"), name


def test_raw_flights_become_a_clean_table(page, visit, kb, corpus):
    visit()
    page.set_input_files("#files", corpus / "raw" / "flights-20111201.tsv.gz")
    expect(page.locator("progress")).to_be_visible()
    expect(choice(page, "Key")).to_have_value("flight", timeout=120_000)
    expect(choice(page, "Source")).to_have_value("source")
    expect(page.get_by_label("Type of actual arrival")).to_have_value("date")
    expect(page.get_by_label("actual arrival has one true value")).to_be_checked()
    audit(page, "flights-load")
    assert kb.graph not in kb.graphs()["name"].tolist()
    load(page)

    expect(page.locator(".dt-info")).to_contain_text(f"of {kb.figures()['items']:,} rows")
    page.locator("#work").get_by_label("Search").fill("aa-1007-tpa actual")
    expect(column(page, 2)).to_have_text(["actual arrival", "actual departure"])
    button(page, "AA-1007-TPA-MIA").first.click()
    expect(page.locator(".rival.leads")).to_contain_text("writes")
    assert page.locator(".rival").count() > 1
    audit(page, "flights-item")
    page.keyboard.press("Escape")

    first = kb.review(1).iloc[0]
    switch(page, "Review")
    expect(page.locator("#item-title")).to_contain_text(first["subject"])
    settled = kb.confirm(*first[["subject", "predicate", "object"]], dry_run=True).settled
    page.keyboard.press("1")
    expect(page.locator(".outcome")).to_contain_text(f"This settles {settled:,} other items")
    audit(page, "flights-review")

    switch(page, "Download")
    with page.expect_download() as saved:
        button(page, "The clean table as csv").click()
    records = {
        row["subject"]: row
        for row in csv.DictReader(saved.value.path().read_text("utf-8-sig").splitlines())
    }
    assert records[first["subject"]][first["predicate"]] == first["object"]


def test_corrections_change_how_files_are_read_and_compared(page, visit, kb):
    visit()
    page.set_input_files("#files", FIRMS)
    choice(page, "Key").first.select_option("name")
    expect(choice(page, "Key").nth(1)).to_have_value("Name")
    page.get_by_label("phone has one true value").uncheck()
    settle(page)
    page.get_by_label("Type of staff").select_option("exact")
    load(page)
    found = kb.values("Elm").set_index("predicate")["verdict"]
    assert found["phone"] == "several"
    assert kb.values("hle", predicate="staff")["verdict"].tolist() == ["tied"]


def test_a_bad_file_shows_its_error_beside_its_name_and_nothing_is_stored(page, visit, kb, file):
    visit()
    bad = file("source,target,weight\na,b,1\nb,c,heavy\n", "bad.csv")
    for good in ([], FIRMS):
        page.set_input_files("#files", [bad, *good])
        expect(page.locator("li.box")).to_have_count(1 + len(good))
        expect(page.locator("li.bad h3")).to_have_text("bad.csv")
        expect(page.locator("li.bad")).to_contain_text("line 3")
        expect(button(page, "Load")).to_be_disabled()
    audit(page, "bad-file")
    assert kb.graph not in kb.graphs()["name"].tolist()
    button(page, "Remove bad.csv").click()
    load(page)
    assert kb.figures()["items"] == 12


def test_tables_are_filtered_sorted_and_paged_and_survive_a_reload(page, visit, kb, file):
    rows = [f"s{s},e{n},size,{n + (s == 2) * (n % 2)}" for n in range(60) for s in range(3)]
    kb.load(file("\n".join(["source,subject,predicate,object", *rows])), single_valued="*")
    visit()
    choice(page, "Verdict").select_option("settled")
    expect(page.locator(".dt-info")).to_contain_text("1 to 25 of 30 rows")
    page.reload()
    expect(page.locator(".dt-info")).to_contain_text("1 to 25 of 30 rows")
    page.locator("th", has_text="Best value").get_by_role("button").press("Enter")
    expect(column(page, 3).nth(1)).to_have_text("3")
    page.get_by_label("Next").press("Enter")
    expect(column(page, 3)).to_have_text(["51", "53", "55", "57", "59"])
    switch(page, "Sources")
    button(page, "s2").click()
    expect(page.locator(".dt-info")).to_contain_text("of 30 rows")


def test_review_goes_by_keyboard_and_history_undoes_after_a_reload(page, visit, kb):
    kb.load(ROOT / "examples" / "village.csv", single_valued="built")
    visit("review")

    def press(key, then):
        expect(page.locator(".review")).to_be_focused()
        settle(page)
        page.keyboard.press(key)
        expect(page.locator(".review")).to_contain_text(then)

    press("s", "the bridge · built")
    press("2", "Confirmed “1846”")
    press("u", "Undone")
    press("b", "the school · built")
    press("o", "Another value")
    page.keyboard.type("1899\n")
    expect(page.locator(".outcome")).to_contain_text("Confirmed “1899”")
    assert kb.values(verdict="confirmed")["object"].tolist() == ["1899"]
    page.reload()
    switch(page, "History")
    button(page, f"Undo revision {kb.history()['revision'][0]}").click()
    expect(page.locator("#notice")).to_contain_text("Undone")
    assert kb.values(verdict="confirmed").empty


@pytest.mark.parametrize(("width", "scheme"), [(1400, "light"), (375, "dark")])
def test_hostile_text_stays_text_in_every_view_and_each_is_accessible(
    page, visit, kb, width, scheme
):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)
    script, image = AWKWARD[:2]
    table = io.StringIO()
    rows = [
        [source, text, value]
        for text in AWKWARD
        for source, value in ((script, image), (image, text + " x"), ("__proto__", image))
    ]
    csv.writer(table).writerows([["source", "id", image], *rows])
    name = "<img src=x onerror='window.broken = true'>.csv"
    visit()
    page.get_by_text("More options").click()
    page.get_by_label("Read tables as").select_option("records")
    page.set_input_files(
        "#files", {"name": name, "mimeType": "text/csv", "buffer": table.getvalue().encode()}
    )
    expect(page.locator("li.box h3")).to_have_text(name)
    expect(page.locator("tbody b")).to_have_text(image)
    audit(page, f"{scheme}-load")
    load(page)
    button(page, "Close").click()
    page.locator("#work").get_by_label("Search").fill("<script>window")
    expect(column(page, 2).first).to_have_text(image)
    button(page, script).click()
    expect(page.locator(".rival.leads h4")).to_have_text(image)
    audit(page, f"{scheme}-item")
    page.get_by_label("Another value").fill(script)
    button(page, "Confirm it").click()
    expect(page.locator("#notice")).to_contain_text(script)
    for tab in ("Review", "Map", "Conflicts", "Beliefs", "Sources", "History", "Values"):
        switch(page, tab)
        if tab != "Map":
            expect(page.locator("#work")).to_contain_text("window.broken")
        audit(page, f"{scheme}-{tab.lower()}")
        assert (
            page.evaluate("window.broken") is None and not page.locator("img, main script").count()
        )
    switch(page, "Download")
    audit(page, f"{scheme}-download")


def test_a_real_debate_opens_on_its_thesis_in_readable_cards(page, visit, corpus):
    visit()
    page.set_input_files("#files", corpus / "arguments" / "argdown" / "veggie_debate.argdown")
    load(page)
    expect(page.locator("#caption")).to_contain_text("The top of the debate: 16 of 47")
    top = min(page.evaluate("explorer.scene.beliefs"), key=lambda belief: belief["y"])
    assert top["label"][: top["heading"]] == ["Fleisch-OK"]
    assert page.evaluate("explorer.picture.network.getScale()") >= 0.75
    frame = page.locator("#picture").bounding_box()
    page.mouse.click(frame["x"] + frame["width"] / 2, frame["y"] + 70)
    expect(page.locator("#panel")).to_contain_text("Id: Fleisch-OK")
    audit(page, "debate")
    button(page, "Show more").click()
    expect(page.locator("#caption")).to_contain_text("47 beliefs in")
