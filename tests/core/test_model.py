"""The mathematics on graphs that are small enough to work out by hand."""

import pytest
from pytest import approx

import kg_rz
from kg_rz import ConvergenceError, NotFoundError, Settings, SettingsError, analyze
from tests.support.graphs import column, drug, make, rows, triangle, zones_of


def test_worked_example_with_one_zone():
    result = analyze(drug())
    expected = {"trial": 0.4, "review": 0.32, "works": 0.632, "approve": 0.5792}
    assert column(result, "confidence") == approx(expected | {"blog": 0, "lone": 0.2})
    assert zones_of(result) == [dict.fromkeys(expected, 0)]
    others = {"lone": "assumed", "blog": "doubtful"}
    assert column(result, "status") == dict.fromkeys(expected, "supported") | others
    assert (result.certificate, result.factor, result.threshold) == ("row sums", 0.9, 0.2)


def test_worked_example_with_an_unbalanced_cycle():
    result = analyze(triangle())
    expected = {"a": 0.229531, "b": 0.413718, "c": 0.568231, "d": 0.28}
    assert column(result, "confidence") == approx(expected, abs=1e-6)
    assert zones_of(result) == [{"b": 0, "c": 0, "d": 1}]
    assert rows(result.beliefs, "id", "status", "accepted", "zone", "side") == [
        ("a", "defeated", False, None, None),
        ("b", "supported", True, 1, 0),
        ("c", "supported", True, 1, 0),
        ("d", "defeated", False, 1, 1),
    ]
    assert (result.witness("a"), result.witness("d")) == (["a", "b", "c"], [])
    assert rows(result.cycles(), "id", "cycle", "signs") == [("a", ["a", "b", "c"], [1, 1, -1])]
    assert rows(result.conflicts(), "id", "rival_id", "weight") == [("b", "d", 1), ("c", "a", 1)]


def test_a_zone_carries_its_figures():
    (zone,) = analyze(triangle()).zones.drop(columns=["regrown_from", "name"]).to_dict("records")
    mass = 0.413718 + 0.568231 + 0.28
    figures = {"score": mass, "mean_confidence": mass / 3, "min_confidence": 0.28}
    boundary = {"contradiction_cut": 1, "support_loss": 0, "overlap": 0}
    assert zone == approx({"id": 1, "rank": 1, "size": 3} | figures | boundary, abs=1e-5)


def test_influence_follows_the_arrow_unless_the_papers_flow_is_asked_for():
    graph = make("evidence+claim")
    assert column(analyze(graph), "confidence") == {"evidence": 0.2, "claim": 0.32}
    assert column(analyze(graph, flow="paper"), "confidence") == {"evidence": 0.32, "claim": 0.2}


def test_an_authority_keeps_its_value_and_lends_it():
    result = analyze(make("doubt-law law+ruling", authority={"law": 0.9}, doubt=1.0))
    assert column(result, "confidence") == approx({"law": 0.9, "doubt": 0.4, "ruling": 0.74})


def test_credibilities_that_are_all_zero_give_a_prior_of_zero():
    assert column(analyze(make(a=0, b=0, c=None)), "confidence") == {"a": 0, "b": 0, "c": 0.2}


def test_parallel_edges_add_up_and_neutral_ones_carry_nothing():
    split, whole = analyze(make("a+b:0.25 a+b:0.5 c~b")), analyze(make("a+b:0.75", c=None))
    assert column(split, "confidence") == column(whole, "confidence")
    assert zones_of(split) == [{"a": 0, "b": 0}]


@pytest.mark.parametrize(
    ("theta", "threshold", "members"),
    [
        ("neutral", 0.2, {"trial", "review", "works", "approve"}),
        (0.4, 0.4, {"trial", "works", "approve"}),
        ("q0.8", 0.5792, {"works", "approve"}),
        (0, 0, {"trial", "review", "works", "approve", "blog"}),
    ],
)
def test_the_three_kinds_of_threshold(theta, threshold, members):
    result = analyze(drug(), theta=theta)
    assert result.threshold == approx(threshold)
    assert set(result.members["id"]) == members


def test_a_threshold_that_nobody_reaches_is_pointed_out():
    result = analyze(drug(), theta=0.7)
    assert result.zones.empty
    assert "No belief reaches θ = 0.7" in result.warnings[0]


def test_rivals_that_tie_both_stay_out():
    result = analyze(make("a-b b-a", a=1, b=1))
    assert column(result, "status") == {"a": "contested", "b": "contested"}


