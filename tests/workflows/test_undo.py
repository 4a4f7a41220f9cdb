"""History and undo, and what a load does to changes."""

import itertools
import random

import pytest

from kg_rz import BeliefGraph, ChangeError, Settings
from tests.support import ROOT, reference, slow
from tests.support.graphs import drug, make, random_graph, rows

LINKS = "source,target,weight\ntrial,works,1\nreview,works,1\nblog,works,-1\n"


def test_undo_brings_back_all_of_a_belief(kb, cypher, content):
    cypher(
        """CREATE (a:Belief:Draft:`Two words` {graph: $graph, id: 7, day: date('2020-02-29'),
                   at: datetime('2020-07-01T12:00:00.123456789[Europe/Oslo]'), odd: 0.0 / 0.0,
                   shifted: datetime('2020-07-01T12:00-03:30'), utc: datetime('2020-07-01T12:00Z'),
                   local: localdatetime('2020-07-01T12:00'), hours: [time('10:00+02:00')],
                   noon: localtime('12:00'), span: duration('P1M2DT3.5S'), raw: $raw,
                   where: point({latitude: 1, longitude: 2}), spot: point({x: 1, y: 2, z: 3})})
           CREATE (a)-[:SUPPORTS {since: date('1999-01-01')}]->(b:Belief {graph: $graph, id: 8}),
                  (b)-[:CONTRADICTS {weight: 2}]->(a), (a)-[:RELATES_TO]->(a)""",
        raw=b"\x00\xff",
    )
    kb.run()
    before = content()
    kb.shock("7")
    kb.retract("7")
    assert kb.beliefs()["id"].tolist() == ["8"]
    kb.undo()
    kb.undo()
    assert content() == before


def test_undo_brings_back_statements_ratings_and_calibration(kb, content):
    kb.load(ROOT / "examples" / "village.csv", single_valued="built")
    states = []
    for change in (
        lambda: kb.sources({"county atlas": 0.7}),
        kb.calibrate,
        lambda: kb.retract("school built 1902"),
        lambda: kb.calibrate(reset=True),
    ):
        states.append(content())
        change()
        assert content() != states[-1]
    while states:
        kb.undo()
        assert content() == states.pop()
    assert kb.figures()["calibrate"] is False


def test_the_history_says_what_happened_to_one_belief(kb, cli):
    kb.load(drug())
    kb.shock("trial")
    kb.retract("lone")
    kb.undo(revision=2)
    assert rows(kb.history(), "revision", "kind", "undone_by") == [
        (1, "load", None), (2, "shock", 4), (3, "retract", None), (4, "undo", None),
    ]  # fmt: skip
    assert rows(kb.history("appr"), "revision", "confidence") == [
        (1, None),
        (2, 0.4892),
        (4, 0.5792),
    ]
    assert "assumed -> retracted" in cli("history", "lone").stdout
    with pytest.raises(ChangeError, match="Revision 4 has undone"):
        kb.undo(revision=2)


@pytest.mark.parametrize(
    ("change", "edit", "reason"),
    [
        (
            {"op": "shock", "id": "trial"},
            "(:Belief {id: 'trial'})-[r:SUPPORTS]->(b) SET r.weight = 3",
            "edges from 'trial' to 'works'",
        ),
        (
            {"op": "revise", "id": "blog", "credibility": 0},
            "(b {id: 'blog'}) SET b.credibility = 1",
            "credibility of 'blog'",
        ),
        ({"op": "add", "id": "x"}, "(b {id: 'x'}) SET b.note = 'mine'", "note of 'x'"),
        (
            {"op": "add", "id": "x"},
            "(b {id: 'x'}) CREATE (b)-[:SUPPORTS]->(b)",
            "edges from 'x' to 'x'",
        ),
        ({"op": "add", "id": "x"}, "(b {id: 'x'}) CREATE (b)-[:SEE]->(:Note)", "'SEE'"),
        ({"op": "retract", "id": "trial"}, "(b {id: 'works'}) DETACH DELETE b", "'works' is gone"),
        ({"op": "retract", "id": "lone"}, "(b {id: 'blog'}) SET b.id = 'lone'", "'lone' is back"),
    ],
)
def test_undo_refuses_after_an_edit_in_cypher(kb, cypher, snapshot, change, edit, reason):
    kb.load(drug())
    kb.apply([change])
    cypher(f"MATCH (b:Belief {{graph: $graph}}) MATCH {edit}")
    before = snapshot()
    with pytest.raises(ChangeError, match=reason):
        kb.undo()
    assert snapshot() == before


