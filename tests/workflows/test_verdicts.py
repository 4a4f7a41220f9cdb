"""A stored graph under each semantics, its disputes, and what its verdicts do not mean."""

import re
import shlex

import pandas as pd
import pytest
from pytest import approx

from kg_rz import analyze
from kg_rz.common.constants import SEMANTICS
from tests.support import ROOT
from tests.support.graphs import column, debate, drug, make
from tests.support.stored import assert_stored

WALL = ROOT / "examples" / "damp-wall"


@pytest.mark.parametrize("semantics", SEMANTICS[1:])
def test_a_graph_remembers_its_semantics_through_every_kind_of_change(
    kb, cypher, content, semantics
):
    kb.load(WALL, semantics=semantics)
    pd.testing.assert_frame_equal(kb.beliefs(), analyze(WALL, semantics=semantics).beliefs)
    before = content()
    changes = [
        kb.shock({"gutter": 0.8}),
        kb.revise("rising", authority=1),
        kb.reason(),
        kb.resolve("suppression"),
        kb.resolve("steering", "replaster"),
        kb.retract("moss"),
    ]
    assert all(change.revision and len(change.shifts) for change in changes)
    assert not any("highest" in note for change in changes for note in change.notes)
    assert column(changes[-1].result, "confidence")["rising"] == 1
    assert_stored(cypher, result := kb.run())
    assert (result.settings.semantics, result.threshold) == (semantics, 0.5)
    kb.undo(len(changes))
    assert content() == before
    assert kb.infer("gutter").counts["follows"] and kb.scene()["zones"]
    turns = kb.explain("fix-gutter").turns
    assert turns
    for turn in turns:
        tried = kb.apply([turn["change"]], dry_run=True)
        assert "fix-gutter" in tried.dropped + tried.accepted


@pytest.mark.parametrize("semantics", SEMANTICS[1:])
def test_sources_decide_values_under_each_semantics(kb, semantics):
    kb.load(ROOT / "examples" / "village.csv", single_valued="built", semantics=semantics)
    assert kb.values()["verdict"].tolist() == ["settled", "settled", "tied"]
    assert kb.confirm("the mill", "built", "1821").settled == 1


def test_dispute_is_a_sort_order_and_follows_a_change(kb, cli, cypher):
    kb.load(make("a+even b-even a+lean c+lean b-lean a+clear"))
    assert kb.beliefs(sort="dispute", limit=2)["dispute"].tolist() == approx([1, 2 / 3])
    assert cli("beliefs", "--sort", "dispute").stdout.split("\n")[1].startswith("even")
    assert_stored(cypher, kb.retract("c").result)
    assert kb.query("most_disputed")["id"].tolist() == ["even", "lean"]


def test_a_graph_with_no_disputes_stored_gets_them_at_its_next_run(kb, cypher):
    kb.load(debate(2, 3))
    cypher("MATCH (b:Belief {graph: $graph}) REMOVE b.dispute")
    assert kb.beliefs(sort="dispute")["dispute"].isna().all()
    assert_stored(cypher, kb.run())


def test_accepted_beliefs_are_counted_as_supported_and_assumed(kb, cli):
    kb.load(drug())
    for command in ("beliefs", "export"):
        assert "4 supported, 1 only assumed" in cli(command, "--accepted").stderr
    assert kb.export(status="supported").beliefs == 4


def test_a_shock_on_a_top_claim_prints_the_command_that_doubts_it(kb, cli):
    kb.load(debate(3, 1))
    (command,) = re.findall(r"`kg-rz (.*)`", cli("shock", "thesis=1").stderr)
    assert f"--graph {kb.graph}" in command
    assert "Now accepted: 'con0'" in cli(*shlex.split(command)).stdout
