"""What a run writes back, on loaded and on hand-written graphs."""

import pandas as pd
import pytest

import kg_rz
from kg_rz import ConvergenceError, NotFoundError, Settings, StoredGraphError
from kg_rz.store.driver import database
from kg_rz.store.driver.cypher_files import cypher
from kg_rz.store.read import lists, pull
from tests.support.graphs import column, drug, make, random_graph, rows, triangle
from tests.support.stored import assert_stored

BY_HAND = """CREATE (a:Belief {graph: $graph, id: 'a', credibility: 1}),
                    (b:Belief {graph: $graph, id: 2}), (a)-[:SUPPORTS]->(b)"""


@pytest.mark.parametrize("seed", range(8))
def test_stored_answers_equal_those_in_memory(kb, cypher, seed):
    graph = random_graph(seed, size=25)
    kb.load(graph)
    result = kg_rz.analyze(graph)
    assert_stored(cypher, result)
    pd.testing.assert_frame_equal(kb.beliefs(), result.beliefs)
    pd.testing.assert_frame_equal(kb.zones(), result.zones)
    pd.testing.assert_frame_equal(kb.conflicts(), result.conflicts())
    pd.testing.assert_frame_equal(kb.conflicts(cycles=True), result.cycles())


@pytest.mark.parametrize("top", [0.1, 0.7])
def test_pages_are_the_same_within_the_most_confident_beliefs_and_beyond(kb, monkeypatch, top):
    monkeypatch.setattr(lists, "_TOP_SHARE", top)
    kb.load(random_graph(3, size=25))
    for listing in (kb.beliefs, kb.conflicts):
        whole = listing()
        pages = [listing(limit=2, offset=start) for start in range(0, len(whole), 2)]
        assert len(pages) > 2
        pd.testing.assert_frame_equal(pd.concat(pages, ignore_index=True), whole)


def test_results_that_no_longer_hold_are_removed(kb, cypher, monkeypatch):
    monkeypatch.setattr(database, "BATCH", 5)
    monkeypatch.setattr(pull, "_NODES_IN_A_PAGE", 4)
    monkeypatch.setattr(pull, "_SOURCES_IN_A_PAGE", 3)
    graph = random_graph(5, size=40)
    kb.load(graph)
    for changes in ({"theta": 0}, {"theta": 0.35}, {"flow": "paper"}, {"theta": 1}, {"theta": 0.1}):
        result = kb.run(Settings(**changes))
        assert column(result, "status") == column(kg_rz.analyze(graph, **changes), "status")
        assert_stored(cypher, result)


def test_results_that_were_tampered_with_are_put_right(kb, cypher):
    result = kb.load(triangle()).result
    cypher(
        "MATCH (a:Belief {graph: $graph, id: 'a'})-[:SUPPORTS]->(b)-[m:IN_ZONE]->(z) "
        "SET a:ZONE:ACCEPTED, a.zone = 'x', b.confidence = 0.0 / 0.0, z.size = 9 REMOVE b:ZONE "
        "CREATE (b)-[:IN_ZONE {side: 0}]->(z), (a)-[:IN_ZONE]->(z)"
    )
    kb.run()
    assert_stored(cypher, result)


def test_only_what_changed_is_written(kb, cypher, snapshot, monkeypatch):
    kb.load(make("a+b c+d d+e", a=0.6, c=1))
    before = snapshot()
    kb.run()
    assert snapshot() == before

    cypher("MATCH (b:Belief {graph: $graph, id: 'a'}) SET b.credibility = 0.7")
    sent, write = {}, database.Transaction.write

    def record(tx, name, columns, done=None):
        sent[name] = next(iter(columns.values()))
        write(tx, name, columns, done)

    monkeypatch.setattr(database.Transaction, "write", record)
    kb.run()
    assert (sent["write_confidence"], sent["write_results"]) == (["a", "b"], [])
    assert sent["write_zones"] == [2]
    assert sent["join_zones"] == sent["leave_zones"] == sent["delete_zones"] == []


def test_a_zone_keeps_its_id_and_its_node_while_its_rank_changes(kb, cypher):
    kb.load(make("a+b b+c x+y p+q"), origin="it")
    cypher("MATCH (z:ReasoningZone {graph: $graph, id: 3}) SET z.name = 'mine'")
    kb.load(make("a+b b+c x+y y+z z+w m+n"), origin="it")
    assert kb.zones()["id"].tolist() == [3, 1, 4]
    assert cypher("MATCH (z:ReasoningZone {graph: $graph, name: 'mine'}) RETURN z.size") == {(4,)}


def test_a_graph_remembers_the_settings_of_its_last_run(kb):
    kb.load(drug(), alpha=0.5)
    assert kb.run(theta="q0.5").settings == Settings(alpha=0.5, theta="q0.5")
    figures = kb.figures()
    expected = {"format": 1, "state": "ready", "revision": 2, "theta": "q0.5", "factor": 0.75}
    assert {name: figures[name] for name in expected} == expected
    assert kb.run(Settings()).settings == Settings()


def test_a_run_that_fails_leaves_the_earlier_results(kb, snapshot):
    kb.load(make("a-b b-a"))
    before = snapshot()
    with pytest.raises(ConvergenceError):
        kb.run(alpha=0.9, eta=2)
    assert snapshot() == before


