"""The four semantics: published values, a plain reference, and the principles in the docs."""

import random

import pandas as pd
import pytest
from pytest import approx

from kg_rz import BeliefGraph, ConvergenceError, Settings, analyze
from kg_rz.common.constants import SEMANTICS
from tests.support import reference
from tests.support.graphs import clique, column, debate, drug, make, random_graph, rows, triangle

GRADUAL = SEMANTICS[1:]


def confidence(graph, semantics):
    return column(analyze(graph, semantics=semantics), "confidence")


def test_evidence_gives_the_worked_values():
    a = {"trial": 1, "review": 0.8, "blog": 0.169047, "works": 0.774659, "approve": 0.718256}
    assert confidence(drug(), "evidence") == approx(a | {"lone": 0.5}, abs=1e-6)
    b = {"a": 0.532433, "b": 0.641647, "c": 0.878171, "d": 0.7}
    assert confidence(triangle(), "evidence") == approx(b, abs=1e-6)
    assert confidence(debate(50, 80), "evidence")["thesis"] == approx(0.386364, abs=1e-6)


def test_df_quad_gives_the_published_values():
    """The e-democracy debate of Rago and Toni (2017), as Potyka's Uncertainpy computes it."""
    base = {"P1": 0.7, "P2": 0.5, "P3": 0.9, "C1": 0.2, "C2": 0.2, "C3": 0.6, "C4": 0.5}
    graph = make("C1-A2 C2-P2 C3-P2 C4-P2 P1+A1 P2+A1 P3+A2", **base)
    assert confidence(graph, "df-quad") == approx(base | {"A1": 0.862, "A2": 0.85, "P2": 0.08})


def test_quadratic_energy_gives_the_published_values():
    """The stock example of Potyka (KR 2018). Uncertainpy stops within about 0.002 of the limit."""
    edges = "buy-sell sell-buy e1+sell e2+buy e2-e1 e3-e2 e4-e3 e4+e2 e5-e1 e5+buy"
    graph = make(edges, e1=0.8, e2=0.7, e3=0.3, e4=0.9, e5=0.9)
    published = {"buy": 0.8208, "sell": 0.3635, "e1": 0.2049, "e2": 0.805, "e3": 0.1658}
    assert confidence(graph, "quadratic-energy") == approx(
        published | {"e4": 0.9, "e5": 0.9}, abs=2e-3
    )


@pytest.mark.parametrize("semantics", GRADUAL)
@pytest.mark.parametrize("seed", range(40))
def test_confidence_status_and_dispute_equal_the_reference(seed, semantics):
    rng, graph = random.Random(seed), random_graph(seed)
    settings = Settings(
        semantics=semantics,
        flow=rng.choice(["along", "along", "paper"]),
        credibility_weight=rng.choice([1, 0.5]),
        theta=rng.choice(["neutral", 0]),
    )
    result = analyze(graph, settings)
    x = column(result, "confidence")
    assert reference.gradual_step(graph, x, settings) == approx(x, abs=1e-8)
    assert column(result, "status") == reference.statuses(graph, x, result.threshold, settings)
    sides = [reference.acting(reference.weights(graph, sign), x, settings) for sign in (1, -1)]
    for name, dispute in column(result, "dispute").items():
        s, a = (sum(side[name]) for side in sides)
        assert dispute == approx(2 * min(s, a) / (s + a) if s + a else 0)
    assert bool(result.certificate) == result.ranges.empty


def tree(seed):
    """Edges only lead to lower numbers, so nothing leads from `b0` back to its arguments."""
    rng = random.Random(seed)
    edges = [
        f"b{n}{rng.choice('+-')}b{rng.randrange(n)}:{rng.uniform(0.1, 1):.2f}" for n in range(1, 9)
    ]
    return " ".join(edges), {f"b{n}": rng.uniform(0.05, 0.95) for n in range(9)} | {"top": 1}


@pytest.mark.parametrize("semantics", SEMANTICS)
@pytest.mark.parametrize("seed", range(10))
def test_the_principles(seed, semantics):
    edges, stated = tree(seed)

    def root(more="", **changed):
        return confidence(make(f"{edges} {more}", **stated | changed), semantics)["b0"]

    plain = root()
    assert root("new-b0") <= plain <= root("new+b0")
    assert root("new-b0", new=0) == approx(plain) == root("b0+new b0-other x-y")
    assert root(b0=stated["b0"] + 0.05) >= plain
    if semantics != "paper":
        assert root("new-b0") < plain < root("new+b0")
        assert confidence(make(edges, **stated), semantics)["b8"] == approx(stated["b8"])


