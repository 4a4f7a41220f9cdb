"""Merged sources in Neo4j: `values` on each front, loading again, and changing pooled values."""

import csv
import io
import json

import openpyxl
import pandas as pd
import pytest
from arro3.io import read_parquet

import kg_rz
from kg_rz import NotFoundError, SettingsError
from tests.support import ROOT
from tests.support.files import HEADER
from tests.support.graphs import rows

FIRMS = ROOT / "examples" / "firms"
CASES = ROOT / "tests" / "cases" / "values"
DAYS = HEADER + "".join(
    f"{source},mill,built,{day}\n"
    for source, day in zip(
        "abcdef", ["1902-05-21", "21 May 1902", "1902-05", "1902", "1790", "1790"], strict=True
    )
)
ORDERS = (
    HEADER
    + "uk,pier,opened,27/06/1931\nus,pier,opened,06/27/1931\n"
    + "uk,dam,opened,04/03/1950\nus,dam,opened,04/03/1950\n"
)


def assert_same(kb, result):
    for stored, expected in (
        (kb.values(), result.values()),
        (kb.values(wide=True), result.values(wide=True)),
        (kb.beliefs().drop(columns="zone"), result.beliefs.drop(columns="zone")),
        (kb.sources(), result.sources),
        (kb.conflicts(), result.conflicts()),
    ):
        pd.testing.assert_frame_equal(stored, expected)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        (FIRMS, {}),
        ("valid-time.csv", {}),
        ("multi-valued.csv", {}),
        ("confidence-column.csv", {}),
        ("subject-spelling.csv", {}),
        ("vote-split-sameas.trig", {}),
        ("tolerance-grouped.csv", {"rules": CASES / "tolerance.yaml"}),
    ],
)
def test_neo4j_answers_as_memory_does_and_a_second_load_changes_nothing(
    kb, snapshot, name, options
):
    kb.load(CASES / name, single_valued="*", **options)
    result = kg_rz.analyze(CASES / name, single_valued="*", **options)
    assert_same(kb, result)
    named = kb.query("values").astype(result.values().dtypes)
    pd.testing.assert_frame_equal(named, result.values())
    before = snapshot()
    assert_same(kb, kb.run())
    kb.load(CASES / name)
    assert snapshot() == before


def test_tables_that_come_one_by_one_merge_as_if_they_came_together(kb, file):
    first, *others = sorted(FIRMS.iterdir())
    kb.load(first, single_valued="*")
    for table in others:
        kb.load(table)
    assert_same(kb, kg_rz.analyze(FIRMS, single_valued="*"))
    kb.run(exact=True)
    assert_same(kb, kg_rz.analyze(FIRMS, single_valued="*", exact=True))
    kb.run(exact=False)
    assert_same(kb, kg_rz.analyze(FIRMS, single_valued="*"))


def test_matching_ids_are_remembered_replaced_and_forgotten(kb, file):
    crm, erp = (
        file("id,built\na,1821\nb,1700", "crm.csv"),
        file("id,built\nx,1790\ny,1700", "erp.csv"),
    )
    kb.load(crm, erp, single_valued="built")
    assert kb.conflicts().empty
    kb.run(same_as=file("crm_id,erp_id\na,x\nb,y", "m.csv"))
    kb.load(file("id,built\nx,1821\ny,1701", "erp.csv"))
    assert rows(kb.values(), "subject", "verdict") == [("a", "agreed"), ("b", "tied")]
    assert rows(kb.values("Y"), "subject") == [("b",)]
    kb.run(same_as=file("crm_id,erp_id\na,x", "m.csv"))
    assert len(kb.values()) == 3
    kb.run(forget_rules=True, single_valued="built")
    assert len(kb.values()) == 4


def test_a_statement_that_means_two_things_is_split_and_joined_again(kb, file, cypher):
    dams = "MATCH (s)-[:ASSERTS]->(b:Belief {graph: $graph, subject: 'dam'}) RETURN s.id, b.id"
    kb.load(file(ORDERS), single_valued="opened")
    assert len({belief for _, belief in cypher(dams)}) == 2 and len(kb.conflicts()) == 1
    kb.retract(dict(cypher(dams))["us"])
    for other in ("one.csv", "two.csv"):
        kb.load(file(HEADER + f"iso,{other},opened,1911-01-30", other))
        assert rows(kb.values("dam"), "sources") == [(["uk"],)]
    kb.load(file(ORDERS.replace("06/27", "27/06")))
    assert len(cypher(dams)) == 2 and rows(kb.values("dam"), "verdict") == [("agreed",)]


def test_retracting_a_value_takes_its_spellings_and_leaves_coarser_ones_to_compete(
    kb, file, content
):
    kb.load(file(DAYS), single_valued="built")
    before = content()
    assert "1 other spelling" in kb.retract("21 May").notes[0]
    expected = [("1902-05", "1790", "tied")], [("1790", "1902-05", "tied")]
    assert rows(kb.values(), "object", "runner_up", "verdict") in expected
    kb.undo()
    assert content() == before
    kb.retract("21 May")
    kb.load(file(HEADER + "g,mill,built,1902", "more.csv"))
    assert rows(kb.values(), "object", "sources") == [("1902-05", ["c", "d", "g"])]


