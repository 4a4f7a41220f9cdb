"""The four extractors, closure and rivals."""

import itertools
import random

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from kg_rz import BeliefGraph, Settings, analyze
from kg_rz.core.network import Network
from kg_rz.core.solve import solve
from kg_rz.core.zones.communities import louvain
from kg_rz.core.zones.lineage import Past
from kg_rz.evaluation import generators, metrics
from tests.support import reference
from tests.support.atlases import EXTRACTORS, assert_valid, random_options, sets
from tests.support.graphs import clique, column, drug, make, random_graph, rows, triangle, zones_of


@pytest.mark.parametrize("extractor", EXTRACTORS)
@pytest.mark.parametrize("seed", range(30))
def test_any_atlas_is_valid_and_independent_of_the_order_of_the_input(seed, extractor):
    graph = random_graph(seed, signs=(1, 1, 1, -1), size=30)
    settings = Settings(extractor=extractor, **random_options(seed))
    result = analyze(graph, settings)
    assert_valid(graph, result)
    tables = (table.sample(frac=1, random_state=seed) for table in (graph.beliefs, graph.edges))
    again = analyze(BeliefGraph(*tables), settings)
    for name in ("zones", "members"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(result, name), check_exact=True)


@pytest.mark.parametrize("extractor", EXTRACTORS)
@pytest.mark.parametrize("graph", [make(), make(a=1), make("a-a"), make("a-b", a=0, b=0)])
def test_graphs_with_next_to_nothing_in_them(graph, extractor):
    for least in (1, 2):
        options = {"extractor": extractor, "rivals": 1, "closure": True, "min_size": least}
        assert_valid(graph, first := analyze(graph, **options))
        assert zones_of(analyze(graph, previous=first)) == zones_of(first)


@pytest.mark.parametrize("seed", range(40))
def test_peel_equals_a_plain_algorithm_1(seed):
    graph = random_graph(seed, size=35)
    result = analyze(graph, extractor="peel", theta=0, min_size=1)
    expected = reference.peeled(graph, column(result, "confidence"), 0)
    assert set(map(frozenset, zones_of(result))) == expected


def test_peel_removes_a_belief_that_could_stay():
    """d goes for the cycle a, c, d. Then c goes for another, which would have spared d."""
    held = {"a": 1, "b": 0.9, "f": 0.9, "e": 0.8, "c": 0.7, "d": 0.6}
    graph = make("a+c c+d a-d a+b b+f f+e c-e", held)
    assert sets(analyze(graph, extractor="peel")) == ["abef"]
    assert sets(analyze(graph, extractor="grow")) == ["abdef"]


@pytest.mark.parametrize("seed", range(25))
def test_largest_finds_the_optimum_of_a_small_graph(seed):
    rng, names = random.Random(seed), "abcdefghijk"
    pairs = rng.sample(list(itertools.combinations(names, 2)), 24)
    graph = make(" ".join(f"{u}{rng.choice('+-')}{v}" for u, v in pairs))
    signs = reference.projection(graph)
    best = next(
        size
        for size in range(len(names), 0, -1)
        for members in itertools.combinations(names, size)
        if len(reference.colouring(signs, set(members)) or []) == 1
    )
    assert analyze(graph, extractor="largest", theta=0).zones["size"].max() == best


def test_largest_gives_up_one_confident_belief_for_many_others():
    graph = make("a+b " + " ".join(f"a+{n} b-{n} {n}+z" for n in "pqrs"), {"a": 1, "b": 1})
    assert sets(analyze(graph, theta=0)) == ["ab"]
    assert analyze(graph, theta=0, extractor="largest").zones["size"].tolist() == [6]


def test_cohesive_parts_two_groups_that_one_edge_joins():
    graph = make(clique("abcde") + clique("pqrs") + "e+p")
    assert sets(analyze(graph)) == ["abcdepqrs"]
    assert sorted(sets(analyze(graph, extractor="cohesive"))) == ["abcde", "pqrs"]


