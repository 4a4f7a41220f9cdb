"""Tables read the same however they were saved."""

import bz2
import gzip
import io
import random

import openpyxl
import pytest

import kg_rz
from kg_rz import InputError, SettingsError
from tests.support.graphs import edges_of, rows

CLEAN = "source,target,type,weight\n007,café,supports,0.5\nNA,007,attacks,2\ncafé,NA,supports,1\n"
EDGES = [("007", "café", 1, 0.5), ("NA", "007", -1, 2), ("café", "NA", 1, 1)]
BODY = CLEAN.split("\n", 1)[1]
SEMICOLONS = CLEAN.replace(",", ";").replace("0.5", "0,5")
SIGNED = "007 café 0.5\nNA 007 -2\ncafé NA 1\n"

SAME_EDGES = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accent": CLEAN.replace("é", "e\u0301", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "semicolons": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "pipes": CLEAN.replace(",", "|"),
    "quoted decimal comma": CLEAN.replace("0.5", '"0,5"'),
    "title": "Links, as of March\n\n" + CLEAN,
    "padded title": "Claim;;;\n;;;\n" + SEMICOLONS,
    "details above": "Name,Survey\nYear,2020\n" + CLEAN,
    "comments": '# made by "us\n% 3 rows\n' + CLEAN + "# the end, at last\n",
    "empty rows": CLEAN.replace("\n", "\n,,,\n \n"),
    "upper case": "SOURCE,Target,TYPE,Weight\n" + BODY.replace("supports", "SUPPORTS"),
    "spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "quotes and spaces": '"' + CLEAN.strip().replace(",", '" , "').replace("\n", '"\n"') + '"',
    "synonyms": "From,To,Relation,Strength (0-2)\n" + BODY.replace("supports", "pro"),
    "unnamed labels": "from,to,verdict,weight\n" + BODY,
    "words as signs": "from,to,polarity,weight\n" + BODY,
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "two files in one": CLEAN.replace("NA,007", CLEAN.split("\n")[0] + "\nNA,007"),
    "fence": f"```csv\n{CLEAN}```\n",
    "no header": BODY,
    "no header, title": "Links\n" + BODY,
    "label in the middle": "007 supports café 0.5\nNA attacks 007 2\ncafé supports NA 1\n",
    "list": "% asym signed\n# 3\n" + SIGNED,
    "aligned list": "  007\t\tcafé  0.5 \n NA   007\t-2 # why not\ncafé NA +1\n",
    "list with decimal comma": SIGNED.replace("0.5", "0,5"),
    "typographic minus": SIGNED.replace("-", "−"),
    "header in a comment": "# Nodes: 3\n# FromNodeId\tToNodeId\tWeight\n"
    + SIGNED.replace(" ", "\t"),
    "with times": SIGNED.replace("\n", " 1289241911.7\n").replace(" ", ","),
    "matrix market": "%%MatrixMarket matrix coordinate real general\n3 3 3\n" + SIGNED,
    "source as provenance": "from,to,type,weight,source\n" + BODY.replace("\n", ",web\n"),
}


@pytest.mark.parametrize("name", SAME_EDGES)
def test_edges_read_the_same(file, name):
    assert edges_of(kg_rz.read(file(SAME_EDGES[name], "edges.dat"))) == EDGES


BELIEFS = [("007", "The sky is blue, mostly", 0.9), ("NA", 'It is "not" so', None)]


@pytest.mark.parametrize(
    "content",
    [
        'id,text,credibility\n007,"The sky is blue, mostly",0.9\nNA,"It is ""not"" so",\n',
        'Trust;Claim;ID\n90 %;The sky is blue, mostly;007\nn/a;It is "not" so;NA\n',
        'id\ttext\tcredibility\tsource\n007\tThe sky is blue, mostly\t.9\tx\nNA\tIt is "not" so\n',
        '007;The sky is blue, mostly;0,9\nNA;It is "not" so;\n',
    ],
)
def test_beliefs_read_the_same(file, content):
    assert rows(kg_rz.read(file(content)).beliefs, "id", "text", "credibility") == BELIEFS


def test_western_text_with_a_run_of_accents_is_still_windows_1252(file):
    text = "Déjà été «\xa0créé\xa0» à Noël"
    assert kg_rz.read(file(f"id,text\na,{text}".encode("cp1252"))).beliefs["text"][0] == text