def test_what_is_asked_of_a_spelling_is_about_its_value(kb, file, cli):
    kb.load(file(DAYS), single_valued="built")
    why = kb.explain("21 May")
    assert why.reasons[0].startswith("It is another spelling of 'mill built 1902-05-21'")
    assert why.sources == list("abcd") and why.accepted and why.turns
    assert rows(why.spellings[:2], "object", "sources", "relation") == [
        ("1902-05-21", ["a"], "same value"),
        ("21 May 1902", ["b"], "same value"),
    ]
    assert (
        "coarser value" in cli("explain", "21 May").stdout.partition("As the sources wrote it")[2]
    )
    assert rows(kb.conflicts("21 May"), "rival_object") == [("1790",)]
    kb.revise("21 May", credibility=0.001)
    assert rows(kb.values(), "object") == [("1790",)]
    kb.resolve("steering", "21 May")
    assert rows(kb.values(), "object") == [("1902-05-21",)]


def test_each_confidence_is_stored_with_its_source_and_survives_an_undo(kb, file, cypher, content):
    stated = "MATCH (s:BeliefSource {graph: $graph})-[r:ASSERTS]->() RETURN s.id, r.confidence"
    header = "source,subject,predicate,object,confidence\n"
    kb.load(file(header + "a,it,p,x,0.6\nb,it,p,x,0.9\nc,it,p,y,"), single_valued="p")
    kb.load(file(header + "a,it,p,x,0.7\nb,it,p,x,0.9\nc,it,p,y,"))
    assert cypher(stated) == {("a", 0.7), ("b", 0.9), ("c", None)}
    before = content()
    kb.retract("it p x")
    kb.undo()
    assert content() == before and cypher(stated) == {("a", 0.7), ("b", 0.9), ("c", None)}


def test_an_export_loads_with_the_same_values_and_says_what_it_leaves_out(kb, tmp_path, caplog):
    kb.load(FIRMS, single_valued="*")
    kb.export(tmp_path / "all.json")
    again = kg_rz.analyze(tmp_path / "all.json", single_valued="*")
    assert rows(again.values(), "object", "verdict") == rows(kb.values(), "object", "verdict")
    assert len(again.conflicts()) == len(kb.conflicts())
    kb.export(accepted=True)
    assert "leaves out 1 item with no accepted value" in caplog.text


def test_values_can_be_filtered_and_paged(kb, cli, service):
    assert (
        "Compared 'founded' (also 'Founded') as dates"
        in cli("load", FIRMS, "--single-valued", "*").stdout
    )
    result = kg_rz.analyze(FIRMS, single_valued="*")
    for asked in (
        {"subject": "f2"},
        {"predicate": "Staff"},
        {"verdict": ["tied", "single-source"]},
    ):
        found = kb.values(**asked)
        assert 0 < len(found) < 12
        pd.testing.assert_frame_equal(found, result.values(**asked))
    assert rows(kb.values(limit=2, offset=3), "id") == rows(result.values()[3:5], "id")
    assert rows(kb.values(wide=True, limit=1, offset=1), "subject", "staff") == [("F2", "85")]
    page = service.get(
        f"/api/graphs/{kb.graph}/values", params={"subject": "F1", "limit": 3}
    ).json()
    assert page["items"] == json.loads(cli("values", "F1", "--json", "--limit", 3).stdout)
    assert page["next"] == 3
    for asked, error in (
        ({"subject": "G9"}, NotFoundError),
        ({"predicate": "stuff"}, NotFoundError),
        ({"verdict": "won"}, SettingsError),
    ):
        for answering in (kb, result):
            with pytest.raises(error):
                answering.values(**asked)


def test_values_are_saved_as_text_that_no_spreadsheet_runs(kb, file, cli, service, tmp_path):
    kb.load(file('id,=note,zip,low\nm1,"=HYPERLINK(""x"")",01234,-5\nm2,Café,,'), reading="records")
    cli("values", "--wide", "--out", tmp_path / "clean.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "clean.xlsx").active
    assert list(sheet.values)[:2] == [
        ("subject", "=note", "low", "zip"),
        ("m1", '=HYPERLINK("x")', "-5", "01234"),
    ]
    assert {cell.data_type for row in sheet for cell in row if cell.value} == {"s"}

    text = cli("values", "--wide", "--format", "csv").stdout_bytes.decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[1:] == [
        ["m1", '\'=HYPERLINK("x")', "-5", "01234"],
        ["m2", "Café", "", ""],
    ]

    data = service.get(f"/api/graphs/{kb.graph}/values", params={"format": "parquet"}).content
    stored = read_parquet(io.BytesIO(data)).read_all()
    for name in ("object", "probability", "sources"):
        assert stored[name].to_pylist() == kb.values()[name].tolist()


def test_an_upload_takes_a_table_of_matching_ids(kb, service):
    parts = [
        ("file", ("crm.csv", "id,built\na,1821")),
        ("file", ("erp.csv", "id,built\nx,1790")),
        ("same_as", ("m.csv", "crm_id,erp_id\na,x")),
    ]
    answer = service.post(f"/api/graphs/{kb.graph}/upload?single_valued=built", files=parts).json()
    assert answer["comparisons"][0]["type"] == "number" and len(kb.conflicts()) == 1
