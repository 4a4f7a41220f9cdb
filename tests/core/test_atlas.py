"""Scores, overlap, and how the atlas carries on from run to run."""

import dataclasses
import random

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

from kg_rz import BeliefGraph, Settings, SettingsError, analyze
from kg_rz.analysis import compute
from kg_rz.analysis.result import Result, workings_of
from kg_rz.core.zones import hysteresis, overlap
from kg_rz.core.zones.extractors import registry
from kg_rz.core.zones.family import lexicographic
from kg_rz.core.zones.scores import Scores
from tests.support import reference
from tests.support.atlases import EXTRACTORS, as_family, assert_valid, random_options, sets
from tests.support.graphs import clique, make, random_graph, rows, triangle, zones_of
from tests.support.stored import assert_stored


def test_the_three_scores_and_their_penalties():
    """The zone is the path a, b, c. One contradiction of 2 and one support of 3 leave it."""
    graph = make("a+b b+c a-x:2 c+y:3 x-c", {"a": 0.9, "b": 0.6, "c": 0.3, "x": 0, "y": 0})
    penalty = 0.1 * 2 + 0.01 * 3
    for score, plain, share in (("mass", 1.8, 1), ("mean", 0.6, 1 / 3), ("quality", 0.4, 1 / 3)):
        assert analyze(graph, score=score).zones["score"].item() == approx(plain)
        (zone,) = analyze(graph, score=score, cut_penalty=0.1, loss_penalty=0.01).zones.itertuples()
        assert zone.score == approx(plain - share * penalty)
        assert (zone.contradiction_cut, zone.support_loss, zone.min_confidence) == (2, 3, 0.3)


def test_each_score_ranks_its_own_way_and_top_cuts_the_list():
    held = dict.fromkeys("abcde", 0.5) | dict.fromkeys("pqr", 0.8) | dict.fromkeys("xy", 0.6)
    graph = make("a+b b+c c+d d+e p+q q+r x+y", held)
    best = [sets(analyze(graph, score=score, top=1)) for score in ("mass", "mean", "quality")]
    assert best == [["abcde"], ["pqr"], ["xy"]]
    assert analyze(graph, top=1).beliefs["zone"].count() == 5


def test_ties_go_to_mass_then_to_the_smaller_cut_then_to_the_lower_id():
    graph = make("a+b a-z c+d e+f p+q q+r", dict.fromkeys("abcdefpqr", 0.5) | {"z": 0})
    assert sets(analyze(graph, score="mean")) == ["pqr", "cd", "ef", "ab"]
    assert np.argsort(lexicographic(as_family([[0, 3], [1], [0, 2, 9], [0, 2]]))).tolist() == [
        3,
        2,
        0,
        1,
    ]


@pytest.mark.parametrize("seed", range(40))
def test_overlap_equals_a_comparison_of_all_pairs(seed):
    rng = random.Random(seed)
    zones, others = (
        [set(rng.sample(range(12), rng.randint(1, 7))) for _ in range(14)] for _ in "ab"
    )
    matrix, numbers = as_family(zones), range(len(zones))

    found = overlap.nearest(matrix, as_family(others))
    assert found.jaccard == approx([max(reference.jaccard(z, o) for o in others) for z in zones])
    assert found.jaccard == approx(
        [reference.jaccard(zones[z], others[found.other[z]]) for z in numbers]
    )
    within = [
        max(reference.jaccard(zones[z], zones[o]) for o in numbers if o != z) for z in numbers
    ]
    assert overlap.nearest(matrix).jaccard == approx(within)

    maximal = [not any(z < o for o in zones) and z not in zones[:n] for n, z in enumerate(zones)]
    assert overlap.are_maximal(matrix).tolist() == maximal

    order, tau, taken = rng.sample(numbers, len(zones)), rng.choice([0.2, 0.25, 1 / 3, 0.5]), []
    for zone in order:
        if all(reference.jaccard(zones[zone], zones[other]) < tau for other in taken):
            taken.append(zone)
    assert np.flatnonzero(overlap.coexisting(matrix, np.array(order), tau)).tolist() == sorted(
        taken
    )


