"""Rules, sources, calibration and mirrors."""

import json
import random
import uuid

import pandas as pd
import pytest
from pytest import approx

import kg_rz
from kg_rz import ConvergenceError, InputError, NotFoundError, SettingsError, StoredGraphError
from kg_rz.store.write import apply_load
from tests.graphs import rows
from tests.test_knowledge_formats import PREFIXES

HEADER = "source,subject,predicate,object\n"
BORN = HEADER + "atlas,Ada,born,1815\nwiki,Ada,born,1815\nblog,Ada,born,1816\nblog,Bob,born,1900\n"
LINKS = """MATCH (b:Belief {graph: $graph})-[r:ASSERTS|SUBJECT|OBJECT]-(n)
           RETURN b.text, type(r), n.id, count(*)"""


def pairs(result):
    return {
        (*sorted([one, other]), rule)
        for one, other, rule in rows(result.conflicts(), "text", "rival_text", "rule")
    }


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (":a :p 1, 2 .", []),
        (
            ":p a owl:FunctionalProperty . :a :p 1, 2 .",
            [("a p 1", "a p 2", "owl:FunctionalProperty p")],
        ),
        (':p a owl:FunctionalProperty . :a :p 1, "01"^^xsd:integer, 1.0, "x"@en, "y"@de .', []),
        (":p a owl:FunctionalProperty . :a :p :b, :c . :b owl:sameAs :c .", []),
        (
            ":p a owl:InverseFunctionalProperty . :a :p 1 . :b :p 1 .",
            [("a p 1", "b p 1", "owl:InverseFunctionalProperty p")],
        ),
        (
            ":A owl:disjointWith :B . :C rdfs:subClassOf :B . :x a :A, :C . :y a :B, :C .",
            [("x type A", "x type C", "owl:disjointWith A B")],
        ),
        (
            "[] a owl:AllDisjointClasses; owl:members (:A :B :C) . :x a :A, :C .",
            [("x type A", "x type C", "owl:disjointWith A C")],
        ),
        (
            ":p owl:propertyDisjointWith :q . :a :p :b; :q :b, :c .",
            [("a p b", "a q b", "owl:propertyDisjointWith p q")],
        ),
        (
            ":a owl:sameAs :b . :b owl:differentFrom :a, :c .",
            [("a sameAs b", "b differentFrom a", "owl:sameAs owl:differentFrom")],
        ),
        (
            ":a :p :b . [] owl:sourceIndividual :a; owl:assertionProperty :p; "
            "owl:targetIndividual :b .",
            [("a not p b", "a p b", "negation")],
        ),
    ],
)
def test_what_the_data_declares_in_owl(file, content, expected):
    assert pairs(kg_rz.analyze(file(PREFIXES + content))) == set(expected)


def test_stated_rules_from_options_and_from_a_file(file, caplog):
    claims = file(
        PREFIXES + ":a :tall 100, 101, 110; :age 3, 4; :likes :b; :hates :b; a :Cat, :Dog ."
    )
    result = kg_rz.analyze(
        claims, single_valued=["AGE", "tal"], opposite=[("ex:likes", "hates"), ("Cat", "Dog")]
    )
    assert {rule for *_, rule in pairs(result)} == {
        "single-valued age",
        "opposite ex:likes hates",
        "opposite Cat Dog",
    }
    assert "Did you mean 'tall'?" in caplog.text
    rules = file(
        "single-valued: [tall, age]\nopposite: [likes, hates]\ntolerance: {tall: 2%, '*': 0.5}",
        "r.yaml",
    )
    found = {pair[:2] for pair in pairs(kg_rz.analyze(claims, rules=rules))}
    assert found == {
        ("a age 3", "a age 4"),
        ("a hates b", "a likes b"),
        ("a tall 100", "a tall 110"),
        ("a tall 101", "a tall 110"),
    }
    with pytest.raises(InputError, match=r"r\.yaml, line 1: tolerance must be a number"):
        kg_rz.analyze(claims, rules=file("tolerance: wide", "r.yaml"))
    with pytest.raises(SettingsError, match="two different names"):
        kg_rz.analyze(claims, opposite=[("a", "a")])


