"""Files that could be read wrongly in silence, or refused for the wrong cause."""

import json
import pickle

import pytest

from kg_rz import InputError, analyze, read
from kg_rz.workflows.files import Upload
from tests.support import ROOT
from tests.support.cases import cases, check
from tests.support.graphs import column, edges_of, rows

CASES = ROOT / "tests" / "cases" / "misreads"


@pytest.mark.parametrize("case", cases("misreads"))
def test_each_case_gives_its_right_result(case, cli, monkeypatch):
    check(case, cli, monkeypatch)


class TestInclude:
    def test_a_file_beside_it_is_followed_and_names_its_own_faults(self, file):
        assert len(read(CASES / "argdown-include" / "main.argdown").beliefs) == 5
        file("[A]: Fine.\n\n[B] no colon", "part/more.argdown")
        with pytest.raises(InputError, match=r"main.argdown, line 3 of more.argdown"):
            read(file("@include(part/more.argdown)", "main.argdown"))

    @pytest.mark.parametrize("name", ["../outside.argdown", "notes.txt", "none.argdown", "link.ad"])
    def test_no_other_file_is_opened(self, file, name):
        file("[Secret]: Hidden.", "in/notes.txt").with_name("link.ad").symlink_to(
            file("[Secret]: Hidden.", "outside.argdown")
        )
        with pytest.raises(InputError, match="names no Argdown file in this file's folder"):
            read(file(f"[A]: Fine.\n\n@include({name})", "in/main.argdown"))

    def test_an_upload_includes_only_other_uploads(self, file, monkeypatch):
        monkeypatch.chdir(file("[Disk]: On the disk.", "b.argdown").parent)
        main = Upload("a.argdown", b"@include(b.argdown)")
        with pytest.raises(InputError, match="names no Argdown file"):
            read(main)
        assert rows(read(main, Upload("b.argdown", b"[Sent]: Sent.")).beliefs, "id") == [("Sent",)]

    def test_a_circle_is_refused(self, file):
        file("@include(a.argdown)", "b.argdown")
        with pytest.raises(InputError, match="within itself"):
            read(file("@include(b.argdown)", "a.argdown"))


def test_a_stored_argument_falls_and_rises_with_its_parts(kb):
    kb.load(CASES / "argdown-beaten-argument-accepted.argdown")
    assert "a premise or a conclusion of it is not" in kb.explain("Jobs").reasons[0]
    assert not column(kb.run(), "accepted")["Jobs"]
    assert "Jobs" in kb.retract("Robots", "Shut").accepted


def test_braces_that_hold_no_data_stay_text(file):
    (text,) = read(file("[Set]: It is in {a, b}", "a.argdown")).beliefs["text"]
    assert text == "It is in {a, b}"


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("a b 0,5\nb c -0,25\n", [("a", "b", 1, 0.5), ("b", "c", -1, 0.25)]),
        (
            "0,1,2\nrain,grass,1\ngoat,grass,-1\n",
            [("goat", "grass", -1, 1), ("rain", "grass", 1, 1)],
        ),
        ("0,1,2\n1,2,-1\n", [("0", "1", 1, 2), ("1", "2", -1, 1)]),
    ],
)
def test_what_only_looks_like_a_separator_or_a_header(file, text, edges):
    assert edges_of(read(file(text))) == edges


def test_a_sif_with_a_header_has_further_columns_and_not_further_targets(file):
    text = "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tPUBMED\nA\tactivation\tB\t123\n"
    assert rows(read(file(text, "a.sif")).edges, "target", "PUBMED") == [("B", "123")]
    assert len(read(file("gene1 activation gene2\ngene2 pp gene3", "b.sif")).edges) == 2


def test_a_list_of_edges_beside_a_map_is_no_source_text(file):
    file((CASES / "source-text-beside-map" / "m1.json").read_bytes(), "in/m1.json")
    assert len(read(file("a b 1\nb c -1\n", "in/m1.txt").parent).edges) == 3