def test_a_tie_is_seen_even_where_the_two_converge_at_different_speeds():
    # The loop only nears 0.5, which the authority has from the start.
    result = analyze(make("loop+loop loop-fixed", authority={"fixed": 0.5}))
    assert column(result, "status") == {"loop": "contested", "fixed": "contested"}


def test_rounding_noise_does_not_put_a_belief_below_theta():
    result = analyze(make("a+c:0.1 a+c:0.2 b-c:0.6"))
    assert column(result, "confidence")["c"] == 0.2
    assert column(result, "status")["c"] == "defeated"  # outweighed, and not doubtful


def test_a_pair_with_equal_weights_is_positive_despite_rounding():
    result = analyze(make("a-b:0.1 a-b:0.2 b+a:0.3"), theta=0)
    assert zones_of(result) == [{"a": 0, "b": 0}]
    assert result.conflicts().empty


def test_a_belief_that_on_balance_contradicts_itself_is_defeated():
    result = analyze(make("liar-liar:0.5 torn-torn torn+torn", liar=1, torn=1))
    assert column(result, "status") == {"liar": "defeated", "torn": "supported"}


def test_only_an_accepted_rival_defeats():
    result = analyze(make("a-b:0.1 b-c:0.1", a=1, b=0.9, c=0.8))
    assert column(result, "status") == {"a": "supported", "b": "defeated", "c": "supported"}


def test_flat_confidence_is_pointed_out():
    result = analyze(make("a+b b+c c+a"), flow="paper", prior="structure")
    assert "flat" in result.warnings[0]


def test_min_size_decides_which_zones_are_listed():
    assert analyze(drug(), min_size=1).zones["size"].tolist() == [4, 1]
    assert analyze(drug(), min_size=5).zones.empty


def test_an_empty_graph_is_valid():
    result = analyze(kg_rz.BeliefGraph(), theta="q0.5")
    assert result.beliefs.empty and result.zones.empty and result.conflicts().empty


def star(size, inwards, sign):
    ends = [(f"n{number}", "hub")[:: 1 if inwards else -1] for number in range(size)]
    return " ".join(f"{source}{sign}{target}" for source, target in ends)


@pytest.mark.parametrize(
    ("edges", "certificate", "factor"),
    [
        ("a+b b+a", "row sums", 0.6),
        ("a+b a-c", "column sums", 0.6),
        ("a+b a-c d+b:0.7 d+c:0.3 d-e:0.1", "spectral norm", 0.87),
        (f"{star(200, True, '+')} n0-x", "spectral radius", 0),
        (f"{star(200, True, '+')} n0-x hub+n0", "spectral radius", 0.6),
    ],
)
def test_the_first_bound_that_holds_is_the_certificate(edges, certificate, factor):
    result = analyze(make(edges), eta=1)
    assert (result.certificate, result.factor) == (certificate, approx(factor, abs=0.01))
    assert not result.warnings or "flat" in result.warnings[0]


def test_without_a_certificate_uniqueness_is_said_to_be_unproved():
    result = analyze(make("a-b b-a", a=1, b=0.5), eta=3)
    assert result.certificate is None
    assert "unproved" in result.warnings[0]


@pytest.mark.parametrize(
    ("graph", "settings"),
    [(make("a-b b-a"), {"alpha": 0.9, "eta": 2}), (triangle(), {"max_steps": 3})],
)
def test_no_convergence_names_settings_that_do_converge(graph, settings):
    with pytest.raises(ConvergenceError) as caught:
        analyze(graph, **settings)
    advice = str(caught.value).split("converge with ")[1].strip("`.")
    mended = dict(setting.split("=") for setting in advice.split(", "))
    assert analyze(graph, **settings | mended).certificate == "row sums"


def test_a_belief_can_be_named_by_an_unambiguous_piece():
    result = analyze(make("alpha+beta beta+gamma gamma-alpha:0.1"), theta=0)
    assert result.witness("ALP") == ["alpha", "beta", "gamma"]
    with pytest.raises(NotFoundError, match="several beliefs"):
        result.witness("a")
    with pytest.raises(NotFoundError, match="No belief"):
        result.witness("delta")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"alpha": 1}, "`alpha` must be a number between 0 and 1"),
        ({"alpha": True}, "`alpha`"),
        ({"eta": float("nan")}, "`eta`"),
        ({"theta": "q2"}, "quantile"),
        ({"theta": "high"}, "neutral"),
        ({"max_steps": 2.5}, "`max_steps` must be a whole number"),
        ({"flow": "back"}, "one of along, paper"),
        ({"alhpa": 0.5}, "Did you mean alpha"),
    ],
)
def test_an_impossible_setting_is_refused_with_its_range(setting, message):
    with pytest.raises(SettingsError, match=message):
        Settings().replace(**setting)
