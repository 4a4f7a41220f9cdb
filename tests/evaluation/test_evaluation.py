"""The generators, the measures, shocks, and `kg-rz evaluate`."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

import kg_rz
from kg_rz import InputError, Settings, SettingsError
from kg_rz.core.confidence.semantics.paper import Paper
from kg_rz.core.confidence.shock import shock_safely, shocked
from kg_rz.core.network import Network
from kg_rz.core.threshold import stand
from kg_rz.evaluation import generators, metrics
from tests.support.atlases import as_family
from tests.support.graphs import drug, random_graph

STUDY = """\
seeds: 3
graphs:
  small: {generator: planted_blocks, n: 200, blocks: [2, 3]}
methods:
  ours: {extractor: cohesive}
protocols:
  P2: {graphs: small, theta: [0, q0.5], top: blocks}
"""


def generated(generator, **parameters):
    return generator(np.random.default_rng(1), **parameters)


def inside(sample, matrix):
    """The number of edges within the planted zones."""
    return (sample.truth @ matrix.sign()).multiply(sample.truth).sum()


def test_g1_and_g3_of_the_evaluation():
    plain, stressed = (
        generated(g, n=2000).network for g in (generators.signed_random, generators.stress)
    )
    edges = plain.support + plain.contradiction
    assert set(np.diff(edges.indptr)) == {8} and not edges.diagonal().any()
    assert plain.contradiction.nnz / edges.nnz == approx(0.3, abs=0.02)
    assert set(plain.support.sum(axis=1).round(9)) <= {0, 1}
    triangles = [
        (m @ m @ m).trace() / 3 for m in (g.contradiction.sign() for g in (plain, stressed))
    ]
    assert triangles[0] < 20 and triangles[1] >= 100


def test_g2_of_the_evaluation():
    sample = generated(generators.planted_zones, n=2000)
    network, within = sample.network, 3 * 200 * 199
    assert sample.truth.sum(axis=1).tolist() == [200] * 3
    assert inside(sample, network.support) / within == approx(0.22, abs=0.01)
    assert inside(sample, network.contradiction) == 0
    assert network.contradiction.nnz / (2000 * 1999 - within) == approx(0.01, abs=0.001)


@pytest.mark.parametrize(
    ("repair", "density", "share"), [("flip", 0.22, 0), ("sides", 0.22, 0.1), ("flip", 0.015, 0.05)]
)
def test_the_blocks_of_the_plan_are_balanced_and_credible(repair, density, share):
    sample = generated(generators.planted_blocks, n=1600, blocks=5, repair=repair, inside=density)
    network, members = sample.network, sample.truth.indices
    assert all(80 <= size <= 192 for size in sample.truth.sum(axis=1))
    assert metrics.unbalanced(sample.truth, stand(network, np.ones(1600), 0, Settings())) == 0
    negative, positive = (inside(sample, m) for m in (network.contradiction, network.support))
    assert negative / (negative + positive) == approx(share, abs=0.04)
    others = np.delete(network.credibility, members)
    assert np.median(network.credibility[members]) - np.median(others) == approx(0.15, abs=0.01)


def test_g1_and_g3_of_the_plan():
    plain, hubs = (
        generated(g, n=800).network for g in (generators.ordered_random, generators.hub_stress)
    )
    edges = plain.support + plain.contradiction
    assert edges.nnz / (800 * 799 / 2) == approx(0.02, abs=0.002)
    assert sparse.tril(edges).nnz / edges.nnz == approx(0.05, abs=0.01)
    joined = (hubs.support + hubs.contradiction).sign()
    assert ((joined + joined.T).sum(axis=1) > 150).sum() == 8


def test_the_measures_on_an_atlas_that_can_be_counted_by_eye():
    truth, found = as_family([[0, 1, 2, 3], [4, 5]]), as_family([[0, 1, 2, 9], [3, 8], [10]])
    assert metrics.accuracy(found, truth) == approx(
        {
            "zone_precision": 5 / 12,
            "zone_recall": 3 / 8,
            "zone_f1": 15 / 38,
            "node_precision": 4 / 7,
            "node_recall": 4 / 6,
            "node_f1": 8 / 13,
            "matched_jaccard": 0.3,
        }
    )
    assert not any(metrics.accuracy(found[:0], truth).values())
    assert (metrics.stability(truth, found), metrics.lost(truth, found, 0.3)) == (0.3, 0.5)
    assert np.isnan(metrics.stability(found[:0], found))

    nothing = sparse.csr_array((12, 12))
    network = Network(nothing, nothing, *np.full((2, 12), np.nan))
    held, fallen = (stand(network, np.full(12, x), 0, Settings()) for x in (1.0, 0.0))
    assert metrics.false_collapse(truth, truth, found, held) == 0.5
    assert metrics.false_collapse(truth, truth, found, fallen) == 0


def network_of(graph):
    return kg_rz.analyze(graph)._solution.network


def test_the_worked_example_of_a_shock():
    """By id: approve, blog, lone, review, trial, works."""
    after = shock_safely(network_of(drug()), np.array([0, 0, 0, 0, 1.0, 0]), 0.5, 0.5, Settings())
    confidence = Paper(Settings()).propagate(after.network).confidence
    assert (after.share, confidence) == (1, approx([0.4892, 0, 0.2, 0.32, 0.4, 0.482]))


@pytest.mark.parametrize("seed", range(10))
def test_without_contradictions_a_shock_raises_no_confidence(seed):
    network = network_of(random_graph(seed, signs=(1,)))
    strength = np.random.default_rng(seed).random(network.size)
    before, after = (
        Paper(Settings()).propagate(n) for n in (network, shocked(network, strength, 0.5, 0.5))
    )
    assert (after.confidence <= before.confidence + 1e-9).all()


def test_backtracking_halves_a_shock_until_it_is_certified_and_always_ends():
    loop, none = sparse.csr_array([[0.0, 1], [1, 0]]), np.full(2, np.nan)
    settings = Settings(alpha=0.9, eta=5)
    damped = shock_safely(Network(loop, 0 * loop, none, none), np.ones(2), 0.5, 2, settings)
    assert damped.share == 0.25 and Paper(settings).propagate(damped.network).certificate
    assert damped.network.support[0, 1] == 0.875
    hopeless = shock_safely(Network(loop, loop, none, none), np.ones(2), 0.5, 2, settings)
    assert (hopeless.share, hopeless.guarded) == (1, False)


@pytest.mark.parametrize("study", ["evaluation", "plan"])
def test_a_quick_run_writes_four_tables_and_five_figures(cli, tmp_path, study):
    printed = json.loads(cli("evaluate", study, "--quick", "--json", "--out", tmp_path).stdout)
    assert sorted(printed["files"]) == sorted(map(str, tmp_path.iterdir()))
    assert [path.read_bytes()[:4] for path in tmp_path.glob("*.png")] == [b"\x89PNG"] * 5
    p1, p2, p3, p4 = (pd.read_csv(tmp_path / f"p{number}.csv") for number in range(1, 5))
    assert len(p1) == 2 * 2 * 12 and p1["converged"].all()
    f1 = p2.groupby("method")["zone_f1"].mean()
    assert f1["cohesive at theta 0"] > 2 * f1["paper"]
    unbalanced = p2.groupby("method")["unbalanced_zones"].sum()
    assert unbalanced.index[unbalanced > 0].tolist() == ["UnsignCL"]
    assert 0 < p3["churn"].mean() < 1 and 0.5 < p4["stability"].mean() < 1


def test_a_study_of_ones_own_is_a_grid_with_intervals_from_its_seeds(
    file, cli, tmp_path, monkeypatch
):
    found = kg_rz.evaluate(file(STUDY, "mine.yaml"))
    table = found.tables["P2"]
    assert len(table) == 3 * 2 * 2 and (table["top"] == table["blocks"]).all() and not found.files
    by_seed = table.groupby("seed")["zone_f1"].mean()
    (row,) = found.summary.query("measure == 'zone_f1'").itertuples()
    assert (row.mean, row.ci95) == approx((by_seed.mean(), 1.96 * by_seed.std() / 3**0.5))

    saved_on_windows = file(
        STUDY.replace("theta", "Theta").replace("\n", "\r\n").encode("utf-16"), "w.yml"
    )
    pd.testing.assert_frame_equal(kg_rz.evaluate(saved_on_windows).summary, found.summary)
    monkeypatch.chdir(tmp_path)
    assert "Wrote to mine-results: p2.csv" in cli("evaluate", "mine.yaml", "--seeds", 1).stdout


def test_a_shown_study_can_be_run_as_a_file(cli, file):
    copy = file(cli("evaluate", "--show").stdout, "copy.yaml")
    ours, theirs = (
        kg_rz.evaluate(s, quick=True, protocol="p1").summary for s in (copy, "evaluation")
    )
    pd.testing.assert_frame_equal(ours, theirs)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds: 3", "seeds: 0", "line 1: seeds must be a whole number from 1 up"),
        ("seeds: 3", "seds: 3", "line 1: .*Did you mean seeds"),
        ("seeds: 3", "seeds: 3\nseeds: 4", "line 2: 'seeds' stands twice"),
        ("n: 200", "n: 200, degree: 3", "line 3: there is no 'degree' in small"),
        ("[2, 3]", "[2, 30]", "line 3: in small, 30 blocks need"),
        ("planted_blocks, n: 200, blocks: [2, 3]", "stress, n: 200", "line 7: P2 needs planted"),
        ("cohesive", "best", "line 5: extractor must be one of grow"),
        ("ours", "'=1+1'", "line 5: the name '=1\\+1' must start with a letter"),
        ("graphs: small", "graphs: large", "line 7: there is no 'large' in graphs"),
        ("top: blocks", "tau: 0.9", "line 7: with the method ours, `tau` must be"),
        ("[0, q0.5]", "[]", "line 7: the list of theta is empty"),
        ("q0.5]", "q0.5", "line 7: this is not YAML"),
        (STUDY, "", "the file is empty"),
        (STUDY, "a,b\n1,2", "must hold keys with values"),
    ],
)
def test_a_faulty_study_is_refused_with_its_line_and_writes_nothing(
    file, tmp_path, old, new, message
):
    with pytest.raises(InputError, match=f"mine.yaml.*{message}"):
        kg_rz.evaluate(file(STUDY.replace(old, new), "mine.yaml"), out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_wrong_options_are_refused_before_the_work(file):
    with pytest.raises(SettingsError, match="one of P1, P2, P3, P4"):
        kg_rz.evaluate(protocol="P5")
    with pytest.raises(SettingsError, match="`seeds`"):
        kg_rz.evaluate(seeds=0)
    with pytest.raises(InputError, match="one of evaluation, plan"):
        kg_rz.evaluate("plans")
    with pytest.raises(InputError, match="`out`"):
        kg_rz.evaluate(out=file("not a folder"))
