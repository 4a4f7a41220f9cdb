"""Explanations: the sum, the deep causes against finite differences, and the turns by real runs."""

import json
import shlex
from itertools import pairwise

import pytest

from kg_rz import Settings, analyze, read
from kg_rz.analysis.explain.explanation import explain
from kg_rz.analysis.result import workings_of
from kg_rz.common.constants import SEMANTICS
from tests.support import ROOT, reference
from tests.support.graphs import column, debate, drug, make, random_graph, rows, triangle

STEP = 1e-4


def explained(result, name):
    return explain(workings_of(result), name, None, None)


def with_value(graph, name, **values):
    changed = graph.checked()
    changed.beliefs.loc[changed.beliefs["id"] == name, list(values)] = list(values.values())
    return changed


def test_the_worked_example(kb, cli):
    kb.load(drug())
    found = json.loads(cli("explain", "works", "--json").stdout)
    amounts = {row["id"]: row["amount"] for row in found["contributions"]}
    assert amounts == pytest.approx({"trial": 0.24, "review": 0.192, "blog": 0})
    assert (found["confidence"], found["prior_share"], found["clipped"]) == (0.632, 0.2, 0)
    blog = kb.explain("blog")
    assert blog.clipped == pytest.approx(0.3 * 0.632 - 0.12) and blog.causes.empty
    assert "0.2 below θ = 0.2" in blog.reasons[0]


def test_each_verdict_gets_its_reason():
    result = analyze(triangle())
    a = explained(result, "a")
    assert rows(a.rivals, "id", "decisive") == [("c", True)] and a.witness == ["a", "b", "c"]
    assert "'c' beats it by 0.339" in a.reasons[0] and "a [+] b [+] c [-] a" in a.reasons[1]
    assert "zone 1, on side 1" in explained(result, "d").reasons[1]
    result = analyze(make("a-b b-a s-s", a=1, b=1, s=1, lone=None))
    assert "ties with its rival 'b'" in explained(result, "a").reasons[0]
    assert "contradicts itself" in explained(result, "s").reasons[0]
    assert "only assumed" in explained(result, "lone").reasons[0]


def test_an_outweighed_belief_is_told_by_what():
    found = explained(analyze(debate(50, 80)), "thesis")
    assert found.outweighed and len(found.objections) == 80 and found.clashes.empty
    assert "outweighed: 80 objections ('con0', 'con1' and 78 more) weigh 9.6" in found.reasons[0]
    assert "its support only 6." in found.reasons[0]
    assert "as much as its support" in explained(analyze(debate(1, 1)), "thesis").reasons[0]
    assert "nothing supports it" in explained(analyze(debate(0, 1)), "thesis").reasons[0]


def test_a_clash_through_what_accepted_beliefs_support_is_pointed_out():
    result = analyze(make("a+x x-y y-x b+y c+z", a=1, b=0.9))
    found = explained(result, "b")
    assert rows(found.clashes, "id", "chain") == [("a", [*"byxa"]), ("x", [*"byx"])]
    assert (
        "'x': it supports 'y', which contradicts 'x'. It clashes so with 1 more" in found.reasons[0]
    )
    assert explained(result, "c").clashes.empty and explained(result, "y").clashes.empty


def test_a_range_is_given():
    found = explained(analyze(make("a-b b-a", a=1, b=1), semantics="df-quad"), "a")
    assert found.range == (0, 1) and "from 0 to 1" in found.reasons[0]


@pytest.mark.parametrize("semantics", SEMANTICS[1:])
@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_causes_agree_with_finite_differences_under_each_semantics(seed, semantics):
    graph, settings = random_graph(seed, size=6), Settings(semantics=semantics)
    result = analyze(graph, settings)
    causes = {name: explained(result, name).causes.set_index("id") for name in graph.beliefs["id"]}
    for cause, credibility, authority in rows(graph.beliefs, "id", "credibility", "authority"):
        name, value = ("authority", authority) if authority else ("credibility", credibility or 0.5)
        low, high = (
            column(
                analyze(with_value(graph, cause, **{name: value + step}), settings), "confidence"
            )
            for step in (-STEP, STEP)
        )
        for belief, table in causes.items():
            slope = (high[belief] - low[belief]) / (2 * STEP)
            assert table["sensitivity"].get(cause, 0) == pytest.approx(slope, abs=1e-4)


@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("seed", range(12))
def test_the_sum_is_exact(seed, semantics):
    flow = ("along", "paper")[seed % 3 == 0]
    result = analyze(random_graph(seed, size=8), flow=flow, eta=0.6, semantics=semantics)
    for name, confidence in column(result, "confidence").items():
        found = explained(result, name)
        total = found.prior_share + found.contributions["amount"].sum() + found.clipped
        assert total == pytest.approx(confidence, abs=1e-9)
        assert not found.clipped or found.authority is not None or confidence in (0, 1)
        assert (found.apportioning is None) == (semantics in ("paper", "evidence"))


