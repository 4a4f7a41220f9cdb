"""The graphs that people build today: extracted by models, exported from Neo4j, or declared."""

import csv
import json
import re

import networkx as nx
import pandas as pd
import pytest

import kg_rz
from kg_rz import InputError
from kg_rz.common import table_files
from tests.support import ROOT
from tests.support.cases import cases, check
from tests.support.files import PREFIXES
from tests.support.graphs import rows

CASES = ROOT / "tests" / "cases" / "graphs"


def said(graph):
    return set(rows(graph.beliefs, "subject", "predicate", "object"))


def sources(result):
    return set(result.sources["id"])


@pytest.fixture
def parquet(tmp_path):
    def write(name, **columns):
        from arro3.core import Array, DataType, Table
        from arro3.io import write_parquet

        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        arrays = {key: Array(values, DataType.string()) for key, values in columns.items()}
        write_parquet(Table.from_pydict(arrays), path)
        return path

    return write


@pytest.mark.parametrize("case", cases("graphs"))
def test_each_case_gives_its_right_result(case, cli, monkeypatch):
    check(case, cli, monkeypatch)


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(CASES.rglob("*")) if p.suffix in (".json", ".parquet", ".graphml")],
    ids=lambda path: path.name,
)
def test_a_file_that_is_cut_short_is_refused_by_its_name(path, file):
    data = path.read_bytes()
    with pytest.raises(InputError, match=re.escape(path.name)):
        kg_rz.read(file(data[: len(data) * 2 // 3], path.name))


@pytest.mark.parametrize(
    "name",
    "apoc-csv cypher-results ftm graphiti graphrag indra json-triples kgtk mcp-memory parquet "  # noqa: SIM905
    "sparql-results".split(),
)
@pytest.mark.parametrize("text", ["a,b\n1,2\n", '[{"colour": "red"}]'])
def test_a_foreign_file_is_refused_by_each_reader(name, text, file):
    with pytest.raises(InputError, match=r"other\.txt"):
        kg_rz.read(file(text, "other.txt"), format=name)


def test_real_files_give_their_counts(corpus):
    with (corpus / "knowledge" / "expected-more.tsv").open(encoding="utf-8") as table:
        listed = {row["file"]: row["counts"] for row in csv.DictReader(table, delimiter="\t")}
    beliefs = {"wikidata": "statements", "lightrag": "edges", "json-triples": "distinct"}
    beliefs |= {"mcp": "observations relations", "indra": "statements", "hetionet": "nodes"}
    for name, counts in listed.items():
        given = {key: int(number) for key, number in re.findall(r"(\w+)=(\d+)", counts)}
        options = {"reading": "nodes"} if name.endswith("entities.parquet") else {}
        result = kg_rz.analyze(corpus / "knowledge" / name, **options)
        if "conflicts" in given:
            assert len(result.conflicts()) == given["conflicts"]
            continue
        keys = next((keys for start, keys in beliefs.items() if name.startswith(start)), "rows")
        assert len(result.beliefs) == sum(given[key] for key in keys.split()), name
    assert len(listed) >= 16


class TestPropertyGraphs:
    def graph(self):
        graph = nx.MultiDiGraph()
        graph.add_node("m", name="Old Mill", built=1821, tags=["old", "red"], x=3, source="atlas")
        graph.add_node("o", title="Oak Farm", embedding=[0.1, 0.2])
        return graph

    def test_the_properties_of_nodes_are_statements_and_lists_are_no_rivals(self):
        graph = kg_rz.read(self.graph(), single_valued="*")
        assert said(graph) == {("m", "built", "1821"), ("m", "tags", "old"), ("m", "tags", "red")}
        assert "Old Mill built 1821" in set(graph.beliefs["text"])
        assert "'x', 'embedding'" in graph.notes[0]
        result = kg_rz.analyze(graph)
        assert sources(result) == {"atlas"} and result.conflicts().empty

    def test_the_user_chooses_properties(self, file):
        assert said(kg_rz.read(self.graph(), property="X")) == {("m", "x", "3")}
        assert "no node with the property 'z'" in kg_rz.read(self.graph(), property="z").notes[0]
        with pytest.raises(InputError, match="`property` is for Wikidata and property graphs"):
            kg_rz.read(file("subject,predicate,object\na,b,c\n"), property="b")

    def test_an_edge_says_who_states_it_and_when_it_holds(self):
        graph = nx.MultiDiGraph()
        graph.add_edge("Acme", "Ann", type="LED_BY", since=2010, until=2015, sources=["a", "b"])
        graph.add_edge("Acme", "Bob", type="LED_BY", since=2015, source="a", confidence=0.9)
        graph.add_edge("Acme", "Cy", type="LED_BY", since="early on", source="c", negated=True)
        result = kg_rz.analyze(graph, single_valued="LED_BY")
        assert sources(result) == {"a", "b", "c"} and result.conflicts().empty
        assert set(result.beliefs["text"]) == {
            "Acme LED_BY Ann (2010 to 2015)",
            "Acme LED_BY Bob (from 2015)",
            "Acme not LED_BY Cy",
        }

    @pytest.mark.parametrize(("joined", "conflicts"), [(False, 0), (True, 1)])
    def test_namesakes_are_apart_unless_same_as_joins_them(self, file, joined, conflicts):
        nodes = [{"id": n, "name": name} for n, name in enumerate(["Jo", "Jo", "Ash", "Elm"])]
        links = [(0, 2, "BORN_IN"), (1, 3, "BORN_IN"), *[(0, 1, "SAME_AS")] * joined]
        links = [dict(zip(("source", "target", "type"), link, strict=True)) for link in links]
        path = file(json.dumps({"nodes": nodes, "links": links}), "g.json")
        result = kg_rz.analyze(path, single_valued="BORN_IN")
        assert len(result.conflicts()) == conflicts
        assert set(result.values(predicate="BORN_IN")["subject"]) == (
            {"Jo"} if joined else {"Jo (g.json:0)", "Jo (g.json:1)"}
        )

    def test_a_graph_with_no_signs_names_the_option_to_try(self):
        assert "single_valued='IN'" in kg_rz.read(CASES / "apoc-export.csv").notes[-1]


class TestTriples:
    @pytest.mark.parametrize(
        "shape",
        [
            [["Mill", "in", "Ash"]],
            {"Subject": "Mill", "Predicate": "in", "Object": "Ash"},
            {"triplets": [{"head": "Mill", "type": "in", "tail": "Ash"}]},
            {"result": {"facts": [{"entity1": "Mill", "relationship": "in", "entity2": "Ash"}]}},
            [{"subject": {"name": "Mill"}, "predicate": "in", "object": {"name": "Ash"}}],
            [{"subject": "Mill", "predicate": "in", "object": ["Ash"]}],
            [{"head": "Mill", "head_type": "Place", "relation": "in", "tail": "Ash"}],
            {
                "nodes": [{"id": "Mill"}],
                "edges": [{"subject": "Mill", "relation": "in", "object": "Ash"}],
            },
            {
                "nodes": [
                    {"id": "0", "label": "Place", "properties": {"name": "Mill"}},
                    {"id": "1", "label": "Town", "properties": {"name": "Ash"}},
                ],
                "relationships": [{"type": "in", "start_node_id": "0", "end_node_id": "1"}],
            },
        ],
    )
    def test_each_shape_gives_the_triple(self, file, shape):
        fenced = f"```json\n{json.dumps(shape)}\n```"
        assert said(kg_rz.read(file(fenced, "t.json"))) == {("Mill", "in", "Ash")}

    def test_each_document_is_a_source(self, file):
        documents = [{"id": name, "triples": [["Mill", "in", name]]} for name in ("Ash", "Elm")]
        path = file("\n".join(map(json.dumps, documents)), "t.jsonl")
        assert sources(kg_rz.analyze(path)) == {"Ash", "Elm"}

    def test_an_entry_that_is_no_triple_is_named(self, file):
        path = file(json.dumps({"triples": [["a", "b", "c"], ["a", "b"]]}), "t.json")
        with pytest.raises(InputError, match=r"t\.json, triples\[1\]: this is no triple"):
            kg_rz.read(path)

    def test_edges_that_support_are_an_argument(self, file):
        path = file('[{"source": "wet", "target": "rain", "relation": "supports"}]', "t.json")
        assert rows(kg_rz.read(path).edges, "source", "target", "sign") == [("wet", "rain", 1)]


class TestExtracted:
    def test_graphrags_sources_are_documents_and_its_by_products_are_passed_over(
        self, parquet, file, caplog
    ):
        for table in (CASES / "graphrag").iterdir():
            folder = file(table.read_bytes(), f"out/{table.name}").parent
        parquet(
            "out/text_units.parquet",
            id=["u1", "u2"],
            text=["", ""],
            n_tokens=["1", "1"],
            entity_ids=["", ""],
            document_id=["d1", "d2"],
        )
        parquet(
            "out/documents.parquet",
            id=["d1", "d2"],
            title=["a.txt", "b.txt"],
            text=["", ""],
            text_unit_ids=["", ""],
        )
        file("{}", "out/stats.json"), file(b"\0\1", "out/lancedb/x.lance/data")
        result = kg_rz.analyze(folder)
        assert sources(result) == {"a.txt", "b.txt"} and len(result.conflicts()) == 1
        assert "Passed over 2 files of GraphRAG" in caplog.text

    def test_a_rule_finds_its_keyword_of_lightrag_whichever_way_the_edge_is_stored(self):
        graph = nx.Graph()
        graph.add_edge(
            '"ASH"',
            '"MILL"',
            keywords="site,location",
            description="The mill is in Ash.",
            source_id="c1",
        )
        graph.add_edge(
            '"MILL"',
            '"ELM"',
            keywords="location",
            description="The mill is in Elm.",
            source_id="c2<SEP>c3",
        )
        values = kg_rz.analyze(graph, single_valued="location").values()
        assert rows(values, "subject", "object", "runner_up") == [("MILL", "ELM", "ASH")]

    def test_graphiti_needs_no_option_and_its_facts_are_the_texts(self):
        graph = kg_rz.read(CASES / "graphiti.json")
        assert ("Acme", "LED_BY", "Ann") in said(graph)
        assert "Acme led_by Ann" in set(graph.beliefs["text"])

    def test_observations_are_no_rivals_of_each_other(self, file):
        entity = {"name": "Shop", "type": "thing", "observations": ["Sells lamps", "Is shut"]}
        result = kg_rz.analyze(
            file(json.dumps({"entities": [entity]}), "m.json"), single_valued="*"
        )
        assert set(result.beliefs["text"]) == {"Shop: Sells lamps", "Shop: Is shut"}
        assert result.conflicts().empty


def test_indra_opposes_what_undoes_the_same_thing(file):
    def statement(kind, ends=("subj", "obj"), negated=False, **more):
        agents = {end: {"name": name, "db_refs": {}} for end, name in zip(ends, "AB", strict=True)}
        evidence = [{"source_api": "reach", "epistemics": {"negated": negated}}]
        return {"type": kind, **agents, **more, "evidence": evidence}

    def conflicts(*statements):
        return len(kg_rz.analyze(file(json.dumps(statements), "s.json")).conflicts())

    def at(kind, position):
        return statement(kind, ("enz", "sub"), residue="S", position=position)

    assert conflicts(statement("IncreaseAmount"), statement("DecreaseAmount")) == 1
    assert conflicts(statement("Activation"), statement("DecreaseAmount")) == 0
    assert conflicts(statement("Activation"), statement("Activation", negated=True)) == 1
    assert conflicts(at("Phosphorylation", "2"), at("Dephosphorylation", "2")) == 1
    assert conflicts(at("Phosphorylation", "2"), at("Dephosphorylation", "9")) == 0


@pytest.mark.parametrize(
    "text",
    [
        'n.name,type(r),m.name\n"""Mill, The""","""IN""","""Ash"""\n',
        'n,r,m\n"(:Place {name: Mill, The})",[:IN],(:Town {name: Ash})\n',
        'p\n"(:Town {name: ""Ash""})<-[:IN]-(:Place:Old {name: ""Mill, The""})"\n',
        '[{"n.name": "Mill, The", "type(r)": "IN", "m.name": "Ash"}]',
        json.dumps([{"p": {"segments": [{
            "start": {"identity": {"low": 1, "high": 0}, "labels": [],
                      "properties": {"title": "Mill, The"}},
            "relationship": {"identity": 5, "start": 1, "end": 2, "type": "IN", "properties": {}},
            "end": {"identity": 2, "labels": ["Town"], "properties": {"name": "Ash"}},
        }]}}] * 2),
    ],
)  # fmt: skip
def test_the_browsers_exports_give_the_same_statement(file, text):
    assert said(kg_rz.read(file(text, "export"), reading="statements")) == {
        ("Mill, The", "IN", "Ash")
    }


def test_sparql_results_may_be_wide_with_labels_and_sources(file):
    def row(year, source):
        values = {"item": "urn:x/Q1", "itemLabel": "Mill", "built": year, "source": source}
        return {
            k: {"type": "uri" if k == "item" else "literal", "value": v} for k, v in values.items()
        }

    listed = [row("1821", "a"), row("1821", "b"), row("1790", "c")]
    answer = {"head": {"vars": list(listed[0])}, "results": {"bindings": listed}}
    values = kg_rz.analyze(file(json.dumps(answer), "r.json"), single_valued="built").values()
    assert rows(values, "subject_name", "object", "runner_up") == [("Mill", "1821", "1790")]


def test_parquet_reads_like_the_same_table_as_csv(file):
    frame = pd.read_csv(ROOT / "examples" / "village.csv", dtype=str)
    path = file(table_files.table_bytes(frame.astype("string"), "parquet"), "village.parquet")
    one, other = (kg_rz.analyze(f, single_valued="built").values() for f in (path, frame))
    assert one.equals(other) and len(one) == 3


def test_a_fault_in_parquet_is_named_by_its_row(parquet):
    with pytest.raises(InputError, match=r"e\.parquet, row 2: the weight 'heavy'"):
        kg_rz.read(
            parquet("e.parquet", source=["a", "b"], target=["b", "c"], weight=["1", "heavy"])
        )


class TestDeclaredRules:
    def conflicts(self, file, text):
        prefixes = PREFIXES + "@prefix sh: <http://www.w3.org/ns/shacl#> ."
        return kg_rz.analyze(file(prefixes + text, "g.ttl")).conflicts()

    @pytest.mark.parametrize(
        "rule",
        [
            ":S sh:targetClass :Mill ; sh:property [sh:path :built ; sh:maxCount 1] .",
            ":Mill rdfs:subClassOf [owl:onProperty :built ; owl:maxCardinality 1] .",
        ],
    )
    def test_a_limit_binds_only_its_class_and_its_subclasses(self, file, rule):
        data = ":Wind rdfs:subClassOf :Mill . :a a :Wind ; :built 1, 2 . :b a :Barn ; :built 1, 2 ."
        assert len(self.conflicts(file, rule + data)) == 1

    def test_an_inverse_meets_the_rule_of_its_counterpart(self, file):
        rule = ":capital a owl:FunctionalProperty ; owl:inverseOf :capitalOf ."
        data = ":fr :capital :paris . :paris :capitalOf :fr . :lyon :capitalOf :fr ."
        assert len(self.conflicts(file, rule + data)) == 1


@pytest.mark.parametrize(
    "text",
    [
        "n.name,type(r),m.name\nOld\xa0Mill,IN,Ash\nOld Mill,IN,Elm\n",
        '[{"subject": "Old\xa0Mill", "relation": "built", "object": 1821}]',
    ],
)
def test_a_no_break_space_in_the_name_of_a_node_is_a_space(file, text):
    assert "Old Mill" in kg_rz.read(file(text, "g.txt"), reading="nodes").beliefs["id"].tolist()