def test_a_belief_in_very_many_zones_does_not_make_all_pairs_meet():
    """All pairs would be 10¹¹ comparisons, so this would never end."""
    count = 300_000
    members = np.column_stack([np.zeros(count, int), 1 + np.arange(2 * count).reshape(-1, 2)])
    zones = sparse.csr_array((np.ones(members.size), members.ravel(), np.arange(count + 1) * 3))
    assert (overlap.nearest(zones).jaccard == 0.2).all() and overlap.are_maximal(zones).all()
    assert overlap.coexisting(zones, np.arange(count), 0.3).sum() == count
    assert overlap.coexisting(zones, np.arange(count), 0.2).sum() == 1


def dispute(a, c, more=""):
    """One of a and c has to go, and `grow` drops the less confident."""
    return make("a+b b+c c-a b+d " + more, {"a": a, "b": 0.9, "c": c, "d": 0.9})


def test_a_zone_is_kept_against_a_marginal_gain_but_not_a_clear_one():
    first = analyze(dispute(a=0.50, c=0.51))
    assert sets(first) == ["bcd"] and sets(analyze(dispute(a=0.52, c=0.51))) == ["abd"]
    kept = analyze(dispute(a=0.52, c=0.51), previous=first)
    assert (sets(kept), kept.kept_zones, kept.witness("a")) == (["bcd"], [1], ["a", "b", "c"])
    assert sets(analyze(dispute(a=0.52, c=0.51), previous=kept)) == ["bcd"]
    moved = analyze(dispute(a=0.6, c=0.51), previous=kept)
    assert (sets(moved), moved.kept_zones, moved.zones["id"].tolist()) == (["abd"], [], [1])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"score_margin": 0}, "abd"),
        ({"mass_margin": 0}, "abd"),
        ({"score_margin": 1, "mass_margin": 1}, "bcd"),
    ],
)
def test_both_margins_count(options, expected):
    first = analyze(dispute(a=0.50, c=0.51), **options)
    assert sets(analyze(dispute(a=0.52, c=0.51), previous=first)) == [expected]


def test_a_zone_that_is_no_longer_valid_or_could_be_larger_is_not_kept():
    wide = {"score_margin": 9, "mass_margin": 9, "theta": 0.5}
    first = analyze(dispute(a=0.50, c=0.51), **wide)
    for graph in (dispute(0.52, 0.49), dispute(0.52, 0.51, "c-d"), dispute(0.52, 0.51, "b+e d+e")):
        assert zones_of(analyze(graph, previous=first)) == zones_of(analyze(graph, **wide))


def test_new_settings_end_hysteresis_but_not_the_ids():
    first = analyze(dispute(a=0.50, c=0.51, more="x+y"))
    second = analyze(dispute(a=0.52, c=0.51, more="x+y"), previous=first, score="mean", top=1)
    assert (sets(second), second.next_zone) == (["abd"], 3)


def test_a_newcomer_needs_a_clear_gain_to_enter_the_top():
    def pairs(x):
        return make("a+b x+y", {"a": 0.5, "b": 0.5, "x": x, "y": 0.5})

    first = analyze(pairs(0.49), top=1)
    assert sets(analyze(pairs(0.52), previous=first)) == ["ab"]
    assert sets(analyze(pairs(0.6), previous=first)) == ["xy"]


@pytest.mark.parametrize(("gain", "order"), [(0.01, [2, 1, 0]), (0.2, [0, 2, 1])])
def test_a_newcomer_waits_behind_an_incumbent_that_it_overlaps(gain, order):
    values = np.array([1 + gain, 1, 1.005])
    scores = Scores(values, values, 0 * values, 0 * values, np.array([0, 2, 1]))
    zones, incumbent = as_family([[0, 1, 2], [1, 2, 3], [7, 8]]), np.array([False, True, False])
    assert hysteresis.precedence(zones, scores, incumbent, Settings()).tolist() == order