def test_values_of_a_table_that_are_only_typed_differently_agree(file):
    lines = ["New York", "new\xa0york", "1821", '"1,821"', "1821.0"]
    table = file(HEADER + "".join(f"s{n},Ada,{'pq'[n > 1]},{v}\n" for n, v in enumerate(lines)))
    result = kg_rz.analyze(table, single_valued="*")
    assert len(result.beliefs) == 5 and result.conflicts().empty


def test_with_no_rule_single_valued_predicates_are_suggested(file, caplog):
    kg_rz.analyze(
        file(BORN + "wiki,Ada,knows,Bob\nwiki,Ada,knows,Cy\nwiki,Bob,knows,Cy\nwiki,Bob,knows,Di")
    )
    assert (
        "--single-valued born (rival values for 1 subject)" in caplog.text
        and "knows" not in caplog.text
    )


def test_an_item_with_over_a_thousand_rivals_is_refused_by_name(file, kb, snapshot):
    many = file(HEADER + "".join(f"s,Ada,knows,p{n}\n" for n in range(1001)))
    with pytest.raises(InputError, match="'Ada' has 1,001 rival values for 'knows'"):
        kb.load(many, single_valued="*")
    assert not snapshot()


def test_sources_set_the_credibility_of_statements(file):
    result = kg_rz.analyze(file(BORN), single_valued="born", credibilities={"blog": 0.2})
    assert dict(rows(result.beliefs, "text", "credibility")) == approx(
        {"Ada born 1815": 100 / 111.5, "Ada born 1816": 2.5 / 111.5, "Bob born 1900": 0.2}
    )
    stated = kg_rz.analyze(
        file("subject,predicate,object,confidence\na,p,b,0.9\na,p,c,"), single_valued="p"
    )
    assert stated.beliefs["credibility"].tolist() == approx([0.9, 10 / 29])


def test_statements_are_stored_with_their_sources_entities_and_rules(
    file, kb, cypher, cli, snapshot
):
    claims = file(BORN + "wiki,Ada,knows,Bob")
    kb.load(claims, single_valued="born")
    result = kg_rz.analyze(claims, single_valued="born")
    for stored, expected in (
        (kb.beliefs(), result.beliefs),
        (kb.sources(), result.sources),
        (kb.conflicts(), result.conflicts()),
        (kb.run().conflicts(), result.conflicts()),
    ):
        pd.testing.assert_frame_equal(stored, expected)
    assert {link for link in cypher(LINKS) if "knows" in link[0]} == {
        ("Ada knows Bob", kind, end, 1)
        for kind, end in (("ASSERTS", "wiki"), ("SUBJECT", "Ada"), ("OBJECT", "Bob"))
    }
    assert cypher(
        "MATCH (b:ACCEPTED {graph: $graph, subject: 'Ada', predicate: 'born'}) RETURN b.object"
    ) == {("1815",)}
    line = " ".join(cli("conflicts").stdout.splitlines()[1].split())
    assert (
        line.startswith("Ada born 1815 atlas, wiki")
        and " 1816 blog " in line
        and line.endswith("single-valued born")
    )
    before = snapshot()
    kb.load(claims)
    assert snapshot() == before
    kb.drop()
    assert not snapshot()


def test_rules_apply_across_loads_until_they_are_forgotten(file, kb, cypher):
    kb.load(file("subject,predicate,object\nAda,born,1815", "first.csv"), single_valued="born")
    kb.load(file("subject,predicate,object\nAda,born,1816\nEve,born,Rome", "second.csv"))
    assert rows(kb.conflicts(), "status", "rule") == [("contested", "single-valued born")]
    kb.run(forget_rules=True)
    assert kb.conflicts().empty
    assert len(kb.run(single_valued="born").conflicts()) == 1
    kb.load(file("subject,predicate,object\nAda,born,1815", "second.csv"), origin="second.csv")
    assert kb.conflicts().empty
    assert {link[1:3] for link in cypher(LINKS)} == {
        ("ASSERTS", "first.csv"),
        ("ASSERTS", "second.csv"),
        ("SUBJECT", "Ada"),
    }
    assert cypher("MATCH (e:BeliefEntity {graph: $graph}) RETURN e.name") == {("Ada",)}