def test_what_was_skipped_or_assumed_is_said(file, caplog):
    content = "Links\n# note\nfrom;to;type;weight\né;b;cites;1\né;b;pro;\né;b;pro;2\n"
    notes = " ".join(kg_rz.read(file(content.encode("cp1252"))).notes)
    for piece in ("Windows-1252", "'Links'", "1 comment line", "'cites'", "weight 1", "1 parallel"):
        assert piece in notes and piece in caplog.text


def test_other_columns_become_attributes(file):
    graph = kg_rz.read(file("id,Year,zip,status,Confidence\na,1999,007,old,0.3\nb,,123,new,1\n"))
    assert rows(graph.beliefs, "id", "Year", "zip", "file_status", "Confidence", "credibility") == [
        ("a", 1999, "007", "old", 0.3, None),
        ("b", None, "123", "new", 1.0, None),
    ]
    assert "'credibility': 5" in " ".join(graph.notes)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("source,target,sign\n#tag,%x,1\n", [("#tag", "%x", 1, 1)]),
        ("#0 1 1\n2 3 -1\n#4 5 1\n", [("2", "3", -1, 1)]),
        (
            "claim,study,supports\nstudy,id,attacks\n",
            [("claim", "study", 1, 1), ("study", "id", -1, 1)],
        ),
        ("a b 1\nfrom to -1\n", [("a", "b", 1, 1), ("from", "to", -1, 1)]),
        ("New York,Old Town,-3\n", [("New York", "Old Town", -1, 3)]),
        ('"New York" Rome 1\n', [("New York", "Rome", 1, 1)]),
        ('from\tto\tsign\n"Big" Ben\tb\t1\n', [('"Big" Ben', "b", 1, 1)]),
        (
            "a,b,cites\nb,c,supports\nc,a,attacks\n",
            [("a", "b", 0, 1), ("b", "c", 1, 1), ("c", "a", -1, 1)],
        ),
        ("Source,Target,Type,Weight\na,b,Undirected,-2\n", [("a", "b", -1, 2), ("b", "a", -1, 2)]),
        ("from;to;weight\na;b;1.234,5\nb;c;2.000\n", [("a", "b", 1, 1234.5), ("b", "c", 1, 2000)]),
        ("source,target,weight\n", []),
    ],
)
def test_data_is_not_mistaken_for_something_else(file, content, edges):
    assert edges_of(kg_rz.read(file(content))) == edges


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        (
            "Citing,Cited,How\na,b,pro\nb,c,con\n",
            {"column": {"source": "cited", "target": "Citing"}},
            [("b", "a", 1, 1), ("c", "b", -1, 1)],
        ),
        (
            "x,y,z\na,b,1\nb,c,-1\n",
            {"column": ["source=2", "1=target"]},
            [("b", "a", 1, 1), ("c", "b", -1, 1)],
        ),
        ("a b -1 0.5\n", {"column": {"sign": 3, "weight": 4}}, [("a", "b", -1, 0.5)]),
        ("a b\n", {"map": {"*": "support"}}, [("a", "b", 1, 1)]),
        ("a b 1\nb c 2\n", {"map": "2=contradiction"}, [("a", "b", 1, 1), ("b", "c", -1, 1)]),
        (
            "a b 1\nb a 1\nc c -1\nb c -1\n",
            {"undirected": True},
            [
                ("a", "b", 1, 1),
                ("b", "a", 1, 1),
                ("b", "c", -1, 1),
                ("c", "b", -1, 1),
                ("c", "c", -1, 1),
            ],
        ),
        ("дождь,лужа,1".encode("cp1251"), {"encoding": "cp1251"}, [("дождь", "лужа", 1, 1)]),
        ("<a> <b> 1\n", {"format": "table"}, [("<a>", "<b>", 1, 1)]),
    ],
)
def test_options_settle_what_cannot_be_told(file, content, options, edges):
    assert edges_of(kg_rz.read(file(content), **options)) == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("Buyer,Seller,Stars\na,b,1\nb,c,2\n", "line 1: .*'source': 1"),
        (
            "Claim,Proof,Label\na,b,supports\n",
            "line 1: .*'source': 'NAME'.*'id': 'NAME'",
        ),
        ("Name,Friend,Rating\na,b,-1\n", "line 1: .*'source': "),
        ("a b\nb c\n", r"line 1: .*'\*': 'support'"),
        ("a b -1 0.5\n", "line 1: .*`column"),
        ("source,target\na,b\n", "no sign, type or weight.*'type': "),
        ("source,relation,weight\na,supports,1\n", "line 1: .*'target': 'NAME'"),
        ("text,credibility\nIt rains a lot,1\n", "line 1: .*'id': 'NAME'"),
        ("from,to,score,rating\na,b,1,2\n", "line 1: .*'weight': 'NAME'"),
        (CLEAN + "\nx,y,supports,heavy\n", "line 6: the weight 'heavy' is not a number"),
        (CLEAN + "x,y,supports,NaN\n", "line 5: the weight 'NaN' is not a number"),
        (CLEAN + "x,,supports,1\n", "line 5: the target is empty"),
        (CLEAN + "x,y,supports,1,5\n", "line 5: the row has more cells"),
        (CLEAN + 'x,"y,supports,1\nz,y,supports,1\n', "line 5: a double quote"),
        ('from,to,weight\na,b,"1,234"\n', "line 2: .*decimal comma or a thousands comma"),
        ("0 1 1\n1 2 -1\n2 3\n", "line 3: the edge has no weight"),
        ('id,text,trust\na,"two\nlines",1\nb,x,7\n', "line 4: the credibility 7 is not between"),
        (b"id,text\n" + "дождь,идёт".encode("cp1251"), "line 2: .*`encoding"),
        ("id,text\né,è\nà,".encode() + b"\xe9\n", "line 3: byte 0xE9 is not valid UTF-8"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cut short"),
        (random.Random(0).randbytes(2000), "binary file"),
        (b"PK\x03\x04 xl/workbook", "damaged or cut short"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_names_the_file_the_place_and_the_mend(file, content, message):
    with pytest.raises(InputError, match=rf"graph\.csv[,:] .*{message}"):
        kg_rz.read(file(content))


def test_a_missing_file_and_an_empty_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"nothing\.csv: there is no such file"):
        kg_rz.read(tmp_path / "nothing.csv")
    with pytest.raises(InputError, match="no files to read"):
        kg_rz.read(tmp_path)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"column": {"weight": "wieght"}}, InputError, "No table has a column 'wieght'"),
        ({"column": {"origin": "x"}}, SettingsError, "no role"),
        ({"map": "cites"}, SettingsError, "pair like cites=support"),
        ({"format": "pdf"}, SettingsError, "Choose from aif"),
        ({"encoding": "morse"}, SettingsError, "`encoding"),
        ({"header": 1}, SettingsError, "no option 'header'"),
    ],
)
def test_a_wrong_option_is_refused(file, options, error, message):
    with pytest.raises(error, match=message):
        kg_rz.read(file(CLEAN), **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_a_workbook_gives_the_tables_of_all_its_sheets(file):
    content = workbook(
        notes=[["Read me"], ["Exported in March"]],
        claims=[
            [],
            [None, "Our claims"],
            [None, "ID", "Trust"],
            [None, 7, 0.25],
            [None, "007", "#N/A"],
        ],
        links=[["From", "To", "Weight"], [7, "007", -1.5], [], ["007", 7.0, "0,5"]],
    )
    graph = kg_rz.read(file(content, "book.bin"))
    assert rows(graph.beliefs, "id", "credibility") == [("007", None), ("7", 0.25)]
    assert edges_of(graph) == [("007", "7", 1, 0.5), ("7", "007", -1, 1.5)]
    for piece in ("skipped the sheet 'notes'", "cells with #N/A"):
        assert piece in " ".join(graph.notes)


@pytest.mark.parametrize(
    ("value", "message"), [(5, "row 4: the credibility 5"), ("#DIV/0!", "cell B4: .* #DIV/0!")]
)
def test_a_fault_in_a_workbook_names_its_sheet_and_row(file, value, message):
    content = workbook(claims=[[], ["id", "trust"], ["a", 0.5], ["b", value]])
    with pytest.raises(InputError, match=f"sheet 'claims', {message}"):
        kg_rz.read(file(content, "book.xlsx"))


def test_several_files_are_one_graph_in_which_the_later_one_wins(file, caplog):
    first = file("id,text,credibility\na,First,0.1\nb,Second,0.2\n", "first.csv")
    second = file("id,credibility\na,0.9\n", "second.csv")
    graph = kg_rz.read(first, second, file("a b 1\nb typo -1\n", "edges.txt"))
    assert rows(graph.beliefs, "id", "text", "credibility") == [
        ("a", "First", 0.9),
        ("b", "Second", 0.2),
        ("typo", None, None),
    ]
    assert "second.csv overrules first.csv on the credibility of 1 belief: 'a'" in caplog.text
    assert "only the edges name: 'typo'" in caplog.text
