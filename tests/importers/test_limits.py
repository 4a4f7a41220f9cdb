"""Files that would cost too much are refused, also when memory and time are short."""

import bz2
import gzip
import io
import json
import lzma
import re
import subprocess
import sys
import tarfile
import zipfile

import openpyxl
import pytest

import kg_rz
from kg_rz import InputError
from kg_rz.importers.documents import limits
from tests.support.graphs import drug, make

DEEP = 100_000
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
BOMB = f'<?xml version="1.0"?><!DOCTYPE x [<!ENTITY e0 "ha">{LAUGHS}]>'
CAPPED = """
import json, resource, sys, kg_rz, psutil, pyoxigraph

kg_rz.formats()
room = psutil.Process().memory_info().vms + 600_000_000
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        print(json.dumps(repr(kg_rz.read(path))), flush=True)
    except kg_rz.InputError as error:
        print(json.dumps(str(error)), flush=True)
"""


def zipped(*names, lie=False):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, bytes(40 * limits.MB))
            if lie:
                archive.getinfo(name).file_size = 10
    return data.getvalue()


def tarred():
    header = tarfile.TarInfo("edges.csv")
    header.size = 1000 * limits.MB
    return gzip.compress(header.tobuf()) + gzip.compress(bytes(limits.MB)) * 1001


def sheet_with_a_stray_cell():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "id", "stray"
    book.save(data := io.BytesIO())
    return data.getvalue()


def hostile():
    """Each file's name, its content, and what its refusal says."""
    zeros, growth, deep = bytes(limits.MB), "more than 200 times its size", "nested more than 200"
    for ending, pack in (("gz", gzip), ("bz2", bz2), ("xz", lzma)):
        yield f"bomb.csv.{ending}", pack.compress(zeros) * 10_000, growth
    yield "bomb.zip", zipped("a.csv", "b.csv"), growth
    yield "liar.zip", zipped("a.csv", lie=True), "damaged"
    yield "bomb.tar.gz", tarred(), growth
    yield "bomb.xlsx", zipped("[Content_Types].xml", "xl/workbook.xml"), growth
    yield "stray.xlsx", sheet_with_a_stray_cell(), "as far as column XFD"
    yield "laughs.graphml", f"{BOMB}<graphml>&e9;</graphml>", "does not expand entities"
    yield "laughs.rdf", f"{BOMB}<rdf:RDF {RDF}>&e9;</rdf:RDF>", "is huge"
    backwards = "".join(reversed(re.findall("<!ENTITY[^>]*>", BOMB)))
    yield "later.rdf", f"<!DOCTYPE x [{backwards}]><rdf:RDF {RDF}>&e9;</rdf:RDF>", "entit"
    yield "deep.json", "[" * DEEP + "]" * DEEP, deep
    yield "deep.jsonld", '{"@graph":' * 500 + "[]" + "}" * 500, deep
    yield "deep.graphml", "<graphml>" + "<graph>" * DEEP, deep
    yield "deep.rdf", f"<rdf:RDF {RDF}>" + "<rdf:Description><rdf:value>" * DEEP, deep
    yield "deep.gml", "graph [ " + "a [ " * DEEP + "] " * (DEEP + 1), deep
    yield "deep.ttl", "<a:s> <a:p> " + "<<( <a:s> <a:p> " * DEEP + "1" + " )>>" * DEEP + " .", deep
    yield "deep.argdown", "[a]: b {x: " + "[" * DEEP + "]" * DEEP + "}\n  + c", deep
    line = "x" * 100 * limits.MB
    yield "line.csv", f"source,target,weight\n{line},b,1", "line 2: a line or a value"
    yield "line.json", f'{{"beliefs": [{{"id": "a", "text": "{line}"}}]}}', "a line or a value"
    yield "wide.csv", "a;" * DEEP + "\nb;c" * 500, "more than 20,000 cells"
    yield "sparse.csv", "source,target,sign" + "," * 16_000 + "\na,b,1" * DEEP, "fill hardly any"
    yield "id.csv", f"source,target,weight\n{line[:7001]},b,1", "7,000 bytes"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_each_hostile_file_is_refused_under_a_cap_on_memory_and_time(file):
    causes = {file(content, name): cause for name, content, cause in hostile()}
    with (huge := file("", "huge.csv")).open("wb") as sparse:
        sparse.truncate(limits.SIZE + 1)
    causes[huge] = "more than 2,000 MB"
    done = subprocess.run([sys.executable, "-c", CAPPED, *causes], capture_output=True, text=True)
    said = dict(zip(causes, map(json.loads, done.stdout.splitlines()), strict=False))
    for path in causes:
        path.unlink()
    assert {p.name: s for p, s in said.items() if not (causes[p] in s and p.name in s)} == {}
    assert done.returncode == 0, done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_a_long_run_of_one_thing_is_no_trap(file):
    """Each of these would take a pattern that backtracks far beyond the cap on time."""
    kialo, table = "Discussion Title: t\n\n1. a\n1.1. Pro: b", "\na b 1\nb c -1\n"
    traps = [
        ("", "/", table),
        ("", "%", "\narg(a)."),
        ("[a]: b ", "@[", "\n  + c"),
        ("<x>\n\n(1) a\n--\nr ", "-", " x\n--\n(2) b"),
        ("[a]: b ", "#a ", "c\n  + d"),
        ("<x>\n\n(1) a\n--\n{", "\nb", "\n--\n(2) b"),
        ("a", " #", ' "' + table),
        ("", "(", table),
        ("source,target,weight\na,b,", "1", "x"),
        (kialo, "[a", ""),
        (kialo + "\n\nSources:\n", "\n ", "x"),
        ("<a", ":", " version='1'/>"),
        ("source,target,type\na,b,", "ti", ""),
    ]
    files = [file(a + run * 200_000 + z, f"{n}.txt") for n, (a, run, z) in enumerate(traps)]
    done = subprocess.run([sys.executable, "-c", CAPPED, *files], capture_output=True, text=True)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, len(traps)), done.stderr


