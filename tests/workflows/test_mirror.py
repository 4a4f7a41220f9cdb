"""Mirrors of a graph that is in the database already."""

import uuid

import pytest

import kg_rz
from kg_rz import InputError, NotFoundError, SettingsError
from tests.support.graphs import rows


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
    with pytest.raises(SettingsError, match="`annotate`"):
        kb.mirror(query="RETURN 'a' AS source, 'b' AS target, 1 AS sign", annotate=True)
    assert not snapshot()
