"""Seeded random graphs against the plain reference, and the paper's internal checks."""

import math
import random

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

from kg_rz import BeliefGraph, Settings, analyze
from kg_rz.core.confidence import certificate
from tests.support import reference
from tests.support.graphs import column, random_graph, rows, zones_of

SEEDS = range(120)


def random_settings(seed):
    rng = random.Random(seed)
    return Settings(
        flow=rng.choice(["along", "along", "paper"]),
        prior=rng.choice(["credibility", "credibility", "structure"]),
        theta=rng.choice(["neutral", "neutral", 0, 0.3, "q0.4"]),
        credibility_weight=rng.choice([1, 0.5]),
        min_size=1,
    )


@pytest.fixture(params=SEEDS, scope="module")
def case(request):
    graph, settings = random_graph(request.param), random_settings(request.param)
    return graph, settings, analyze(graph, settings)


def test_confidence_zones_and_status_equal_the_reference(case):
    graph, settings, result = case
    x = reference.confidence(graph, settings)
    assert column(result, "confidence") == approx(x, abs=1e-9)
    assert set(map(frozenset, zones_of(result))) == reference.grown(graph, x, result.threshold)
    expected = reference.statuses(graph, x, result.threshold, settings)
    assert column(result, "status") == expected


def test_zones_are_connected_balanced_above_theta_and_maximal(case):
    graph, _, result = case
    signs, x = reference.projection(graph), column(result, "confidence")
    for zone in zones_of(result):
        (colours,) = reference.colouring(signs, set(zone))
        assert len({colours[belief] * (1 - 2 * side) for belief, side in zone.items()}) == 1
        assert min(x[belief] for belief in zone) >= result.threshold - 1e-9
        assert sum(x[belief] * (1 - 2 * side) for belief, side in zone.items()) >= -1e-8
    taken = set(result.members["id"])
    left_out = {belief for belief in x if x[belief] >= result.threshold - 1e-9} - taken
    assert all(reference.colouring(signs, taken | {belief}) is None for belief in left_out)
    assert set(result.cycles()["id"]) == left_out
    assert result.zones["score"].round(8).is_monotonic_decreasing


def test_each_witness_is_an_unbalanced_cycle_of_beliefs_at_least_as_confident(case):
    graph, _, result = case
    signs, x = reference.projection(graph), column(result, "confidence")
    for belief, cycle, steps in rows(result.cycles(), "id", "cycle", "signs"):
        assert cycle[0] == belief and len(set(cycle)) == len(cycle) > 2
        assert steps == [signs[u][v] for u, v in zip(cycle, cycle[1:] + cycle[:1], strict=True)]
        assert math.prod(steps) == -1
        assert min(x[other] for other in cycle) >= x[belief] - 1e-9


def test_no_two_accepted_beliefs_contradict(case):
    graph, _, result = case
    signs = reference.projection(graph)
    accepted = {belief for belief, is_in in column(result, "accepted").items() if is_in}
    assert not [(u, v) for u in accepted for v in accepted if signs[u].get(v) == -1]


def test_shuffling_the_input_changes_nothing(case):
    graph, settings, result = case
    beliefs, edges = (
        table.sample(frac=1, random_state=1) for table in (graph.beliefs, graph.edges)
    )
    again = analyze(BeliefGraph(beliefs, edges), settings)
    for name in ("beliefs", "zones", "members"):
        pd.testing.assert_frame_equal(getattr(again, name), getattr(result, name), check_exact=True)
    assert again.figures() == result.figures()


def test_the_random_graphs_reach_every_status_and_leave_beliefs_out():
    results = [analyze(random_graph(seed), random_settings(seed)) for seed in SEEDS]
    counts = pd.DataFrame([result.figures() for result in results])
    for figure in ("supported", "assumed", "contested", "defeated", "doubtful", "left_out"):
        assert (counts[figure] > 0).sum() >= 5, figure


def with_credibility(graph, credibility):
    return BeliefGraph(graph.beliefs.assign(credibility=credibility), graph.edges)


@pytest.mark.parametrize("seed", range(1, 20, 2))
class TestInternalChecks:
    def test_swapping_the_prior_changes_confidence_and_ignores_credibility(self, seed):
        graph = random_graph(seed, size=20)
        swapped = column(analyze(graph, prior="structure"), "confidence")
        assert swapped != approx(column(analyze(graph), "confidence"))
        blind = analyze(with_credibility(graph, 0.1), prior="structure")
        assert swapped == column(blind, "confidence")

    def test_scaling_credibility_changes_nothing(self, seed):
        graph = random_graph(seed)
        half = graph.beliefs["credibility"] / 2
        results = [analyze(with_credibility(graph, half * scale)) for scale in (1, 0.5, 2)]
        assert len({repr(rows(r.beliefs.drop(columns="credibility"))) for r in results}) == 1

    def test_credibility_does_not_leak_into_the_weights(self, seed):
        graph = random_graph(seed, size=20)
        edges = graph.edges.copy()
        blind = [analyze(g, credibility_weight=0) for g in (graph, with_credibility(graph, 0.9))]
        assert column(blind[0], "confidence") == column(blind[1], "confidence")
        assert rows(blind[0].zones) == rows(blind[1].zones)
        pd.testing.assert_frame_equal(graph.edges, edges)

    def test_with_only_support_confidence_is_monotone_in_the_prior(self, seed):
        graph = random_graph(seed, signs=[1], size=20)
        low = np.r_[1.0, np.random.default_rng(seed).uniform(0, 0.6, 19)]
        before, after = (
            column(analyze(with_credibility(graph, prior)), "confidence")
            for prior in (low, np.minimum(1, low + 0.2))
        )
        assert all(after[belief] >= before[belief] for belief in before)


def test_with_a_contradiction_confidence_is_not_monotone_in_the_prior():
    edges = {"source": ["attacker"], "target": ["target"], "sign": [-1]}
    weak, strong = (
        analyze(BeliefGraph({"id": ["attacker", "target"], "credibility": [prior, 1]}, edges))
        for prior in (0.2, 0.9)
    )
    assert column(strong, "confidence")["target"] < column(weak, "confidence")["target"]


@pytest.mark.parametrize("seed", range(5))
def test_the_sparse_bounds_agree_with_dense_algebra(seed):
    rng = np.random.default_rng(seed)
    dense = rng.normal(size=(150, 150)) * (rng.random((150, 150)) < 0.02)
    matrix = sparse.csr_array(dense)
    assert certificate.spectral_norm(matrix) == approx(np.linalg.norm(dense, 2), rel=1e-8)
    radius = np.abs(np.linalg.eigvals(np.abs(dense))).max()
    assert radius - 1e-9 <= certificate.radius_bound(abs(matrix)) <= radius * 1.01
