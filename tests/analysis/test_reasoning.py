"""Inference in zones, checked by a SAT solver; and reasoners with their handbacks."""

import json
import random
import re
from itertools import pairwise

import pytest
from pysat.solvers import Solver

from kg_rz import ChangeError, NotFoundError, analyze
from kg_rz.analysis.infer import infer
from kg_rz.analysis.result import workings_of
from tests.support import ROOT, reference
from tests.support.graphs import clique, drug, make, random_graph, rows, triangle, zones_of

REASONED = (
    "MATCH (a:Belief {graph: $graph})-[r {origin: '(reason)'}]->(b) RETURN a.id, b.id, r.weight"
)


def solver_for(graph, members):
    """The zone as clauses, made from the edges alone, and the variable of each member."""
    variable = {name: number for number, name in enumerate(members, 1)}
    signs, support = reference.projection(graph), reference.weights(graph, 1)
    solver = Solver(name="minisat22")
    for u in members:
        for v, sign in signs[u].items():
            if v in members and (sign < 0 or support.get((u, v))):
                solver.add_clause([-variable[u], sign * variable[v]])
    return solver, variable


@pytest.mark.parametrize("seed", range(24))
def test_conclusions_are_exactly_those_that_a_sat_solver_finds(seed):
    graph, rng = random_graph(seed, signs=(1, 1, -1), size=20), random.Random(seed)
    result = analyze(graph, theta=0, min_size=1)
    signs, sides = reference.projection(graph), zones_of(result)[0]
    solver, variable = solver_for(graph, sides)
    with solver:
        for side in set(sides.values()):
            own = [name for name in sides if sides[name] == side]
            assert solver.solve([variable[name] for name in own])
            premises = rng.sample(own, min(len(own), rng.randint(1, 3)))
            assumed = [variable[name] for name in premises]
            found = infer(workings_of(result), premises, "expansive", None, None)
            for table, sign in ((found.follows, 1), (found.ruled_out, -1)):
                entailed = {n for n in sides if not solver.solve([*assumed, -sign * variable[n]])}
                assert set(table["id"]) == entailed - set(premises)
            held = [*premises, *found.follows["id"], *found.plausible["id"]]
            assert sorted(held) == sorted(own)
            for table in (found.follows, found.ruled_out, found.plausible, found.implausible):
                for name, chain, steps in table[["id", "chain", "steps"]].to_numpy():
                    assert chain[0] in premises and chain[-1] == name
                    assert [signs[u][v] < 0 for u, v in pairwise(chain)] == [
                        s == "contradicts" for s in steps
                    ]
        for other in (name for name in sides if sides[name] != side):
            found = infer(workings_of(result), [own[0], other], "conservative", None, None)
            consistent = solver.solve([variable[own[0]], variable[other]])
            assert found.outcome == "opposite sides" and found.follows.empty
            assert found.obstacle["contradictory"] != consistent


def test_inference_stays_inside_the_zone(kb, cli):
    kb.load(triangle())
    found = json.loads(cli("infer", "b", "--json").stdout)
    assert [(r["id"], r["chain"]) for r in found["follows"] + found["ruled_out"]] == [
        ("c", ["b", "c"]), ("d", ["b", "d"]),
    ]  # fmt: skip
    assert "opposite sides of zone 1" in cli("infer", "c", "d").stdout
    with pytest.raises(NotFoundError, match="'a' is in no zone"):
        kb.infer("a")


def test_zones_are_fused_only_where_their_union_is_balanced(kb, cli):
    two = clique("abcd") + clique("wxyz")
    kb.load(make(two + "d+w:0.1"), extractor="cohesive", theta=0, origin="it")
    found = kb.infer("c", "y")
    assert len(found.zones) == 2 and set(found.follows["id"]) == set("dwxz")
    kb.load(graph := make(two + "d+w:0.1 a-z:0.1"), origin="it")
    found = kb.infer("c", "y")
    cycle, signs = found.obstacle["chain"], reference.projection(graph)
    assert found.outcome == "unbalanced" and found.follows.empty
    assert cycle[0] == cycle[-1] and len(set(cycle)) == len(cycle) - 1
    assert [signs[u][v] for u, v in pairwise(cycle)].count(-1) == 1
    assert "cannot be fused" in cli("infer", "c", "y").stdout


def test_the_closure_adds_what_chains_of_supports_imply(kb, cypher):
    kb.load(make("a+b b+c c+d d+low enemy-low", authority={"low": 0}))
    kb.reason("closure")
    assert cypher(REASONED) == {("a", "c", 0.5), ("b", "d", 0.5), ("a", "d", 0.25)}


