"""Wide tables: recognising them, their keys and sources, and tables of matching ids."""

import io

import openpyxl
import pandas as pd
import pytest

import kg_rz
from kg_rz import InputError
from tests.support.files import SAVED
from tests.support.graphs import rows

A = "id,name,built,town\nm1,Old Mill,1821,Ash\nm2,Tower,1700,Elm\n"
B = "id,name,built,town\nm1,Old Mill,1790,Ash\nm2,Tower,1700,Oak\n"
CRM = "id,name,built\n1,Old Mill,1821\n2,Tower,1700\n3,Barn,1650\n"
ERP = "id,name,built\n1,The Tower,1700\n2,Mill,1790\n7,Pier,1925\n"


def statements(graph):
    return set(rows(graph.beliefs, "subject", "predicate", "object"))


def conflicts(result):
    return {
        (p, *sorted(v)) for p, *v in rows(result.conflicts(), "predicate", "object", "rival_object")
    }


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("save", SAVED[:5])
@pytest.mark.parametrize("separator", ",;\t|")
def test_a_table_reads_alike_however_it_is_saved(file, save, separator):
    text = "Buildings of the parish\n\n" + A.replace("Tower", "Café").replace(",", separator)
    graph = kg_rz.read(file(save(text)), single_valued="built")
    assert graph.summary()["reading"] == "records" and len(graph.beliefs) == 6
    assert {("m1", "built", "1821"), ("m2", "name", "Café")} < statements(graph)
    assert "with the key 'id' and the file as the source" in graph.notes[-1]


def test_tables_that_would_overwrite_each_other_are_records_and_rules_are_suggested(file, caplog):
    a, b = file(A, "a.csv"), file(B, "b.csv")
    assert len(kg_rz.analyze([a, b]).values()) == 6
    assert "single_valued=['built', 'town', 'name']" in caplog.text
    assert kg_rz.read(a).beliefs["id"].tolist() == ["m1", "m2"]
    edges = file("source,target,type\nm1,m2,supports", "edges.csv")
    assert kg_rz.read(a, b, edges).beliefs["id"].tolist() == ["m1", "m2"]


def test_the_key_is_the_column_by_which_the_tables_agree(file):
    a = file(
        "id,email,town\n1,x@example.org,Ash\n2,y@example.org,Elm\n3,z@example.org,Oak", "a.csv"
    )
    b = file(
        "id,email,town\n1,y@example.org,Elm\n2,z@example.org,Yew\n3,x@example.org,Ash", "b.csv"
    )
    assert conflicts(kg_rz.analyze([a, b], single_valued="town")) == {("town", "Oak", "Yew")}
    assert len(kg_rz.analyze([a, b], single_valued="town", column={"id": "id"}).conflicts()) == 3


def test_the_user_names_a_key_for_each_table_or_one_of_two_columns(file):
    a = file("no,first,last,born\n1,Ada,Lovelace,1815\n2,Ada,Yonath,1939", "a.csv")
    b = file("person,born\nAda Lovelace,1816", "b.csv")
    result = kg_rz.analyze([a, b], single_valued="born", column=["id=first+last", "id=person"])
    assert rows(result.conflicts(), "subject") == [("Ada Lovelace",)]


def test_a_column_is_the_source_or_the_period_only_if_entities_repeat_in_it(file):
    shops = file("isbn,seller,year,price\n111,x,1990,5\n111,y,1990,6\n222,x,2001,7")
    result = kg_rz.analyze(shops, single_valued="*")
    assert set(result.sources["id"]) == {"x", "y"} and conflicts(result) == {("price", "5", "6")}
    census = file("town,year,people\nAsh,2010,500\nAsh,2020,600\nElm,2010,90")
    found = kg_rz.analyze(census, single_valued="people").values("Ash")
    assert rows(found, "object", "valid_from") == [("500", "2010"), ("600", "2020")]
    books = file("isbn,seller,year\n111,x,1990\n222,y,2001")
    assert ("111", "seller", "x") in statements(kg_rz.read(books, reading="records"))


def test_units_come_from_headings_and_from_columns(file):
    a = file("id,Length (km),mass,mass unit\nr1,5,2,kg\nr2,3,n/a,kg", "a.csv")
    b = file("id,length [m],mass\nr1,5000,2000 g\nr2,3,", "b.csv")
    result = kg_rz.analyze([a, b], single_valued=["Length (km)", "mass"])
    assert {tuple(found[1:]) for found in conflicts(result)} == {("3 km", "3 m")}


