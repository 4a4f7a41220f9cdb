"""Checked values: `confirm`, `review`, what they teach, and how `explain` tells of the sources."""

import json
import random

import openpyxl
import pandas as pd
import pytest

import kg_rz
from kg_rz import InputError, NotFoundError
from tests.support import ROOT
from tests.support.files import HEADER, PREFIXES
from tests.support.graphs import rows

FIRMS = ROOT / "examples" / "firms"
#: On each of twelve items, two honest sources give 1 and three copiers give 2.
CAMPS = HEADER + "".join(
    f"{source},item {item},size,{100 * item + 1 + (source in 'xyz')}\n"
    for item in range(12)
    for source in "abxyz"
)
DAYS = HEADER + "a,mill,built,1902\nb,mill,built,1790-03-02\nc,mill,built,2 March 1790\n"


def best(answering, subject="mill"):
    return rows(answering.values(subject), "object", "verdict", "sources")


@pytest.mark.parametrize("calibrate", [False, True])
def test_a_few_checks_turn_the_items_that_were_not_checked(file, calibrate):
    checks = [(f"item {item}", "size", 100 * item + 1) for item in range(3)]
    plain, result = (
        kg_rz.analyze(file(CAMPS), single_valued="size", calibrate=calibrate, confirmed=confirmed)
        for confirmed in (None, checks)
    )
    assert {text[-1] for text in plain.values()["object"]} == {"2"}
    assert {text[-1] for text in result.values()["object"]} == {"1"}
    assert result.values()["verdict"].value_counts().to_dict() == {"settled": 9, "confirmed": 3}
    sources = result.sources.set_index("id")
    assert sources["accuracy_low"]["a"] > sources["accuracy"]["x"]
    assert rows(sources.loc[["a", "x"]], "checked", "checked_right") == [(3, 0), (3, 3)]


def test_trust_is_learnt_for_each_predicate(file):
    """Each source is right on one predicate, and wrong on the other."""
    claims = HEADER + "".join(
        f"{source},i{item},{predicate},{'right' if source == predicate else 'wrong'}\n"
        for item in range(6)
        for source in "pq"
        for predicate in "pq"
    )
    checks = [(f"i{item}", predicate, "right") for item in range(4) for predicate in "pq"]
    result = kg_rz.analyze(file(claims), single_valued="*", confirmed=checks)
    assert set(result.values()["object"]) == {"right"}


@pytest.mark.parametrize(
    ("value", "expected", "added"),
    [
        ("March 2, 1790", ("1790-03-02", "confirmed", ["b", "c"]), 0),
        ("02/03/1790", ("1790-03-02", "confirmed", ["b", "c"]), 0),
        (1902, ("1902", "confirmed", ["a"]), 0),
        ("1790", ("1790-03-02", "confirmed", ["b", "c"]), 1),
        ("1902-05-21", ("1902-05-21", "confirmed", ["a"]), 1),
        ("1850", ("1850", "confirmed", []), 1),
    ],
)
def test_a_value_is_matched_by_meaning_or_is_new(
    kb, file, content, snapshot, value, expected, added
):
    claims = file(DAYS)
    kb.load(claims, single_valued="built")
    before, stored = content(), snapshot()
    assert kb.confirm("MILL", "Built", value, dry_run=True).dry_run and snapshot() == stored
    assert kb.confirm("MILL", "Built", value).edits["beliefs_added"] == added
    assert best(kb) == [expected]
    result = kg_rz.analyze(claims, single_valued="built", confirmed=[("mill", "built", value)])
    for name in ("values", "conflicts"):
        pd.testing.assert_frame_equal(getattr(kb, name)(), getattr(result, name)())
    pd.testing.assert_frame_equal(kb.sources(), result.sources)
    assert not any(kb.load(claims).changes.values())
    kb.undo()
    assert content() == before


def test_a_confirmation_outlasts_its_sources_and_meets_new_ones(kb, file):
    kb.load(file(DAYS), single_valued="built")
    kb.confirm("mill", "built", "1902")
    kb.load(file(DAYS.replace("1902", "1903")), confirm=lambda _warning: False)
    assert best(kb) == [("1902", "confirmed", [])]
    kb.load(file(HEADER + "d,Mill,built,21 May 1902\ne,mill,built,1600", "more.csv"))
    assert best(kb) == [("21 May 1902", "confirmed", ["d"])]
    assert rows(kb.beliefs(accepted=True), "text") == [
        ("Mill built 21 May 1902",),
        ("mill built 1902",),
    ]
    kb.confirm("mill", "built", "1902", withdraw=True)
    assert best(kb) == [("1790-03-02", "settled", ["b", "c"])] and len(kb.beliefs()) == 5
    with pytest.raises(NotFoundError, match="'1903' is not confirmed"):
        kb.confirm("mill", "built", "1903", withdraw=True)


def test_a_date_that_nothing_settles_is_refused(file):
    with pytest.raises(
        InputError, match="row 1: '04/03/1850' can be read with the day or the month"
    ):
        kg_rz.analyze(
            file(DAYS), single_valued="built", confirmed=[("mill", "built", "04/03/1850")]
        )


