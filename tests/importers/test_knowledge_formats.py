"""RDF, graph files, tables of triples, and the graphs of other libraries."""

import json
import random
import socket

import networkx as nx
import pytest

import kg_rz
from kg_rz import InputError
from tests.support.files import PREFIXES, SAVED, debate
from tests.support.graphs import column, edges_of, random_graph, rows, triangle

X = "http://example.org/"


def said(graph):
    return sorted(graph.beliefs.dropna(subset="predicate")["text"])


def as_networkx(texts, edges):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((f"c{n}", {"text": text}) for n, text in texts.items())
    graph.add_edges_from((f"c{u}", f"c{v}", {"sign": sign}) for u, v, sign in edges)
    return graph


def as_gml(texts, edges):
    lines = []
    for n, text in texts.items():
        quoted = text.replace("&", "&amp;").replace('"', "&quot;")
        lines.append(f'node [ id {n} label "{quoted}" graphics [ x 1.5 ] ]')
    lines += [f"edge [ source {u} target {v} sign {sign} ]" for u, v, sign in edges]
    return "\n".join(['Creator "a test"', "graph [", "directed 1", *lines, "]"])


WRITERS = {
    "graphml": lambda *given: "\n".join(nx.generate_graphml(as_networkx(*given))),
    "gexf": lambda *given: "\n".join(nx.generate_gexf(as_networkx(*given))),
    "node-link": lambda *given: json.dumps(nx.node_link_data(as_networkx(*given), edges="links")),
    "gml": as_gml,
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("seed", range(12))
def test_a_random_graph_reads_back_the_same_however_it_was_saved(file, name, seed):
    texts, edges = debate(seed)
    graph = kg_rz.read(file(SAVED[seed % len(SAVED)](WRITERS[name](texts, edges)), "saved.txt"))
    text_of = dict(rows(graph.beliefs, "id", "text"))
    assert graph.origin.format == name and sorted(text_of.values()) == sorted(texts.values())
    found = [(text_of[u], text_of[v], sign) for u, v, sign, _ in edges_of(graph)]
    assert sorted(found) == sorted((texts[u], texts[v], sign) for u, v, sign in edges)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_sif_file_reads_back_the_same(file, seed):
    _, edges = debate(seed)
    gap = random.Random(seed).choice(" \t")
    text = "\n".join(gap.join([f"g{u}", str(sign), f"g{v}"]) for u, v, sign in edges)
    assert set(edges_of(kg_rz.read(file(SAVED[seed](text))))) == {
        (f"g{u}", f"g{v}", s, 1) for u, v, s in edges
    }


@pytest.mark.parametrize(
    ("fields", "signs"),
    [
        ([{"repress": True}, {"repress": False}], [-1, 1]),
        ([{"interaction": "activate|inhibit"}, {"interaction": "binding"}], [1, -1, 0]),
        ([{"weight": -2}, {"weight": 3}], [-1, 1]),
        ([{"weight": 2}, {"weight": 3}], [0, 0]),
        ([{"type": "line", "effect": "down-regulates activity"}, {"type": "line"}], [-1, 0]),
    ],
)
def test_an_edge_gets_its_sign_from_whichever_field_has_one(fields, signs):
    graph = kg_rz.read(nx.MultiDiGraph([("a", "b", own) for own in fields]))
    assert graph.edges["sign"].tolist() == signs
    assert ("`map=" in " ".join(graph.notes)) == (0 in signs)


def test_an_undirected_edge_holds_both_ways_and_hits_scores_are_no_authority():
    source = nx.Graph([("a", "b", {"sign": -1})])
    source.add_node("a", authority=0.3, hub=0.1)
    graph = kg_rz.read(source)
    assert edges_of(graph) == [("a", "b", -1, 1), ("b", "a", -1, 1)]
    assert graph.beliefs["authority"].isna().all() and "file_authority" in graph.beliefs


@pytest.mark.parametrize("seed", range(5))
def test_networkx_and_py2neo_both_ways(seed):
    graph = random_graph(seed, size=12)
    again = kg_rz.read(graph.to_networkx())
    assert edges_of(again) == edges_of(graph) and rows(again.beliefs) == rows(graph.beliefs)
    expected = column(result := kg_rz.analyze(graph), "confidence")
    assert column(kg_rz.analyze(graph.to_py2neo()), "confidence") == pytest.approx(expected)
    assert dict(result.to_networkx().nodes(data="confidence")) == expected
    assert {node["id"]: node["confidence"] for node in result.to_py2neo().nodes} == expected


def test_a_py2neo_graph_is_a_connection(server, kb):
    import py2neo

    theirs = py2neo.Graph(server.uri, auth=(server.username, server.password))
    with kg_rz.connect(kb.graph, driver=theirs) as ours:
        ours.load(triangle())
    assert theirs.evaluate("MATCH (b:ZONE {graph: $graph}) RETURN count(b)", graph=kb.graph) == 3
    theirs.service.connector.close()


@pytest.mark.parametrize(
    "content",
    [
        "subject,predicate,object\nAda,born,1815\nBob,born,London",
        "Entity;Attribute;Value\nAda;born;1815\nBob;born;London",
        "head\trelation\ttail\nAda\tborn\t1815\nBob\tborn\tLondon",
        "Ada\tborn\t1815\t0.9\nBob\tborn\tLondon\t0.5",
        "Ada born 1815\nBob born London",
        "wiki,Ada,born,1815\nwiki,Bob,born,London",
        '{"subject": "Ada", "predicate": "born", "object": 1815}\n'
        '{"subject": "Bob", "predicate": "born", "object": "London"}',
        f'<{X}Ada> <{X}born> "1815" .\n<{X}Bob> <{X}born> <{X}London> <{X}g> .',
        PREFIXES + ':Ada :born 1815 . :b :born :London ; rdfs:label "Bob"@en, "Robert"@de .',
        json.dumps(
            {
                "@context": {"@vocab": X},
                "@graph": [
                    {"@id": X + n, "born": v} for n, v in (("Ada", 1815), ("Bob", "London"))
                ],
            }
        ),
        f'<!DOCTYPE r [<!ENTITY x "{X}">]>'
        f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{X}">'
        '<r:Description r:about="&x;Ada"><born>1815</born></r:Description>'
        '<r:Description r:about="&x;Bob"><born r:resource="&x;London"/></r:Description></r:RDF>',
    ],
    ids=lambda content: content[:12],
)
def test_statements_read_with_no_option(file, content):
    graph = kg_rz.read(file(content, "data"))
    assert [text for text in said(graph) if "label" not in text] == [
        "Ada born 1815",
        "Bob born London",
    ]
    assert graph.summary()["reading"] == "statements"


def test_a_statement_has_one_id_in_every_file_and_every_release(file):
    graph = kg_rz.read(file("subject,predicate,object\nAda,born,1815"))
    assert graph.beliefs["id"].tolist() == ["t3d87f2f222a23049"]


def test_either_reading_can_be_asked_for(file, cli):
    triples, signed = file("s,p,o\na,inhibits,b\nb,likes,c"), file("a 1 b\na -1 b\n", "it.sif")
    assert edges_of(kg_rz.read(triples, reading="nodes")) == [("a", "b", -1, 1), ("b", "c", 0, 1)]
    assert "(sif, nodes as beliefs)" in cli("analyze", signed).stdout
    assert rows(kg_rz.analyze(signed, reading="statements").conflicts(), "rule") == [
        ("opposite signs",)
    ]


def test_kgx_merges_a_triple_from_several_sources_and_keeps_negation(file):
    table = "id\tsubject\tpredicate\tobject\tprimary_knowledge_source\tnegated\n"
    table += "1\ta\tp\tb\tone\t\n2\ta\tp\tb\ttwo\t\n3\ta\tp\tb\tthree\tTrue"
    (conflict,) = kg_rz.analyze(file(table)).conflicts().itertuples()
    assert (conflict.text, conflict.sources, conflict.rule) == ("a p b", ["one", "two"], "negation")
    assert (conflict.rival_text, conflict.rival_sources) == ("a not p b", ["three"])


@pytest.mark.parametrize(
    "nodes",
    [
        "id\tcategory\tname\nG:1\tbiolink:Gene\tTP53",
        '{"id": "G:1", "category": ["biolink:Gene"], "name": "TP53"}',
    ],
)
def test_the_nodes_of_kgx_name_the_things_in_its_statements(file, nodes):
    files = file("subject,predicate,object\nG:1,binds,G:2", "edges.csv"), file(nodes, "nodes")
    assert kg_rz.read(*files).beliefs["text"].tolist() == ["TP53 binds G:2"]
    assert rows(kg_rz.read(*files, reading="nodes").beliefs, "id", "text") == [
        ("G:1", "TP53"),
        ("G:2", None),
    ]


@pytest.mark.parametrize("content", ["[] <p> <o> .", "<s> <p> 1 .", "{ <s> <p> <o> }"])
def test_rdf_that_starts_like_json_or_xml(file, content):
    assert len(kg_rz.read(file(content, "it.trig")).beliefs) == 1


def test_a_table_of_beliefs_may_have_columns_that_triples_and_edges_have(file):
    graph = kg_rz.read(file("id,text,type,subject,predicate,object\na,It is,claim,s,p,o"))
    assert rows(graph.beliefs, "id", "type") == [("a", "claim")]


def test_conceptnet_denials_contradict_and_weights_are_no_credibility(file):
    line = '/a/[x]\t/r/{}\t/c/en/ice_cream/n\t/c/de/eis\t{{"dataset": "/d/x", "weight": 3.4}}\n'
    result = kg_rz.analyze(file(line.format("Desires") + line.format("NotDesires")))
    assert set(result.beliefs["text"]) == {
        "ice cream Desires eis (de)",
        "ice cream not Desires eis (de)",
    }
    assert len(result.conflicts()) == 1 and result.beliefs["credibility"].max() == 0.5


def test_neo4j_exports(file):
    nodes = file(
        "name,:IGNORE,key:ID(P),age:int,tags:string[],:LABEL\nAda,x,1,36,a;b,Person\nBob,y,2,,,",
        "n.csv",
    )
    edges = file(":TYPE|:END_ID(P)|:START_ID(P)\nTRUSTS|2|1", "a.csv")
    graph = kg_rz.read(edges, nodes)
    assert rows(graph.beliefs, "id", "text", "age", "tags") == [
        ("P:1", "Ada", 36, ["a", "b"]),
        ("P:2", "Bob", None, None),
    ]
    assert edges_of(graph) == [("P:1", "P:2", 1, 1)]
    stated = said(kg_rz.read(edges, nodes, reading="statements"))
    assert stated == ["Ada TRUSTS Bob", "Ada age 36", "Ada tags a", "Ada tags b"]
    link = {
        "id": "0",
        "type": "relationship",
        "label": "REFUTES",
        "start": {"id": "0"},
        "end": {"id": "1"},
    }
    by_id = {
        "nodes": {n: {"id": n, "properties": {"at": {"x": 1}}} for n in "01"},
        "rels": {"0": link},
    }
    assert edges_of(kg_rz.read(file(json.dumps(by_id)))) == [("0", "1", -1, 1)]


def test_named_graphs_and_provenance_are_sources(file):
    content = ":g1 { :a :p :b } :g2 { :a :p :b } :g2 prov:wasAttributedTo :ann ."
    result = kg_rz.analyze(file(PREFIXES + content, "it.trig"))
    assert rows(result.sources, "id", "statements") == [
        (X + "ann", 1),
        (X + "g1", 1),
        ("it.trig", 1),
    ]


def test_each_annotation_of_a_triple_is_evidence_of_its_own(file):
    content = """:a :p :b . << :a :p :b >> :confidence 0.9 . << :a :p :b >> :seen "twice" .
        [] a rdf:Statement; rdf:subject :c; rdf:predicate :p; rdf:object :d;
        prov:wasDerivedFrom :atlas ."""
    graph = kg_rz.read(file(PREFIXES + content))
    assert said(graph) == ["a p b", "c p d"] and sorted(graph.edges["sign"]) == [0, 1, 1]
    assert ("confidence: 0.9", 0.9) in rows(graph.beliefs, "text", "credibility")
    assert rows(kg_rz.analyze(graph).sources, "id", "statements") == [
        ("graph.csv", 1),
        (X + "atlas", 1),
    ]


def test_only_the_assertion_of_a_nanopublication_holds_beliefs(file):
    content = """:head { :pub <http://www.nanopub.org/nschema#hasAssertion> :it }
        :it { :a :p :b } :from { :it prov:hadPrimarySource :paper }"""
    graph = kg_rz.read(file(PREFIXES + content))
    assert rows(graph.beliefs, "text", "asserted_by") == [("a p b", [X + "paper"])]


def test_cito_with_its_inverses_and_a_sub_property_from_a_later_file(file):
    claims = file(PREFIXES + ":a cito:isSupportedBy :b ; :rulesOut :c ; cito:cites :d .", "a.ttl")
    terms = file(PREFIXES + ":rulesOut rdfs:subPropertyOf cito:refutes .", "b.ttl")
    found = [(u[-1], v[-1], sign) for u, v, sign, _ in edges_of(kg_rz.read(claims, terms))]
    assert found == [("a", "c", -1), ("a", "d", 0), ("b", "a", 1)]


def test_blank_nodes_of_two_files_stay_apart_and_read_the_same_each_time(file):
    one, other = (file(f"{PREFIXES} _:x :age {n} . [] :p :b .", f"{n}.ttl") for n in (1, 2))
    assert kg_rz.analyze([one, other], single_valued="age").conflicts().empty
    assert kg_rz.read(one).digest() == kg_rz.read(one).digest()


@pytest.mark.parametrize(
    ("rating", "sign"),
    [
        ({"alternateName": "Falso"}, -1),
        ({"ratingValue": 5, "bestRating": 5, "worstRating": 1}, 1),
        ({"alternateName": "Hm"}, 0),
    ],
)
def test_a_fact_check_bears_on_its_claim(file, rating, sign):
    review = {"claimReviewed": "It rains", "author": [{"name": "Desk"}], "reviewRating": rating}
    graph = kg_rz.read(
        file(json.dumps({"@context": "broken", "dataFeedElement": [{"item": [review]}]}))
    )
    assert graph.edges["sign"].tolist() == [sign] and kg_rz.analyze(graph).sources[
        "id"
    ].tolist() == ["Desk"]


def test_nothing_that_a_file_names_is_fetched(file):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/it"
        with pytest.raises(InputError, match="fetches nothing"):
            kg_rz.read(file(json.dumps({"@context": address, "@id": X, "p": 1})))
        with pytest.raises(InputError, match="names another file"):
            kg_rz.read(
                file(
                    f'<!DOCTYPE r [<!ENTITY x SYSTEM "{address}">]><RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>'
                )
            )
        assert len(kg_rz.read(file(f"{PREFIXES} :it owl:imports <{address}> .")).beliefs) == 1
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PREFIXES + ":a :p :b .\n:a :p", "line 6: this is not valid RDF"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1", r"line 3: the file ends where \]"),
        ("graph [\nnode [ id ]\n]", "line 2: expected a value for id"),
        (
            '<graphml>\n<graph>\n<edge source="a"/></graph></graphml>',
            "line 3: the id of a node is empty",
        ),
        ("subject,predicate,object\na,,b", "line 2: the predicate is empty"),
        ("subject,predicate,object,confidence\na,p,b,7", "line 2: the confidence 7 is not between"),
        ("id:ID,age:int\na,old", "line 2: expected a number"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_faulty_file_is_refused_with_its_place(file, content, message):
    with pytest.raises(InputError, match=message):
        kg_rz.read(file(content))


def test_kgx_as_json_names_things_by_its_nodes(file):
    edge = {"subject": "X:1", "predicate": "treats", "object": "X:2", "confidence": 0.5}
    nodes = [{"id": "X:1", "name": "aspirin"}, {"id": "X:2", "name": "pain"}]
    graph = kg_rz.read(file(json.dumps({"nodes": nodes, "edges": [edge]}), "kg.json"))
    assert rows(graph.beliefs, "text", "credibility") == [("aspirin treats pain", 0.5)]