def test_results_are_never_passed_off_as_current(kb, caplog):
    with pytest.raises(NotFoundError, match="There is no graph"):
        kb.run()
    kb.load(make("a+b"), no_run=True)
    with pytest.raises(StoredGraphError, match="no results yet"):
        kb.zones()
    kb.run()
    kb.load(make("b+c"), no_run=True)
    assert kb.beliefs()["id"].tolist() == ["b", "a", "c"]
    assert "older than the last load" in caplog.text


def test_a_hand_written_graph_runs_as_it_is(kb, cypher):
    cypher(BY_HAND)
    assert rows(kb.graphs().query("name == @kb.graph"), "state", "beliefs") == [("stale", 2)]
    kb.run()
    found = cypher("MATCH (b:ZONE {graph: $graph}) RETURN b.id, b.confidence, b.zone")
    assert found == {("a", 0.4, 1), (2, 0.44, 1)}


def test_relationships_that_do_not_count_are_pointed_out(kb, cypher, caplog):
    cypher(
        BY_HAND
        + ", (b)-[:ATTACKS]->(a), (b)-[:CONTRADICTS]->(:Belief {graph: $graph + '2', id: 'a'})"
    )
    assert column(kb.run(), "confidence") == {"a": 0.4, "2": 0.44}
    assert "'ATTACKS'" in caplog.text and "another graph" in caplog.text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("SET r.weight = -1", "SUPPORTS edge from 'a' to '2' has the weight -1"),
        ("SET r.weight = 0.0 / 0.0", "from 'a' to '2' has the weight nan"),
        ("SET r.weight = '0.5'", "has the weight '0.5'"),
        ("SET a.credibility = 'high'", "the belief 'a' has the credibility 'high'"),
        ("SET b.credibility = 0.0 / 0.0", "the belief '2' has the credibility nan"),
        ("SET b.credibility = [1, 2]", r"the belief '2' has the credibility \[1, 2\]"),
        ("SET b.authority = true", "the belief '2' has the authority True"),
        ("SET b.authority = 1.5", "the belief '2' has the authority 1.5"),
        ("SET b.text = 'Lost' REMOVE b.id", "no id on 1 belief, such as 'Lost'"),
        ("SET a.id = '2'", "two beliefs have the ids 2 and '2'"),
        ("SET a.id = 1.5", "a belief has the id 1.5"),
    ],
)
def test_a_stored_value_that_makes_no_sense_is_named(kb, cypher, snapshot, change, message):
    cypher(BY_HAND)
    cypher(f"MATCH (a:Belief {{graph: $graph}})-[r]->(b) {change}")
    before = repr(snapshot())
    with pytest.raises(StoredGraphError, match=message):
        kb.run()
    assert repr(snapshot()) == before


def test_a_graph_of_a_newer_format_is_refused_untouched(kb, cypher, snapshot):
    kb.load(drug())
    cypher("MATCH (g:BeliefGraph {name: $graph}) SET g.format = 2, g.state = 'loading'")
    before = snapshot()
    for operation in (kb.run, kb.zones, kb.drop, kb.demo, lambda: kb.query("reliable")):
        with pytest.raises(StoredGraphError, match="format 2"):
            operation()
    assert snapshot() == before


def test_drop_takes_the_whole_graph_and_nothing_else(kb, driver, cypher, snapshot):
    other = kg_rz.connect(kb.graph + "-other", driver=driver)
    for base in (kb, other):
        base.load(drug())
    cypher(
        "MATCH (b:Belief {graph: $graph, id: 'works'}) "
        "CREATE (:Note {about: $graph})-[:ABOUT]->(b), (:Belief {graph: $graph})"
    )
    kb.drop()
    assert snapshot() == {}
    assert cypher("MATCH (n:Note {about: $graph}) RETURN count(n)") == {(1,)}
    assert len(other.beliefs()) == 6
    with pytest.raises(NotFoundError, match="choose with `graph`"):
        kb.drop()


@pytest.mark.parametrize(
    "name",
    [
        "pull_beliefs", "pull_edges", "pull_edge_properties", "pull_members", "create_edges",
        "update_beliefs", "update_edges", "delete_edges", "prune_beliefs", "write_results",
        "write_zones", "delete_zones", "join_zones", "leave_zones", "erase_edges", "erase_beliefs",
        "read_beliefs", "read_edges_between", "read_edges_from", "read_edges_into", "read_foreign",
        "rewrite_edges", "remove_edges", "label_beliefs", "pull_assertions", "pull_neighbours",
    ],
)  # fmt: skip
def test_no_statement_that_runs_for_each_row_scans(kb, driver, name):
    kb.load(drug())

    def operators(plan):
        return [plan["operatorType"], *(o for c in plan.get("children", []) for o in operators(c))]

    found = operators(driver.execute_query("EXPLAIN " + cypher(name)).summary.plan)
    assert any("Seek" in operator or "Merge" in operator for operator in found)
    assert not [operator for operator in found if "Scan" in operator or "Sort" in operator]
    if name.startswith("pull_"):  # a second search would be made for each row of the first
        assert sum("Seek" in operator for operator in found) == 1