def test_a_pass_replaces_the_last_and_does_not_feed_on_it(kb, cypher, content, snapshot):
    kb.load(drug())
    plain = content()
    kb.reason()
    assert dict(rows(kb.beliefs(), "id", "credibility"))["works"] == pytest.approx(
        (0.5 + 0.632) / 2
    )
    once = snapshot()
    assert kb.reason().revision is None and snapshot() == once
    kb.reason(reset=True)
    assert content() == plain
    kb.reason()
    kb.retract(edge=("works", "approve"))
    kb.reason()
    assert cypher(REASONED) == set() and rows(kb.beliefs("works"), "credibility") == [(None,)]


def test_what_a_user_sets_after_a_pass_is_the_start_of_the_next(kb, cypher):
    def halve(zone):
        return [
            {"source": "a", "target": "b", "type": "support", "weight": zone.edges["weight"][0] / 2}
        ]

    def believe(_zone):
        return [{"id": "b", "credibility": 1}]

    kb.load(make("a+b", a=1, b=0.2))
    kb.reason([halve, believe])
    kb.shock("a", rho=0)
    cypher("MATCH (b:Belief {graph: $graph, id: 'b'}) SET b.credibility = 0.4")
    state = "MATCH (:Belief {graph: $graph})-[r:SUPPORTS]->(b) RETURN r.weight, b.credibility"
    kb.reason([halve, believe])
    assert cypher(state) == {(0.25, 0.7)}
    kb.reason(reset=True)
    assert cypher(state) == {(0.5, 0.4)}


def test_a_proposal_that_leaves_its_zone_or_makes_no_sense_is_rejected(kb):
    def wild(zone):
        assert set(zone.beliefs["id"]) == {"trial", "review", "works", "approve"}
        assert len(zone.edges) == 3
        yield {"id": "lone", "credibility": 1}
        yield {"source": "trial", "target": "blog", "sign": -1, "weight": 1}
        yield {"id": "works", "credibility": 7}
        yield "works"
        yield {"id": "review", "credibility": 1}

    kb.load(drug())
    change = kb.reason(wild)
    assert change.proposals["verdict"].tolist() == ["rejected"] * 4 + ["applied"]
    assert "'lone' is outside the zone" in change.notes[0]
    assert change.edits["beliefs_changed"] == 1 == sum(change.edits.values())


def test_the_better_zone_wins_a_target_that_two_propose_for(kb):
    def by_size(zone):
        return [{"id": name, "credibility": len(zone.beliefs) / 10} for name in zone.beliefs["id"]]

    kb.load(triangle(), rivals=1, tau=0.7, tau_keep=0.7)
    best, rival = kb.zones().to_dict("records")
    proposals = kb.reason(by_size).proposals
    shared = proposals[proposals["id"].duplicated(keep=False)]
    assert set(rows(shared, "zone", "verdict")) == {
        (best["id"], "applied"),
        (rival["id"], "overruled"),
    }


def test_edges_that_are_handed_back_are_damped(kb, cypher):
    def loop(_zone):
        return [{"source": s, "target": t, "sign": -1, "weight": 1} for s, t in ("ba", "ab")]

    kb.load(make("a+b:0.1"), alpha=0.5, eta=3)
    assert kb.reason(loop).result.certificate
    assert cypher(REASONED) == {("a", "b", 0.5), ("b", "a", 0.5)}


def test_a_reasoner_that_fails_is_named_and_nothing_is_written(kb, snapshot):
    def broken(zone):
        return zone.beliefs["colour"]

    kb.load(drug())
    before = snapshot()
    with pytest.raises(ChangeError, match="broken failed in zone 1 with KeyError"):
        kb.reason(["closure", broken])
    assert snapshot() == before


def test_the_reasoner_of_the_docs_works_through_its_entry_point(kb, cli, file, monkeypatch):
    page = (ROOT / "docs/reference/reasoning.md").read_text("utf-8")
    file(re.search(r"```python\n(.*?)```", page, re.S)[1], "my_reasoners.py")
    (entry,) = re.findall(r'\[project.entry-points."(.*)"\]\n(.*) = "(.*)"', page)
    file("Name: mine\nVersion: 1\n", "mine-1.dist-info/METADATA")
    folder = file("[{}]\n{} = {}\n".format(*entry), "mine-1.dist-info/entry_points.txt").parent
    monkeypatch.syspath_prepend(folder.parent)
    kb.demo()
    report = json.loads(cli("reason", "--reasoner", entry[1], "--json").stdout)
    assert [(row["id"], row["verdict"]) for row in report["proposals"]] == [("inject", "applied")]