def test_a_huge_file_is_refused_unread_wherever_it_is_named(kb, file):
    with (huge := file("", "huge.txt")).open("wb") as sparse:
        sparse.truncate(limits.SIZE + 1)
    for use, limit in (
        (kb.apply, "2,000 MB"),
        (lambda path: kg_rz.analyze(drug(), credibilities=path), "2,000 MB"),
        (lambda path: kg_rz.analyze(drug(), rules=path), "1 MB"),
        (lambda path: kg_rz.connect(env_file=path), "1 MB"),
        (kg_rz.evaluate, "1 MB"),
    ):
        with pytest.raises(InputError, match=rf"huge\.txt: this has more than {limit}"):
            use(huge)


def test_json_and_xml_may_be_one_long_line(file, monkeypatch):
    monkeypatch.setattr(limits, "LINE", 50)
    ids = [f"belief-{number}" for number in range(50)]
    nodes = "".join(f'<node id="{name}"/>' for name in ids)
    for content in (
        json.dumps({"beliefs": [{"id": name} for name in ids]}),
        f"<graphml><graph>{nodes}</graph></graphml>",
    ):
        assert kg_rz.read(file(content)).beliefs["id"].tolist() == ids
    with pytest.raises(InputError, match="line 2: a line or a value here has more than 50"):
        kg_rz.read(file("id\n" + " ".join(ids)))


def test_a_graph_that_memory_cannot_hold_is_refused_before_any_work(
    kb, file, snapshot, monkeypatch
):
    def chain(start, edges):
        return file(
            "".join(f"{n} {n + 1} 1\n" for n in range(start, start + edges)), f"{start}.txt"
        )

    monkeypatch.setenv("KG_RZ_MEMORY", "1m")
    with pytest.raises(InputError, match=r"0\.txt: its 6,000 lines would take .*KG_RZ_MEMORY"):
        kg_rz.read(chain(0, 6000))
    with pytest.raises(InputError, match="2,001 beliefs and 2,000 edges would take"):
        kg_rz.analyze(chain(0, 2000))
    kb.load(chain(0, 600))
    before = snapshot()
    with pytest.raises(InputError, match="1,201 beliefs and 1,200 edges would take"):
        kb.load(chain(600, 600), no_run=True)
    assert snapshot() == before
    monkeypatch.setenv("KG_RZ_MEMORY", "lots")
    with pytest.raises(kg_rz.SettingsError, match="a size like 12g"):
        kb.run()


def test_a_change_that_memory_cannot_hold_is_refused_before_its_edges_are_read(kb, monkeypatch):
    kb.load(make(" ".join(f"hub+n{n}" for n in range(400)) + " n1+n2"))
    monkeypatch.setenv("KG_RZ_MEMORY", "1m")
    for change in (kb.shock, kb.retract):
        with pytest.raises(kg_rz.ChangeError, match=r"touches 400 edges.*KG_RZ_MEMORY"):
            change("hub")
    assert kb.shock(["n1"]).revision == 2