def test_undo_passes_what_has_touched_other_things(kb, cypher, file, caplog):
    kb.load(drug())
    kb.revise("blog", credibility=0.9)
    cypher("MATCH (b:Belief {graph: $graph, id: 'blog'}) SET b.text = 'Mine'")
    kb.load(file("source,target,weight\nblog,news,1\n"))
    kb.undo()
    assert rows(kb.beliefs("blog"), "text", "credibility") == [("Mine", 0.3)]
    assert "overwrites" not in caplog.text


def test_an_earlier_change_waits_for_a_later_one_on_the_same_thing(kb):
    kb.load(drug())
    kb.shock("trial")
    kb.retract("trial")
    with pytest.raises(ChangeError, match=r"revision 3 .* has to be undone first"):
        kb.undo(revision=2)
    with pytest.raises(ChangeError, match="Only 2"):
        kb.undo(3)


def test_a_reload_warns_and_then_takes_a_shock_back_whole(kb, cli, file, content, snapshot):
    kb.load(path := file(LINKS))
    kb.add("audit", supports="trial")
    unshocked = content()
    kb.shock("trial")
    before, asked = snapshot(), []
    with pytest.raises(ChangeError, match="Nothing was loaded"):
        kb.load(path, confirm=asked.append)
    assert snapshot() == before and "revision 3 (shock 'trial' at 1)" in asked[0]
    assert "overwrites what 1 change did" in cli("load", path).stderr
    assert content() == unshocked
    assert "through the load of revision 4" in cli("undo", code=1).stderr
    kb.undo(revision=2)
    kb.shock("trial")
    assert "revision 3" not in cli("load", path, "--yes").stderr


@pytest.mark.parametrize(
    "change",
    [
        {"op": "retract", "id": "blog"},
        {"op": "retract", "edge": ["blog", "works"]},
        {"op": "revise", "edge": ["blog", "works"], "type": "support"},
        {"op": "revise", "id": "blog", "credibility": 1},
    ],
)
def test_a_reload_names_each_kind_of_edit_that_it_overwrites(kb, content, change):
    kb.load(drug())
    before = content()
    kb.apply([change])
    assert "revision 2" in kb.load(drug()).notes[-1]
    assert content() == before


def test_zones_come_back_as_they_were(kb, content):
    kb.load(make(" ".join(f"n{i}+hub" for i in range(60)) + " x+y", top=1))
    before = content()
    kb.apply([{"op": "revise", "id": "n0", "credibility": 0.1}, {"op": "retract", "id": "x"}])
    kb.undo()
    assert content() == before


def test_a_zone_that_was_retracted_whole_comes_back_with_its_id(kb, content):
    kb.load(make("a+b b+c x+y"))
    before = content()
    kb.retract("x", "y")
    kb.undo()
    assert content() == before


