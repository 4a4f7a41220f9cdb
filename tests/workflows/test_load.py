"""What a load writes, and what it leaves alone."""

import pytest

import kg_rz
from kg_rz import ConvergenceError, DatabaseError, InputError, SettingsError
from kg_rz.store.write import apply_load
from tests.support.files import aif
from tests.support.graphs import make, random_graph, rows, unusual_graph

BELIEFS = "MATCH (b:Belief {graph: $graph}) RETURN b.id, b.text, b.credibility"
EDGES = """MATCH (a:Belief {graph: $graph})-[r]->(b:Belief)
           RETURN a.id, b.id, type(r), r.weight, r.origin, count(*)"""


@pytest.fixture
def small_batches(monkeypatch):
    """Makes a load of a few dozen rows go the way of a large one."""
    monkeypatch.setattr(apply_load, "BATCH", 7)


def test_everything_in_a_graph_is_stored(kb, driver):
    kb.load(unusual_graph(), no_run=True)
    found = driver.execute_query(
        "MATCH (a:Belief {graph: $graph})-[r]->() WITH a, r ORDER BY type(r) "
        "RETURN properties(a), collect([type(r), properties(r)]), a.id AS id ORDER BY id",
        graph=kb.graph,
    ).records
    first = {"id": "007", "text": 'Say "é"\nor 😀', "credibility": 0.1 + 0.2, "year": 1999}
    second = {
        "id": "NA",
        "authority": 1,
        "tags": ["a", "b"],
        "meta": '{"k": [1, null]}',
        "seen": True,
    }
    assert [row[0] for row in found] == [own | {"graph": kb.graph} for own in (first, second)]
    assert [edge for row in found for edge in row[1]] == [
        ["SUPPORTS", {"weight": 1 / 3, "type": "attacks", "origin": "python"}],
        ["CONTRADICTS", {"weight": 0, "group": "g", "origin": "python"}],
        ["RELATES_TO", {"weight": 1e-30, "type": "cites", "origin": "python"}],
    ]


def test_text_that_looks_like_cypher_stays_text(kb, cypher, file):
    nasty = "'}) DETACH DELETE n //`$graph"
    kb.load(file(f'id,text,"x`: 1}} //"\n"{nasty}","{nasty}",1\n', "it's`.csv"))
    assert cypher(BELIEFS) == {(nasty, nasty, None)}


@pytest.mark.parametrize("graph", [unusual_graph(), random_graph(3), kg_rz.BeliefGraph()])
def test_loading_again_changes_nothing(kb, snapshot, tmp_path, graph):
    kg_rz.write(graph, path := tmp_path / "graph.json")
    kb.load(path)
    before = snapshot()
    for source in (path, tmp_path / ".." / tmp_path.name / "graph.json", kg_rz.read(path), graph):
        assert not any(kb.load(source).changes.values())
        assert snapshot() == before


def test_an_edited_file_replaces_what_came_from_it_and_nothing_else(kb, cypher, file):
    kb.load(
        file("a b 1\nb c 1\nb c 1\nc gone -1\nc d 2\n", "one.txt"),
        file("a b 1\nd e 1\n", "two.txt"),
    )
    report = kb.load(file("a b 3\nb c 1\nc new -1\n", "one.txt"))
    assert cypher(EDGES) == {
        ("a", "b", "SUPPORTS", 3, "one.txt", 1),
        ("b", "c", "SUPPORTS", 1, "one.txt", 1),
        ("c", "new", "CONTRADICTS", 1, "one.txt", 1),
        ("a", "b", "SUPPORTS", 1, "two.txt", 1),
        ("d", "e", "SUPPORTS", 1, "two.txt", 1),
    }
    assert {row[0] for row in cypher(BELIEFS)} == {"a", "b", "c", "d", "e", "new"}
    assert list(report.changes.values()) == [1, 0, 1, 1, 1, 3]


def test_a_value_goes_with_its_file_and_the_overruled_one_comes_back(kb, cypher, file):
    kb.load(file("a b 1\n", "edges.txt"))
    first = file("id,text,credibility\na,A,0.1\nb,B,0.2\nc,C,0.3\n", "first.csv")
    kb.load(first)
    assert "overrules" in kb.load(file("id,credibility\na,0.9\n", "second.csv")).notes[0]
    kb.load(first)
    assert cypher(BELIEFS) == {("a", "A", 0.9), ("b", "B", 0.2), ("c", "C", 0.3)}
    kb.load(file("id,credibility\n", "second.csv"))
    kb.load(file("id,credibility\na,0.1\n", "first.csv"))
    assert cypher(BELIEFS) == {("a", None, 0.1), ("b", None, None)}


def test_two_files_with_one_name_are_told_apart(kb, cypher, file):
    kb.load(file("a b 1\n", "x/edges.txt"))
    assert "`origin`" in kb.load(file("c d 1\n", "y/edges.txt")).notes[0]
    kb.load(file("c d -1\n", "y/edges.txt"))
    assert cypher(EDGES) == {
        ("a", "b", "SUPPORTS", 1, "edges.txt", 1),
        ("c", "d", "CONTRADICTS", 1, "y/edges.txt", 1),
    }


def test_a_file_that_was_moved_is_still_the_same_file(kb, cypher, file):
    kb.load(old := file("a b 1\n", "old.txt"))
    old.unlink()
    assert "same content" in kb.load(file("a b 1\n", "new.txt")).notes[0]
    kb.load(file("a b 2\n", "new.txt"))
    assert cypher(EDGES) == {("a", "b", "SUPPORTS", 2, "old.txt", 1)}