def test_ids_follow_zones_through_a_split_and_a_merge():
    whole = analyze(make("a+b b+c c+d d+e x+y"))
    split = analyze(make("a+b c+d d+e x+y"), previous=whole)
    assert dict(zip(sets(split), split.zones["id"], strict=True)) == {"cde": 1, "xy": 2, "ab": 3}
    merged = analyze(make("a+b c+d d+e e+x x+y p+q"), previous=split)
    assert dict(zip(sets(merged), merged.zones["id"], strict=True)) == {
        "cdexy": 1,
        "ab": 3,
        "pq": 4,
    }


def islands(seed):
    parts = [random_graph(10 * seed + n, signs=(1, 1, 1, -1), size=10) for n in range(4)]
    beliefs = [part.beliefs.assign(id=f"{n}" + part.beliefs["id"]) for n, part in enumerate(parts)]
    edges = [
        part.edges.assign(
            source=f"{n}" + part.edges["source"], target=f"{n}" + part.edges["target"]
        )
        for n, part in enumerate(parts)
    ]
    return BeliefGraph(pd.concat(beliefs), pd.concat(edges))


def edited(graph, rng):
    beliefs, edges = graph.beliefs.copy(), graph.edges.copy()
    edge, belief = rng.randrange(len(edges)), rng.randrange(len(beliefs))
    match rng.choice(["sign", "weight", "target", "credibility", "belief"]):
        case "sign":
            edges.loc[edge, "sign"] *= -1
        case "weight":
            edges.loc[edge, "weight"] += 0.05
        case "target":
            edges.loc[edge, "target"] = beliefs["id"][belief]
        case "credibility":
            beliefs.loc[belief, "credibility"] = rng.random()
        case "belief":
            gone = beliefs["id"][belief]
            beliefs = beliefs.drop(belief)
            edges = edges[(edges["source"] != gone) & (edges["target"] != gone)]
    return BeliefGraph(beliefs, edges)


ANCHOR = "ABCDEFGHIJKL"


def anchored(graph, mark="+"):
    """Adds a clique whose zone ranks first under any settings. `mark` is the sign of one edge."""
    anchor = make(clique(ANCHOR).replace("A+B", f"A{mark}B"), dict.fromkeys(ANCHOR, 1.0))
    return BeliefGraph(
        pd.concat([graph.beliefs, anchor.beliefs]), pd.concat([graph.edges, anchor.edges])
    )


def refreshed(graph, before):
    """The next result, checked against a full run, and how many beliefs the refresh spared."""
    earlier = compute.Earlier.of(workings_of(before), before.settings)
    forgetful = dataclasses.replace(earlier, zones=earlier.zones.assign(fingerprint=0))
    result, full = (
        Result(compute.compute(graph, before.settings, past)) for past in (earlier, forgetful)
    )
    for name in ("beliefs", "zones", "members"):
        pd.testing.assert_frame_equal(getattr(result, name), getattr(full, name), check_exact=True)
    assert rows(result.cycles()) == rows(full.cycles())
    assert_valid(graph, result)
    return result, full.refreshed - result.refreshed


@pytest.mark.parametrize("extractor", EXTRACTORS)
@pytest.mark.parametrize("seed", range(6))
def test_a_refresh_equals_a_full_run_and_kept_zones_stay_valid(seed, extractor):
    """Some settings drop a zone of every island, so only the anchor is sure to be spared."""
    graph, rng = islands(seed), random.Random(seed)
    options = random_options(seed) | {"score_margin": 0.5, "mass_margin": 0.5}
    options["top"] = options["top"] and options["top"] + 1  # the anchor takes one place
    settings = Settings(extractor=extractor, **options if seed % 2 else {"theta": 0})
    result, counts = analyze(anchored(graph), settings), []
    for _ in range(5):
        graph = edited(graph, rng)
        result, spared = refreshed(anchored(graph), result)
        counts.append(spared)
    assert min(counts) >= len(ANCHOR)
    if seed % 2 == 0:  # these settings drop no zone, so islands are spared too
        assert max(counts) > len(ANCHOR)

    again = analyze(anchored(graph), previous=result)
    pd.testing.assert_frame_equal(again.members, result.members)
    # One contradiction unbalances the anchor, and moves no confidence.
    broken, _ = refreshed(anchored(graph, "-"), result)
    assert ANCHOR in sets(result) and ANCHOR not in sets(broken)