@pytest.mark.parametrize("seed", range(1, 24, 2))
def test_causes_agree_with_finite_differences(seed):
    graph = random_graph(seed, size=9)
    settings = Settings(credibility_weight=0.8, eta=0.65, flow=("along", "paper")[seed % 3 == 0])
    result, top = analyze(graph, settings), graph.beliefs["credibility"].max()
    causes = {name: explained(result, name).causes.set_index("id") for name in graph.beliefs["id"]}
    for cause, credibility, authority in rows(graph.beliefs, "id", "credibility", "authority"):
        name, value = (
            ("credibility", credibility) if authority is None else ("authority", authority)
        )
        if authority is not None and credibility == top:
            continue
        value = 0.5 * top if value is None else value
        low, high = (
            reference.confidence(with_value(graph, cause, **{name: value + step}), settings)
            for step in (-STEP, STEP)
        )
        for belief, found in causes.items():
            slope = (high[belief] - low[belief]) / (2 * STEP)
            if cause in found.index:
                total = found.loc[cause, "sensitivity"] + found.loc[cause, "rescaling"]
                assert total == pytest.approx(slope, abs=1e-6)
            elif credibility != top:
                assert slope == pytest.approx(0, abs=1e-6)


def test_causes_among_sources_agree_with_finite_differences():
    graph = read(ROOT / "examples" / "village.csv", single_valued="built")
    trust = {"parish register": 0.6, "county atlas": 0.4, "tourist leaflet": 0.7}
    result, compared = analyze(graph, credibilities=trust), 0
    for source, value in trust.items():
        low, high = (
            column(analyze(graph, credibilities=trust | {source: value + step}), "confidence")
            for step in (-STEP, STEP)
        )
        for belief in low:
            for row in explained(result, belief).causes.query("id == @source").itertuples():
                slope, compared = (high[belief] - low[belief]) / (2 * STEP), compared + 1
                assert row.sensitivity + row.rescaling == pytest.approx(slope, abs=1e-5)
    assert compared >= 8


def test_the_strongest_path_is_not_the_shortest_and_passes_no_clipped_belief():
    edges = "s+t:0.05 s+m:0.4 m+t s+full:0.55 full+t " + " ".join(f"h{n}+full" for n in range(8))
    causes = explained(analyze(make(edges, s=0.5, top=1)), "t").causes
    assert dict(zip(causes["id"], causes["path"], strict=True)) == {
        "t": ["t"], "m": ["m", "t"], "s": ["s", "m", "t"],
    }  # fmt: skip


@pytest.mark.parametrize("seed", [3, 7])
def test_paths_run_along_edges(seed):
    graph = random_graph(seed, size=12)
    result, edges = analyze(graph), set(rows(graph.edges, "source", "target"))
    for name in graph.beliefs["id"]:
        for cause, path in explained(result, name).causes[["id", "path"]].to_numpy():
            assert (path[0], path[-1]) == (cause, name) and set(pairwise(path)) <= edges


def test_the_commands_that_it_shows_do_turn_the_verdict(kb, cli):
    kb.demo()
    lines = cli("explain", "replaster").stdout.splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("  kg-rz")]
    assert [command[0] for command in commands] == ["revise", "retract"]
    for command in commands:
        assert "replaster" in json.loads(cli(*command, "--dry-run", "--json").stdout)["accepted"]


@pytest.mark.parametrize("name", "abcd")
def test_no_smaller_change_of_a_credibility_turns_the_verdict(kb, name):
    graph = triangle()
    kb.load(graph)
    was = column(analyze(graph), "accepted")[name]
    turn = kb.explain(name).turns[0]
    size = abs(turn["change"]["credibility"] - turn["before"])

    def is_accepted(cause, value):
        changed = with_value(graph, cause, credibility=value)
        x = reference.confidence(changed, Settings())
        return reference.statuses(changed, x, 0.2, Settings())[name] in ("supported", "assumed")

    assert is_accepted(turn["change"]["id"], turn["change"]["credibility"]) != was
    for cause, value in rows(graph.beliefs, "id", "credibility"):
        for step in (0.01 - size, size - 0.01, size / 2, -size / 2):
            assert is_accepted(cause, min(1, max(0, value + step))) == was


def test_a_source_can_turn_a_verdict(kb, file):
    kb.load(file("source,subject,predicate,object\ndiary,mill,built,1800\n"), make(sure=1))
    found = kb.explain("mill")
    (turn,) = found.turns
    assert turn["change"] == {"op": "revise", "source": "diary", "credibility": 0.49}
    assert found.sources == ["diary"] and kb.apply([turn["change"]]).dropped == [found.id]


def test_a_turn_that_the_run_does_not_confirm_is_not_shown():
    unchanged = workings_of(analyze(triangle()))
    assert explain(unchanged, "a", 5, lambda _change: unchanged).turns == []