def test_a_belief_that_fits_two_cohesive_zones_is_in_both():
    groups = clique("abcde") + clique("pqrst") + "x+a x+b x+c x+p x+q x+r "
    result = analyze(make(groups), extractor="cohesive", theta=0)
    assert sorted(sets(result)) == ["abcdex", "pqrstx"]
    assert result.zones["overlap"].tolist() == pytest.approx([1 / 11] * 2)
    assert column(result, "zone")["x"] == result.zones["id"][0]
    torn = analyze(make(groups + "x-t"), extractor="cohesive", theta=0)
    assert sorted(sets(torn)) == ["abcdex", "pqrst"]


def test_overlap_never_costs_a_belief_its_only_zone():
    result = analyze(make("a+b b+c c+d"), extractor="cohesive")
    assert set(result.members["id"]) == set("abcd")


@pytest.mark.parametrize("weights", ["normalized", "equal"])
def test_cohesive_finds_the_zones_planted_in_the_papers_g2(weights):
    scores = []
    for seed in range(3):
        sample = generators.planted_zones(np.random.default_rng(seed), 2000)
        network = sample.network
        if weights == "equal":
            support, contradiction = network.support.sign(), network.contradiction.sign()
            network = Network(support, contradiction, network.credibility, network.authority)
        found = solve(network, Settings(extractor="cohesive", theta=0, top=3), Past.none(2000))
        scores.append(metrics.accuracy(found.atlas.zones, sample.truth)["zone_f1"])
    assert np.mean(scores) >= 0.97


def test_closure_takes_in_what_members_support_step_by_step():
    graph = make(clique("abcde") + clique("pqrs") + "e+r")
    assert sorted(sets(analyze(graph, extractor="cohesive", closure=True))) == ["abcders", "pqrs"]


def test_closure_drops_a_zone_that_it_would_unbalance_and_says_so():
    graph = make("a+b a+c b-c x+y", {"a": 1, "b": 0.9, "c": 0.8})
    assert sets(analyze(graph)) == ["ab", "xy"]
    result = analyze(graph, closure=True)
    assert sets(result) == ["xy"] and "`closure` dropped 1 zone" in result.warnings[0]
    assert sets(analyze(graph, closure=True, theta=0.85)) == ["ab"]
    assert sets(analyze(drug(), closure=True)) == sets(analyze(drug()))


def test_a_rival_is_regrown_from_the_belief_that_was_left_out():
    result = analyze(triangle(), rivals=5)
    assert zones_of(result) == [{"b": 0, "c": 0, "d": 1}, {"a": 1, "c": 0}]
    assert rows(result.zones, "id", "regrown_from") == [(1, None), (2, "a")]
    assert result.cycles().empty and not result.warnings
    assert column(result, "status") == column(analyze(triangle()), "status")


def test_rivals_come_from_the_most_confident_beliefs_and_are_limited():
    held = dict.fromkeys("abcdpqrs", 1) | {"x": 0.5, "y": 0.6}
    graph = make(clique("abcd") + clique("pqrs") + "x+a x-b y+p y-q", held)
    assert analyze(graph, rivals=1).zones["regrown_from"].dropna().tolist() == ["y"]
    assert set(analyze(graph, rivals=9).zones["regrown_from"].dropna()) == {"x", "y"}


def test_a_rival_that_tau_leaves_no_room_for_is_reported():
    graph = make("a+b b+c c-a", {"a": 0.5, "b": 0.9, "c": 0.8})
    result = analyze(graph, rivals=1)
    assert sets(result) == ["bc"] and "A higher `tau`" in result.warnings[0]
    assert sets(analyze(graph, rivals=1, tau=0.4)) == ["bc", "ab"]


@pytest.mark.parametrize("seed", range(20))
def test_communities_are_those_of_scikit_network(seed):
    clustering = pytest.importorskip(
        "sknetwork.clustering", reason="it has no wheel for this Python"
    )
    half = sparse.random_array((200, 200), density=0.01 + seed / 1000, rng=seed, format="csr")
    weights = sparse.csr_array(half + half.T if seed % 2 else (half + half.T).sign())
    theirs = clustering.Louvain(modularity="newman").fit_predict(
        sparse.csr_matrix(weights / weights.max())
    )
    ours = louvain(weights)
    assert len(set(zip(ours, theirs, strict=True))) == len(set(ours)) == len(set(theirs))