def test_a_large_load_of_statements_is_staged_and_can_be_undone(
    file, kb, cypher, snapshot, monkeypatch
):
    monkeypatch.setattr(apply_load, "BATCH", 4)
    kb.load(file(BORN), single_valued="born")
    before, more = (
        snapshot(stamp=False),
        file(HEADER + "new,Ada,born,1700\nnew,Cy,knows,Ada\nnew,Bob,born,1900", "more.csv"),
    )
    with pytest.raises(ConvergenceError):
        kb.load(more, max_steps=1)
    assert snapshot(stamp=False) == before
    kb.load(more)
    assert len(cypher(LINKS)) == 13 and {link[3] for link in cypher(LINKS)} == {1}


def test_a_source_can_be_rated_singly_from_a_table_and_by_hand(file, kb, cli, cypher):
    def believed():
        return kb.beliefs("Ada", accepted=True)["text"].item()

    kb.load(file(BORN), single_valued="born")
    cli("sources", "--set", "Blog=0.99")
    assert believed() == "Ada born 1816"
    listed = json.loads(
        cli(
            "sources", "--json", "--set", file("Source;Trust\natlas;0,95\nother;0,1", "t.csv")
        ).stdout
    )
    assert [(s["id"], s["credibility"], s["stated"], s["accepted"]) for s in listed] == [
        ("blog", 0.99, True, 0.5),
        ("atlas", 0.95, True, 1),
        ("wiki", 0.5, False, 1),
    ]
    kb.sources({"blog": None, "atlas": None})
    cypher("MATCH (s:BeliefSource {graph: $graph, id: 'blog'}) SET s.credibility = 0.999")
    kb.run()
    assert believed() == "Ada born 1816"
    with pytest.raises(NotFoundError, match="Did you mean 'wiki'"):
        kb.sources({"wiky": 0.1})
    with pytest.raises(SettingsError, match="from 0 to 1"):
        kb.sources({"wiki": 3})
    cypher("MATCH (s:BeliefSource {graph: $graph, id: 'blog'}) SET s.credibility = 'high'")
    with pytest.raises(StoredGraphError, match="the source 'blog' has the credibility 'high'"):
        kb.run()


def crowd(accuracies, copies=0, items=150, values=30):
    """Claims by sources of these accuracies, and by copies of the last. The true value is v0."""
    rng, lines = random.Random(0), []
    for item in range(items):
        said = [0 if rng.random() < a else rng.randrange(1, values) for a in accuracies]
        lines += [f"s{s},i{item},p,v{v}" for s, v in enumerate(said + said[-1:] * copies)]
    return HEADER + "\n".join(lines)


def share_right(beliefs):
    return beliefs[beliefs["accepted"]]["text"].str.endswith(" v0").sum() / 150


def test_calibration_finds_the_weak_sources_and_changes_no_edge(file, kb, cypher, snapshot):
    edges = "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) RETURN a.id, b.id, r.weight"
    kb.load(file(crowd([0.95, 0.9, 0.3, 0.3, 0.3, 0.3], values=4)), single_valued="p")
    kb.sources({"s5": 0.4})
    plain, before = kb.beliefs(), cypher(edges)
    learnt = kb.calibrate().result.sources.set_index("id")["credibility"].sort_index()
    assert (
        learnt.tolist() == approx([0.95, 0.9, 0.3, 0.3, 0.3, 0.4], abs=0.15) and learnt["s5"] == 0.4
    )
    assert share_right(kb.beliefs()) > share_right(plain) + 0.1 and cypher(edges) == before
    stored = snapshot()
    kb.run()
    assert snapshot() == stored
    kb.calibrate(reset=True)
    assert rows(kb.beliefs(), "id", "confidence") == rows(plain, "id", "confidence")


def test_calibration_discounts_copies(file):
    claims = file(crowd([0.8, 0.8, 0.8, 0.8, 0.4], copies=3))
    plain, learnt = (
        kg_rz.analyze(claims, single_valued="p", calibrate=c).beliefs for c in (False, True)
    )
    assert share_right(plain) < 0.7 and share_right(learnt) > 0.9