@pytest.mark.parametrize(
    "periods",
    [
        ('start="10"', 'start="2" end="10"'),
        ('start="2021-01-01" end="2022-01-01"', 'end="2021-01-01"'),
        ('timestamp="2021"', 'timestamp="999"'),
    ],
)
def test_of_a_dynamic_gexf_value_the_latest_counts(file, periods):
    values = "".join(
        f'<attvalue for="s" value="{v}" {p}/>' for v, p in zip("no", periods, strict=True)
    )
    node = f'<node id="a"><attvalues>{values}</attvalues></node>'
    text = f"<gexf><graph><nodes>{node}</nodes></graph></gexf>"
    assert rows(read(file(text, "a.gexf")).beliefs, "s") == [("n",)]


@pytest.mark.parametrize(("directed", "edges"), [("1", 1), ("true", 1), ("0", 2)])
def test_graphml_has_two_ways_to_write_a_boolean(file, directed, edges):
    edge = f'<edge source="a" target="b" label="supports" directed="{directed}"/>'
    text = f'<graphml><graph edgedefault="undirected">{edge}</graph></graphml>'
    assert len(read(file(text, "a.graphml")).edges) == edges


NODES = [{"data": {"id": "a", "label": "A"}}, {"group": "nodes", "data": {"id": "b"}}]
LINKS = [{"data": {"id": "e", "source": "a", "target": "b", "type": "attacks"}}]


@pytest.mark.parametrize(
    "shape", [LINKS + NODES, {"elements": NODES + LINKS}, {"nodes": NODES, "edges": LINKS}]
)
def test_the_shapes_of_cytoscape_js(file, shape):
    graph = read(file(json.dumps(shape), "a.json"))
    assert edges_of(graph) == [("a", "b", -1, 1)] and len(graph.beliefs) == 2


def test_composite_ids_of_neo4j_admin_stay_apart(file):
    file(":ID,:ID,name\naa,11,P\nbb,11,Q\na,a11,R\n", "in/nodes.csv")
    file(":START_ID,:START_ID,:END_ID,:END_ID,:TYPE\na,a11,bb,11,ATTACKS\n", "in/parts.csv")
    graph = read(file(":START_ID,:END_ID,:TYPE\naa11,bb11,SUPPORTS\n", "in/joined.csv").parent)
    text = dict(rows(graph.beliefs, "id", "text"))
    assert {(text[a], text[b], s) for a, b, s, _ in edges_of(graph)} == {
        ("P", "Q", 1),
        ("R", "Q", -1),
    }


def test_a_header_of_neo4j_admin_may_be_a_file_of_its_own(file):
    file("id:ID,name,:LABEL\n", "in/claims-header.csv")
    file("a,The roof leaks,Claim\n", "in/claims-1.csv")
    file("b,The attic is dry,Claim\n", "in/claims-2.csv")
    file(":START_ID,:END_ID,:TYPE\n", "in/links_header.csv")
    graph = read(file("b,a,CONTRADICTS\n", "in/links.csv").parent)
    assert edges_of(graph) == [("b", "a", -1, 1)]
    assert rows(graph.beliefs, "text") == [("The attic is dry",), ("The roof leaks",)]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("*Vertices 2\n1 a\n2 b\n*Arcs\n1 2 1\n", "Pajek"),
        ("graph TD\n  a --> b\n", "Mermaid"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("Prefix(:=<http://example.org/>)\nOntology()\n", "functional syntax"),
        ("-- a dump\nCREATE TABLE t (a int);\n", "SQL"),
        ('<?xml version="1.0"?>\n<graph label="g"><node id="1"/></graph>', "XGMML"),
        ('[{"numberVerification": []}]', "CX"),
        (b"SQLite format 3\0" + bytes(range(32)) * 9, "SQLite"),
        (pickle.dumps({"a": 1}), "pickle"),
    ],
    ids=lambda value: value if len(value) < 18 else "",
)
def test_a_well_known_format_is_refused_by_its_name(file, content, name):
    with pytest.raises(InputError, match=rf"data.txt: this is .*{name}.* does not read\. [A-Z]"):
        analyze(file(content, "data.txt"))