def test_only_the_component_with_a_changed_sign_reaches_the_extractor(kb, monkeypatch):
    held, seen = dict.fromkeys("abcwxyz", 0.5), []
    kb.load(make("a+b b+c c+a " + clique("wxyz"), held), origin="it")
    grow = registry.EXTRACTORS["grow"]
    monkeypatch.setitem(
        registry.EXTRACTORS, "grow", lambda part, s: seen.append(part.size) or grow(part, s)
    )
    result = kb.load(make("a+b b+c c-a " + clique("wxyz"), held), origin="it").result
    assert (seen, result.refreshed, sets(result)) == ([3], 3, ["wxyz", "ab"])
    assert (kb.run().refreshed, kb.run(fresh=True).refreshed) == (0, 7)


def test_a_stored_zone_is_kept_until_a_fresh_run(kb, cypher, cli, snapshot):
    kb.load(make("p+q"), origin="it")
    kb.load(dispute(a=0.50, c=0.51), origin="it")
    cypher("MATCH (b:Belief {graph: $graph, id: 'a'}) SET b.authority = 0.52")
    assert "Kept 1 zone" in cli("run").stdout
    assert rows(kb.beliefs(zone=2), "id") == [("b",), ("c",), ("d",)]
    assert kb.conflicts(cycles=True)["id"].tolist() == ["a"]
    before = snapshot()
    kb.run()
    assert snapshot() == before
    cli("run", "--fresh")
    assert_stored(cypher, analyze(dispute(a=0.52, c=0.51)))


def test_overlapping_zones_are_stored_with_their_figures(kb, cypher, cli):
    result = kb.load(triangle(), rivals=1).result
    assert_stored(cypher, result)
    pd.testing.assert_frame_equal(kb.zones(), result.zones)
    assert rows(kb.beliefs(zone=2), "id", "side") == [("a", 1), ("c", 0)]
    assert "rival from" in cli("zones").stdout
    assert_stored(cypher, kb.run(rivals=0))


def test_a_remembered_flag_or_top_can_be_taken_back(kb, cli):
    kb.load(make("a+b x+y"))
    cli("run", "--top", "1", "--closure", "--tau", "0.6", "--tau-keep", "0.8")
    cli("run", "--tau", "0.7")
    assert kb.run().settings == Settings(top=1, closure=True, tau=0.7, tau_keep=0.8)
    assert "--tau-keep, which is 0.4" in cli("run", "--tau-keep", "0.4", code=2).stderr
    cli("run", "--top", "all", "--no-closure")
    assert kb.run().settings == Settings(tau=0.7, tau_keep=0.8) and len(kb.zones()) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tau": 0.6}, "`tau` must be from 0 to `tau_keep`, which is 0.5"),
        ({"tau": 1, "tau_keep": 1}, "from 0 to below 1"),
        ({"extractor": "best"}, "one of grow, peel, cohesive, largest"),
        ({"score": "size"}, "one of mass, mean, quality"),
        ({"top": 0}, "from 1 up, or all"),
        ({"rivals": -1}, "from 0 up"),
        ({"effort": 0}, "above 0"),
        ({"cut_penalty": -1}, "from 0 up"),
        ({"closure": "no"}, "True or False"),
    ],
)
def test_an_impossible_setting_is_refused_before_a_file_is_opened(kb, options, message):
    for command in (analyze, kb.load):
        with pytest.raises(SettingsError, match=message):
            command("no-such-file.csv", **options)
