"""Exports: other people's parsers read them, and kg-rz reads the same graph back."""

import csv
import io
import json
import re

import networkx
import pyoxigraph
import pytest

import kg_rz
from kg_rz import InputError, NotFoundError, SettingsError
from kg_rz.exporters.writers import WRITERS
from tests.support import ROOT
from tests.support.graphs import AWKWARD, awkward, edges_of, make, rows

BELIEF = "id", "text", "credibility", "authority"
VILLAGE = ROOT / "examples" / "village.csv"


@pytest.mark.parametrize("format", WRITERS)
def test_kg_rz_reads_the_same_graph_back(kb, file, format):
    result = kb.load(graph := awkward()).result
    back = kg_rz.read(file(kb.export(format=format).data, "no-telling-name"))
    assert rows(back.beliefs, *BELIEF) == rows(graph.beliefs, *BELIEF)
    assert edges_of(back) == edges_of(graph)
    attached = rows(back.beliefs, "id", "file_confidence", "file_zone")
    assert attached == rows(result.beliefs, "id", "confidence", "zone")


@pytest.mark.parametrize("format", WRITERS)
def test_a_contradictory_knowledge_graph_comes_out_consistent(kb, file, format):
    kb.load(VILLAGE, single_valued="built", calibrate=True)
    assert len(kb.conflicts()) == 3
    result = kg_rz.analyze(file(kb.export(format=format, accepted=True).data, "out"))
    assert result.conflicts().empty
    assert sorted(result.beliefs["text"]) == [
        "the bridge built 1864",
        "the mill built 1821",
        "the school built 1902",
    ]


def test_a_zone_has_its_members_and_only_the_edges_between_them(kb):
    kb.demo()
    exported = json.loads(kb.export(zone=1).text)
    members = set(kb.beliefs(zone=1)["id"])
    assert {belief["id"] for belief in exported["beliefs"]} == members
    assert len(exported["edges"]) == 10
    assert {edge[end] for edge in exported["edges"] for end in ("source", "target")} == members
    with pytest.raises(NotFoundError, match="no zone 9"):
        kb.export(zone=9)


@pytest.mark.parametrize(
    ("format", "read"), [("graphml", networkx.read_graphml), ("gexf", networkx.read_gexf)]
)
def test_networkx_reads_the_xml(kb, format, read):
    result = kb.load(graph := awkward()).result
    found = read(io.BytesIO(kb.export(format=format).data))
    assert dict(found.nodes(data="confidence")) == dict(rows(result.beliefs, "id", "confidence"))
    assert set(AWKWARD) <= {text for _, text in found.nodes(data="label")}
    edges = [(a, b, own["sign"], own["weight"]) for a, b, own in found.edges(data=True)]
    assert sorted(edges, key=repr) == edges_of(graph)


@pytest.mark.parametrize(
    ("format", "ending"), [("turtle", "ttl"), ("ntriples", "nt"), ("jsonld", "jsonld")]
)
def test_sparql_finds_the_accepted_triples_as_they_were_written(kb, file, format, ending):
    turtle = """@prefix : <http://example.org/> .
        :a { :mill :built 1821 ; :name "Mühle"@de ; :by :smith } :b { :mill :built 1821 }
        :c { :mill :built 1790 }"""
    kb.load(file(turtle, "in.trig"), single_valued="built")
    store, syntax = pyoxigraph.Store(), pyoxigraph.RdfFormat.from_extension(ending)
    store.load(kb.export(format=format, accepted=True).data, syntax)
    values = store.query("SELECT ?o { <http://example.org/mill> ?p ?o }")
    assert {str(row["o"]) for row in values} == {
        '"1821"^^<http://www.w3.org/2001/XMLSchema#integer>',
        '"Mühle"@de',
        "<http://example.org/smith>",
    }


def test_neo4j_makes_the_same_graph_from_the_script(kb, driver, cypher):
    kb.load(awkward())
    everything = (
        "MATCH (b:Belief {graph: $graph}) OPTIONAL MATCH (b)-[r]->(c:Belief) "
        "RETURN b.id, b.text, b.confidence, b.zone, b:ZONE, b:ACCEPTED, type(r), r.weight, c.id"
    )
    before, script = cypher(everything), kb.export(format="cypher").text
    kb.drop()
    for statement in script.split(";")[:-1]:
        driver.execute_query(statement)
    assert cypher(everything) == before


def test_no_cell_of_the_csv_is_a_formula(kb):
    kb.load(awkward())
    cells = {cell for row in csv.reader(io.StringIO(kb.export(format="csv").text)) for cell in row}
    assert {cell for cell in cells if cell.startswith(tuple("=+-@"))} == {"-1"}
    assert "'@SUM(A1)" in cells


def test_the_csv_reads_back_after_a_spreadsheet_has_had_it(kb, file):
    kb.demo()
    table = list(csv.reader(io.StringIO(kb.export(format="csv").text)))
    table[0] = [f" {name.upper()}" for name in table[0]]
    lines = [";".join("1-" if cell == "-1" else cell for cell in row[::-1]) for row in table]
    back = kg_rz.read(file("\r\n".join(["The damp wall", "", *lines])))
    assert edges_of(back) == edges_of(kg_rz.read(ROOT / "examples" / "damp-wall"))


@pytest.mark.parametrize("format", ["csv", "cypher"])
def test_an_export_that_is_cut_short_is_refused(kb, file, format):
    kb.demo()
    data = kb.export(format=format).data
    with pytest.raises(InputError, match=r"out, line \d+: .*whole file"):
        kg_rz.read(file(data[: data.rindex(b"insured")], "out"))


def test_the_command_goes_by_the_files_name_and_keeps_what_it_cannot_replace(kb, cli, tmp_path):
    kb.demo()
    said = cli("export", path := tmp_path / "wall.aif.json", "--accepted").stdout
    assert "21 beliefs" in said and kg_rz.read(path).origin.format == "aif"
    assert cli("export", "--format", "CSV").stdout.startswith("row,id,text")
    before = path.read_bytes()
    cli("export", path, "--zone", 9, code=1)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]
    assert "Choose another place" in cli("export", tmp_path / "no" / "x.csv", code=1).stderr
    with pytest.raises(SettingsError, match="tells no format"):
        kb.export(tmp_path / "wall.xyz")


@pytest.mark.parametrize(
    "name",
    [
        "arguments/argdown/veggie_debate.argdown",
        "arguments/aif/qt30-23565.json",
        "knowledge/rdf-star/movies.ttls",
        "knowledge/graphml/huang_emt.gxml",
    ],
)
def test_real_files_keep_their_confidences_through_every_format(kb, corpus, file, name):
    expected = dict(rows(kb.load(corpus / name).result.beliefs, "id", "confidence"))
    for format in WRITERS:
        result = kg_rz.analyze(file(kb.export(format=format).data, "out"))
        assert dict(rows(result.beliefs, "id", "confidence")) == pytest.approx(expected), format


def test_gephi_is_told_the_kind_of_edges_that_it_would_add_up(kb):
    kb.load(make("a+b b+c"), origin="it")
    plain = kb.export(format="gexf").text
    assert 'version="1.2"' in plain and " kind=" not in plain  # which 1.2 does not have
    kb.load(make("a+b a-b b+c"), origin="it")
    mixed = kb.export(format="gexf").text
    assert 'version="1.3"' in mixed and 'kind="contradicts"' in mixed
    labels = re.findall(r'<edge [^>]*label="(\w+)"', kb.export(format="graphml").text)
    assert labels == ["supports", "contradicts"]