@pytest.fixture
def papers(cypher):
    """A graph of the user's own, under a label that no other test has."""
    label = f"Paper{uuid.uuid4().hex[:8]}"
    cypher(
        f"CREATE (a:{label} {{name: 'a', title: 'A', credibility: 0.9}}), "
        f"(b:{label} {{name: 'b', at: date('2020-01-01')}}), "
        f"(c:{label} {{name: 'c'}}), (a)-[:CITES]->(b), "
        f"(c)-[:REFUTES {{weight: 0.5}}]->(b), (a)-[:NEAR]->(c)"
    )
    yield label
    cypher(f"MATCH (n:{label}) DETACH DELETE n")


def test_a_mirror_leaves_the_nodes_alone_and_follows_their_changes(kb, cypher, cli, papers):
    theirs = (
        f"MATCH (n:{papers}) RETURN n.name, size(keys(n)), size(labels(n)), COUNT {{ (n)--() }}"
    )
    edges = "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) RETURN a.id, type(r), b.id, r.weight"
    before = cypher(theirs)
    cli(
        "mirror",
        "--label",
        papers,
        "--type",
        "CITES",
        "--type",
        "REFUTES",
        "--map",
        "cites=support",
    )
    assert cypher(theirs) == before
    assert cypher(edges) == {("a", "SUPPORTS", "b", 1), ("c", "CONTRADICTS", "b", 0.5)}
    assert not any(kb.mirror().changes.values())
    cypher(f"MATCH (c:{papers} {{name: 'c'}}) DETACH DELETE c")
    kb.mirror()
    assert cypher(edges) == {("a", "SUPPORTS", "b", 1)} and len(kb.beliefs()) == 2


def test_annotations_follow_runs_and_go_with_the_graph(kb, cypher, papers):
    marks = f"MATCH (n:{papers}) RETURN n.name, n.rz_confidence, n.rz_zone, n.rz_accepted"
    kb.mirror(papers, annotate=True)
    assert cypher(marks) == set(rows(kb.beliefs(), "id", "confidence", "zone", "accepted"))
    kb.run(alpha=0.3)
    assert cypher(marks) == set(rows(kb.beliefs(), "id", "confidence", "zone", "accepted"))
    kb.mirror(papers, "CITES", annotate=None, map={"cites": "support"})
    kb.mirror(query=f"MATCH (:{papers})-[r:CITES]->() RETURN r")
    assert ("c", None, None, None) in cypher(marks) and ("a", None, None, None) not in cypher(marks)
    kb.drop()
    assert cypher(marks) == {(name, None, None, None) for name in "abc"}


@pytest.mark.parametrize(
    ("returned", "beliefs"),
    [
        ("p", {"b", "c"}),
        ("a AS source, b AS target, -1 AS sign", {"b", "c"}),
        ("a.name AS source, b.name AS target, type(r) AS type", {"b", "c"}),
        ("a.name AS subject, type(r) AS predicate, b.name AS object", {"c REFUTES b"}),
    ],
)
def test_a_mirror_by_query(kb, papers, returned, beliefs):
    result = kb.mirror(query=f"MATCH p = (a:{papers})-[r:REFUTES]->(b) RETURN {returned}").result
    assert set(result.beliefs["text"].fillna(result.beliefs["id"])) == beliefs
    assert len(result.conflicts()) == len(beliefs) - 1


def test_a_mirror_that_cannot_work_is_refused(kb, papers, snapshot):
    with pytest.raises(NotFoundError, match="nothing to mirror"):
        kb.mirror(papers.lower())
    with pytest.raises(InputError, match="Name them with AS"):
        kb.mirror(query="RETURN 1")
    with pytest.raises(kg_rz.DatabaseError, match="would change the database"):
        kb.mirror(query=f"MATCH (n:{papers}) SET n.x = 1 RETURN n")
    with pytest.raises(SettingsError, match="--annotate"):
        kb.mirror(papers, annotate=True, reading="statements")
    assert not snapshot()