@pytest.mark.parametrize("semantics", SEMANTICS)
def test_what_an_even_fight_does(semantics):
    """Only two of the semantics let a support and an attack cancel out."""
    found = confidence(make("pro+it con-it", it=0.8, lone=0.8, top=1), semantics)
    assert (found["it"] == approx(found["lone"])) == (semantics in ("df-quad", "quadratic-energy"))
    assert semantics != "evidence" or 0.5 < found["it"] < 0.8


def test_df_quad_divides_weights_above_one_by_the_largest():
    found = confidence(make("a+x:10 b+y:5"), "df-quad")
    assert found == confidence(make("a+x b+y:0.5"), "df-quad")


def camps():
    across = " ".join(f"{u}-{v}:4 {v}-{u}:4" for u in "abc" for v in "xyz")
    return clique("abc") + clique("cba") + clique("xyz") + clique("zyx") + across


@pytest.mark.parametrize("semantics", GRADUAL)
def test_two_camps_have_a_range_and_the_more_credible_wins(semantics):
    even = analyze(make(camps() + " p+q"), semantics=semantics)
    assert even.certificate is None and even.figures()["ranged"] == 6
    assert "for 6 beliefs" in even.warnings[0] and set(even.ranges["id"]) == set("abcxyz")
    assert even.ranges["confidence"].nunique() == 1
    tilted = analyze(make(camps(), x=0.6), semantics=semantics, theta=0.3)
    assert set(tilted.beliefs.query("accepted")["id"]) == set("xyz")
    assert tilted.ranges.eval("low <= confidence <= high").all()


def test_a_run_that_does_not_settle_names_a_mend():
    with pytest.raises(ConvergenceError, match="max_steps=30"):
        analyze(make(camps(), x=0.6), semantics="evidence", max_steps=3)


def test_the_order_of_the_input_has_no_effect():
    graph = random_graph(3, size=20)
    turned = BeliefGraph(graph.beliefs[::-1], graph.edges[::-1])
    for semantics in GRADUAL:
        one, other = (analyze(own, semantics=semantics).beliefs for own in (graph, turned))
        pd.testing.assert_frame_equal(one, other, check_exact=True)


class TestOutweighed:
    @pytest.mark.parametrize("semantics", SEMANTICS)
    def test_fifty_for_and_eighty_against(self, semantics):
        result = analyze(debate(50, 80), semantics=semantics)
        status = column(result, "status")
        assert status.pop("thesis") in ("defeated", "doubtful")
        assert set(status.values()) == {"assumed"}
        assert column(result, "dispute")["thesis"] == approx(100 / 130)
        assert result.figures()["outweighed"] == 1

    def test_the_confidence_stays_the_papers(self):
        assert rows(analyze(debate(50, 80)).beliefs[:1], "confidence", "status") == [
            (1, "defeated")
        ]

    @pytest.mark.parametrize("semantics", SEMANTICS)
    def test_an_even_fight_is_contested_and_a_lead_wins(self, semantics):
        assert column(analyze(debate(3, 3), semantics=semantics), "status")["thesis"] == "contested"
        status = column(analyze(debate(4, 3), semantics=semantics), "status")
        assert (status["thesis"], status["con0"]) == ("supported", "defeated")

    @pytest.mark.parametrize(
        "graph",
        [
            make("a-it", authority={"it": 0.2}, a=0),
            make("a-it", it=1, a=0.3),
            make("a-it it-a b+it", a=0.9, b=0.8),
        ],
        ids=["an authority", "its own credibility", "a rival"],
    )
    def test_what_keeps_a_belief_standing(self, graph):
        assert column(analyze(graph), "accepted")["it"]


def test_much_clipping_is_warned_of_and_so_is_a_setting_with_no_effect():
    edges = " ".join([f"p{n}{t}+{t}" for n in range(9) for t in "abc"] + ["x-a y-b z-c"])
    (warning,) = analyze(make(edges)).warnings
    assert "3 of the 3 beliefs" in warning and "semantics='evidence'" in warning
    assert analyze(make(edges), semantics="evidence").warnings == []
    assert "`eta` has no effect" in analyze(make(edges), semantics="evidence", eta=1).warnings[0]