def test_a_thing_is_named_by_the_end_of_its_iri(file):
    data = file(PREFIXES + ":mill :in :Ash, :Elm .", "a.ttl")
    result = kg_rz.analyze(data, single_valued="in", confirmed=[("mill", "in", "elm")])
    assert rows(result.values(), "object", "verdict") == [("http://example.org/Elm", "confirmed")]


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        (
            "F2,staff,85\nF2,Staff,86",
            r"c.csv, line \d: '8.' contradicts '8.' \(.*line \d\).*Keep one",
        ),
        ("F1,staff,900", r"line 2: '900' contradicts '1,200', .* `withdraw=True`"),
        ("F2,staff,85\nF9,staff,3", "line 3: no statement is about 'F9'"),
        ("F2,stuff,85", "line 2: 'stuff' is not one predicate of the graph. Did you mean 'staff'"),
        ("F2,staff,n/a", "reads as a marker"),
        ("F2,staff,", "no row has an object"),
        (",staff,4", "line 2: the subject of '4' is empty"),
    ],
)
def test_a_faulty_table_is_refused_and_nothing_is_written(kb, file, snapshot, table, problem):
    kb.load(FIRMS, single_valued="*")
    kb.confirm("F1", "staff", "1,200")
    before = snapshot()
    with pytest.raises(InputError, match=problem):
        kb.confirm(file("subject,predicate,object\n" + table, "c.csv"))
    assert snapshot() == before


def test_review_puts_first_what_settles_most_and_leaves_out_what_is_checked(file):
    lone = "u,odd,size,1\nv,odd,size,2\na,sure,size,5\nb,sure,size,5\n"
    result = kg_rz.analyze(file(CAMPS + lone), single_valued="size")
    first, *others = result.review().to_dict("records")
    assert first["subject"].startswith("item") and first["settles"] == pytest.approx(11 * 0.4)
    assert len(others) == 12 and "odd" in [row["subject"] for row in others[:6]]
    checked = kg_rz.analyze(
        file(CAMPS + lone), single_valued="size", confirmed=[("odd", "size", 1)]
    )
    assert "odd" not in set(checked.review()["subject"])


def test_a_sheet_from_review_is_filled_in_and_handed_back(kb, file, cli, tmp_path):
    kb.load(file(CAMPS.replace("item", "=item")), single_valued="size")
    cli("review", "--limit", 5, "--out", path := tmp_path / "sheet.xlsx")
    book = openpyxl.load_workbook(path)
    for subject, _, value, _, runner_up, _ in list(book.active)[1:4]:
        assert subject.data_type == "s" and value.value is None
        value.value = int(runner_up.value)
    book.save(path)
    done = cli("confirm", path)
    assert "passed over 2 rows" in done.stderr and "9 other items" in done.stdout
    assert len(json.loads(cli("review", "--json").stdout)) == 9

    kb.review(1, out=(path := tmp_path / "sheet.csv"))
    sheet = pd.read_csv(path, dtype=str)
    sheet.assign(object=sheet["best_so_far"]).to_csv(path, index=False)
    kb.confirm(path)
    assert len(kb.values(verdict="confirmed")) == 4
    assert rows(kb.history(limit=2), "kind") == [("confirm",)] * 2


def test_the_service_takes_values_and_never_a_path(kb, service, file):
    kb.load(file(CAMPS), single_valued="size")
    root, one = f"/api/graphs/{kb.graph}", {"subject": "item 0", "predicate": "size", "object": 1}
    assert service.post(f"{root}/confirm", json=one).json()["revision"]
    assert service.post(
        f"{root}/confirm", json={"values": [one | {"subject": "item 1", "object": 101}]}
    ).json()["revision"]
    path = str(file("subject,predicate,object\nitem 2,size,201", "c.csv"))
    for route, body in (
        ("confirm", {"subject": path}),
        ("confirm", {"values": path}),
        ("apply", {"changes": [{"op": "confirm", "values": path}]}),
    ):
        assert service.post(f"{root}/{route}", json=body).status_code == 422
    assert len(service.get(f"{root}/review").json()["items"]) == 10
    assert service.get(f"{root}/review?format=csv&limit=2").text.startswith(
        "subject,predicate,object,best"
    )


def test_explain_and_sources_name_the_copiers(kb, file, cli):
    rng, claims = random.Random(0), HEADER
    for item in range(150):
        said = {
            s: rng.choice("uvwxyz") if rng.random() > a else "t"
            for s, a in {"a": 0.8, "b": 0.8, "c": 0.8, "bad": 0.4}.items()
        }
        said |= {"copy": said["bad"], "copy2": said["bad"]}
        said = (
            said
            if item
            else dict.fromkeys("ab", "t") | dict.fromkeys(["bad", "copy", "copy2"], "u")
        )
        claims += "".join(f"{source},i{item},p,{value}{item}\n" for source, value in said.items())
    kb.load(file(claims), single_valued="p", calibrate=True)
    sources = kb.sources().set_index("id")
    assert set(sources["copies"].dropna().index) == {"bad", "copy", "copy2"}
    assert sources["accuracy_low"]["a"] < 0.8 < sources["accuracy_high"]["a"]
    why = kb.explain("i0 p t0", turns=False)
    assert why.accepted and why.testimony["source"][:2].isin(["a", "b"]).all()
    assert (
        why.testimony["why"].str.contains("discounted to 0.3").tolist() == [False] * 2 + [True] * 3
    )
    assert len(why.swing) == 1 and why.swing[0] in "ab"
    assert "shares its errors with" in cli("explain", "i0 p u0", "--no-turns").stdout
    assert kb.report().text.count("data:image/svg+xml;base64") == 2