def some_change(kb, rng, fresh):
    ids = sorted(kb.beliefs()["id"])
    one, share = rng.choice(ids), rng.choice([0.0, 0.3, 1.0, round(rng.random(), 3)])
    edges = (
        kb.query(
            "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) "
            "RETURN a.id, b.id, type(r) AS t ORDER BY a.id, b.id, t"
        )
        .to_numpy()
        .tolist()
    )
    *edge, was = rng.choice(edges)
    kind = rng.choice(["support", "contradiction", "neutral"])
    rivals = sorted(kb.conflicts().query("id != rival_id")["rival_id"])
    return rng.choice(
        [
            {"op": "shock", "beliefs": dict.fromkeys(rng.sample(ids, 2), share), "rho": 2},
            {"op": "shock", "source": rng.choice("pq"), "strength": share, "delta": 0.01},
            {
                "op": "add",
                "id": next(fresh),
                "credibility": share,
                "supports": one,
                "contradicts": rng.choice(ids),
            },
            {"op": "add", "edge": [one, rng.choice(ids)], "type": kind, "weight": 2 * share},
            {
                "op": "revise",
                "id": one,
                rng.choice(["credibility", "authority"]): rng.choice([share, None]),
            },
            {"op": "revise", "edge": edge, "was": was, "type": kind, "weight": share},
            {"op": "revise", "source": rng.choice("pq"), "credibility": rng.choice([share, None])},
            {"op": "retract", "id": one},
            {"op": "retract", "edge": edge},
            {"op": "pluralism", "rivals": rng.randrange(3), "tau": 0.6},
            {"op": "suppression", "decay": share},
            {"op": "steering", "id": rng.choice(rivals)} if rivals else {"op": "reason"},
            {"op": "reason", "mix": share},
            {"op": "calibrate", "reset": rng.random() < 0.3},
        ]
    )


def check_against_the_model(kb):
    beliefs = kb.query(
        "MATCH (b:Belief {graph: $graph}) RETURN b.id AS id, b.authority AS authority, "
        "coalesce(b.credibility, b.sourced_credibility) AS credibility"
    )
    edges = kb.query(
        "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) "
        "RETURN a.id AS source, b.id AS target, type(r) AS type, r.weight AS weight"
    )
    graph, settings = BeliefGraph(beliefs, edges), Settings()
    x = reference.confidence(graph, settings)
    assert dict(rows(kb.beliefs(), "id", "confidence")) == pytest.approx(x, abs=1e-9)
    assert dict(rows(kb.beliefs(), "id", "status")) == reference.statuses(graph, x, 0.2, Settings())
    zones = kb.query(
        "MATCH (z:ReasoningZone {graph: $graph}) "
        "RETURN z.size AS size, [(b)-[m:IN_ZONE]->(z) | [b.id, m.side]] AS members"
    )
    for size, members in zones.to_numpy():
        assert reference.is_zone(reference.projection(graph), dict(members)) and size == len(
            members
        )
        assert min(x[name] for name, _ in members) >= 0.2 - 1e-9
    labelled = kb.query("MATCH (b:ZONE {graph: $graph}) RETURN b.id AS id")["id"]
    assert set(labelled) == {name for members in zones["members"] for name, _ in members}


@pytest.mark.parametrize("seed", [16, 29, *slow(1, 2)])
def test_any_mix_of_changes_and_undo_keeps_the_stored_results_right(kb, content, seed):
    rng, fresh = random.Random(seed), (f"new{number}" for number in itertools.count())
    graph = random_graph(seed, size=16)
    ring = [
        {"source": f"b{n}", "target": f"b{(n + 1) % 16}", "sign": 1, "weight": 0.5}
        for n in range(16)
    ]
    beliefs = graph.beliefs.assign(
        asserted_by=[[["p"], ["q"], ["p", "q"], None][n % 4] for n in range(16)]
    )
    kb.load(
        BeliefGraph(beliefs, graph.edges.to_dict("records") + ring),
        extractor=("grow", "cohesive")[seed % 2],
    )
    past = []
    for _step in range(24):
        before = content()
        if past and rng.random() < 0.3:
            kb.undo()
            assert content() == past.pop()
        elif kb.apply([some_change(kb, rng, fresh)]).revision:
            past.append(before)
        check_against_the_model(kb)
        revision = kb.figures()["revision"]
        kb.run()
        assert kb.figures()["revision"] == revision
    past.append(content())
    kb.add("last")
    kb.undo(len(past))
    assert content() == past[0]