def test_origin_names_what_a_graph_replaces(kb, cypher):
    kb.load(make("a+b"), origin="mine")
    kb.load(make("a+c"))
    kb.load(make("a-b"), origin="mine")
    assert {edge[:3] for edge in cypher(EDGES)} == {
        ("a", "b", "CONTRADICTS"),
        ("a", "c", "SUPPORTS"),
    }


def test_files_that_were_read_together_are_loaded_one_by_one_unless_edited(kb, file):
    paths = file("id,credibility\na,0.5\n", "beliefs.csv"), file("a b 1\n", "edges.txt")
    graph = kg_rz.read(*paths)
    assert [found["origin"] for found in kb.load(graph).files] == ["beliefs.csv", "edges.txt"]
    graph.beliefs.loc[0, "credibility"] = 0.7
    kb.load(graph)
    assert kb.beliefs("a")["credibility"].tolist() == [0.7]


def test_local_ids_stay_apart_from_load_to_load(kb, cypher, file):
    kb.load(file(aif("a>b", a="First"), "one.json"))
    kb.load(file(aif("a>b", a="Second"), "two.json"))
    kb.load(file(aif("c>d"), "one.json"))
    kb.load(file(aif("a>b", a="Third"), "two.json"))
    assert {row[:2] for row in cypher(BELIEFS)} == {
        ("c", "c"), ("d", "d"), ("two.json:a", "Third"), ("two.json:b", "b"),
    }  # fmt: skip


def test_what_a_user_added_survives_a_reload(kb, cypher, file):
    kb.load(file("a b 1\nb c 1\n"))
    cypher(
        "MATCH (a:Belief {graph: $graph, id: 'a'})-[r:SUPPORTS]->()-[:SUPPORTS]->(c) "
        "SET a:Starred, a.note = 'mine', a.credibility = 0.9, r.note = 'too' "
        "CREATE (:Note {about: $graph})-[:ABOUT]->(c)"
    )
    assert "Kept 1 belief" in kb.load(file("a b 2\n")).notes[0]
    found = cypher(
        "MATCH (a:Starred {graph: $graph})-[r:SUPPORTS]->(), (:Note {about: $graph})-->(c) "
        "RETURN a.note, a.credibility, r.note, r.weight, c.id"
    )
    assert found == {("mine", 0.9, "too", 2, "c")}


def test_a_hand_written_belief_outlasts_a_file_that_named_it(kb, cypher, file):
    cypher("CREATE (:Belief {graph: $graph, id: 1, text: 'Mine', credibility: 0.3})")
    kb.load(file("id,credibility\n1,0.8\n2,0.5\n"))
    assert cypher(BELIEFS) == {(1, "Mine", 0.8), ("2", None, 0.5)}
    kb.load(file("id,credibility\n2,0.5\n"))
    assert cypher(BELIEFS) == {(1, "Mine", 0.3), ("2", None, 0.5)}


def test_a_reload_brings_back_what_was_deleted_by_hand(kb, cypher, file):
    kb.load(path := file("a b 1\nb c 1\n"))
    before = cypher(EDGES)
    cypher("MATCH (b:Belief {graph: $graph, id: 'c'}) DETACH DELETE b")
    kb.load(path)
    assert cypher(EDGES) == before


@pytest.mark.parametrize("seed", range(4))
def test_any_series_of_loads_ends_like_one_analysis(kb, small_batches, seed):
    latest = {}
    for step, name in enumerate("abaab"):
        latest[name] = random_graph(10 * seed + step)
        kb.load(latest[name], origin=name)
    expected = kg_rz.analyze(list(latest.values()))
    names = "id", "credibility", "status"
    assert rows(kb.beliefs(), *names) == rows(expected.beliefs, *names)
    assert kb.figures()["edges"] == sum(len(graph.edges) for graph in latest.values())


def test_one_bad_file_stops_the_load_with_nothing_written(kb, snapshot, file):
    with pytest.raises(InputError):
        kb.load(file("a b 1\n", "good.txt"), file("id,trust\na,high\n", "bad.csv"))
    assert snapshot() == {}


@pytest.mark.parametrize("earlier", [None, make("b1+x x+y")])
def test_a_load_whose_run_fails_is_undone(kb, snapshot, small_batches, earlier):
    if earlier:
        kb.load(earlier)
    before = snapshot(stamp=False)
    with pytest.raises(ConvergenceError):
        kb.load(random_graph(1, size=30), max_steps=1)
    assert snapshot(stamp=False) == before


def test_an_edge_that_would_vanish_stops_the_load(kb, cypher, monkeypatch):
    kb.load(make("a+b"))
    stage = apply_load.stage

    def delete_an_end(writer, plan):
        cypher("MATCH (b:Belief {graph: $graph, id: 'a'}) DETACH DELETE b")
        return stage(writer, plan)

    monkeypatch.setattr(apply_load, "stage", delete_an_end)
    with pytest.raises(DatabaseError, match="2 rows were sent to create edges, but 0 were written"):
        kb.load(make("a+c b+c"))
    assert cypher(BELIEFS) == {("b", None, None)}


@pytest.mark.parametrize(
    "options", [{"no_run": True, "alpha": 0.5}, {"origin": "x"}, {"origin": ""}, {"alpha": 2}]
)
def test_options_that_cannot_be_met_are_refused(kb, snapshot, options):
    with pytest.raises(SettingsError):
        kb.load(make("a+b"), make("b+c"), **options)
    assert snapshot() == {}


def test_a_first_load_stores_what_a_later_run_finds(kb, snapshot):
    """A first load computes before it writes, and a run computes from what was written."""
    kb.load(random_graph(7, size=60))
    before = snapshot()
    kb.run()
    assert snapshot() == before and len(kb.zones())
