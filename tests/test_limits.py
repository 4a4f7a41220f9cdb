"""Files that would cost too much are refused, also when memory and time are short."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import tarfile
import zipfile

import openpyxl
import pytest

import kg_rz
from kg_rz import InputError
from kg_rz.importers import limits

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