def test_each_sheet_of_a_workbook_is_a_source(file):
    book = file(workbook(atlas=A, leaflet=B, notes="Made by hand"), "all.xlsx")
    result = kg_rz.analyze(book, single_valued="*")
    assert set(result.sources["id"]) == {"atlas", "leaflet"} and len(result.conflicts()) == 2
    alone = kg_rz.analyze([file(workbook(Sheet1=A), "a.xlsx"), file(B, "b.csv")], single_valued="*")
    assert set(alone.sources["id"]) == {"a.xlsx", "b.csv"}


def test_a_data_frame_goes_wherever_a_file_does(file):
    a = pd.read_csv(io.StringIO(A + "m3,Pier,,Yew")).set_index("id")
    a.attrs["name"] = "atlas"
    triples = pd.DataFrame({"subject": ["m2"], "predicate": ["built"], "object": [1701]})
    result = kg_rz.analyze([a, file(B, "b.csv"), triples], single_valued="built")
    assert set(result.sources["id"]) == {"atlas", "b.csv", "table 2"}
    assert conflicts(result) == {("built", "1790", "1821"), ("built", "1700", "1701")}


@pytest.mark.parametrize(
    "matches",
    [
        "crm_id,erp_id\n1,2\n2,1",
        "CRM ID;ERP ID\n1;2.0\n2;1.0\n3;",
        "match_weight,match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n"
        "9,0.99,crm,erp,1,2\n8,0.97,erp,crm,1,2\n-4,0.05,crm,erp,3,7",
        "cluster_id,source_dataset,unique_id,name\nA,crm,1,x\nA,erp,2,x\nB,crm,2,y\nB,erp,1,y\nC,crm,3,z",
    ],
)
def test_matching_ids_join_entities_though_each_source_counts_from_one(file, matches):
    tables = [file(CRM, "crm.csv"), file(ERP, "erp.csv")]
    result = kg_rz.analyze(tables, single_valued="built", same_as=file(matches, "m.csv"))
    assert conflicts(result) == {("built", "1790", "1821")}
    assert sorted(result.values(predicate="built")["verdict"]) == [
        "agreed",
        *["single source"] * 2,
        "tied",
    ]


def test_one_statement_of_two_different_entities_is_not_pooled(file):
    tables = [
        file("id,built\n1,1700\n2,1800", "crm.csv"),
        file("id,built\n1,1700\n2,1900", "erp.csv"),
    ]
    matches = pd.DataFrame({"crm": [1, 2], "erp": [2, 1]})
    result = kg_rz.analyze(tables, single_valued="built", same_as=matches)
    assert conflicts(result) == {("built", "1700", "1900"), ("built", "1700", "1800")}


@pytest.mark.parametrize(
    ("matches", "problem"),
    [
        (
            "foo,bar\n1,2",
            r"m.csv, line 1: the columns 'foo', 'bar' name no source.*'crm_id', 'erp_id'",
        ),
        ("crm_id,erp_id\n80,90", "none of its ids, such as '80', names an entity"),
        ("id_l,id_r\n1,2\n2,1", "do not say whose is meant"),
        ("crm_id\n1", "need a header of two columns"),
    ],
)
def test_a_faulty_table_of_matches_is_refused_and_nothing_is_written(
    file, kb, snapshot, matches, problem
):
    with pytest.raises(InputError, match=problem):
        kb.load(file(CRM, "crm.csv"), file(ERP, "erp.csv"), same_as=file(matches, "m.csv"))
    assert not snapshot()


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (
            "colour,size\nred,1\nred,2\nred,1",
            "line 1: none of the columns 'colour', 'size' can be the key",
        ),
        ("x,y\n1.5,2\n2.5,3", "can be the key"),
        ("id,built\n", "no records follow the header"),
        ("id,built\nm1,\nm2,", "no column but the key"),
    ],
)
def test_a_table_with_no_usable_key_is_refused(file, text, problem):
    with pytest.raises(InputError, match=problem):
        kg_rz.read(file(text), reading="records")


def test_rows_with_no_key_and_tables_with_nothing_in_common_are_noted(file, caplog):
    a = file(A + "m3,Pier,1925,Yew\nm4,Dam,1950,Yew\n,Lost,,\nTotal,,7396,", "a.csv")
    kg_rz.analyze([a, file("sku,price\nx1,5\nx2,6", "b.csv")], single_valued="*")
    assert "skipped 1 row with no key, first at line 6" in caplog.text
    assert "skipped the last row, 'Total'" in caplog.text
    assert "No other source speaks of any entity of 'a.csv', 'b.csv'" in caplog.text
