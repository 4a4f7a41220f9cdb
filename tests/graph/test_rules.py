"""The rules by which statements contradict each other, and how statements are stored."""

import pandas as pd
import pytest

import kg_rz
from kg_rz import ConvergenceError, InputError, SettingsError
from kg_rz.store.write import apply_load
from tests.support.files import BORN, HEADER, PREFIXES
from tests.support.graphs import rows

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
    assert "rival values of born for 1 subject" in caplog.text
    assert "add `single_valued='born'`" in caplog.text and "knows" not in caplog.text


class TestAnItemWithOverAThousandValues:
    MANY = HEADER + "".join(f"s,Ada,born,p{n}\n" for n in range(3000)) + "t,Ada,born,p2999\n"

    def test_its_best_value_wins_at_a_linear_cost(self, file, kb, cypher, caplog):
        result = kb.load(file(self.MANY + "s,Bob,born,x\nt,Bob,born,y\n"), single_valued="*").result
        assert "'Ada' has 3,000 rival values for 'born'" in caplog.text
        assert result.values("Ada")["object"].tolist() == ["p2999"]
        assert result.figures()["edges"] == 100 * 99 + 2900 + 2
        losers = result.beliefs[
            ~result.beliefs["accepted"] & result.beliefs["text"].str.match("Ada")
        ]
        assert len(losers) >= 2999
        aside = "MATCH (b {graph: $graph})-[:RELATES_TO {type: 'crowded'}]->() RETURN min(b.id)"
        ((name,),) = cypher(aside)
        why = kb.explain(name, turns=False)
        assert "too many values" in why.reasons[0]
        kb.confirm("Ada", "born", why.object)
        kb.load(file(HEADER + "u,Cy,born,z\n", "more.csv"))
        assert rows(kb.values("Ada"), "object", "verdict") == [(why.object, "confirmed")]

    def test_a_long_series_is_no_crowd(self, file):
        years = "".join(f"Ada,age,{n},{n + 1000}\n" for n in range(1500))
        table = file(f"subject,predicate,object,year\nAda,age,old,\n{years}")
        assert len(kg_rz.analyze(table, single_valued="age").conflicts()) == 1500

    def test_more_edges_than_the_memory_holds_are_refused_unmade(self, file, monkeypatch):
        monkeypatch.setenv("KG_RZ_MEMORY", "20m")
        with pytest.raises(InputError, match="'born' has the most, make 999,000 edges"):
            kg_rz.analyze(file("".join(self.MANY.splitlines(True)[:1001])), single_valued="*")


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
