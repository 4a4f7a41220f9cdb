"""Shocks, edits, the three strategies, and files of changes, on a real Neo4j."""

import json
import queue
import subprocess
import sys

import pytest

from kg_rz import ChangeError, ConvergenceError, InputError, NotFoundError, SettingsError
from tests.support import ROOT
from tests.support.graphs import drug, make, rows, triangle

EDGES = "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) RETURN a.id, type(r), b.id, r.weight"
VILLAGE = ROOT / "examples" / "village.csv"


def stored(kb, name="confidence"):
    return dict(rows(kb.beliefs(), "id", name))


def test_the_worked_example_of_a_shock(kb, cypher):
    kb.load(drug())
    change = kb.shock({"trial": 1.0})
    expected = {
        "trial": 0.4,
        "review": 0.32,
        "works": 0.482,
        "approve": 0.4892,
        "blog": 0,
        "lone": 0.2,
    }
    assert stored(kb) == pytest.approx(expected)
    assert cypher(
        "MATCH (:Belief {graph: $graph, id: 'trial'})-[r]->(:Belief) "
        "RETURN type(r), r.weight, r.injected"
    ) == {("SUPPORTS", 0.5, None), ("CONTRADICTS", 0.25, True)}
    assert change.shifts["id"].tolist() == ["works", "approve"]
    assert change.shifts["shift"].tolist() == pytest.approx([-0.15, -0.09])
    assert rows(change.shocks) == [("trial", 1.0, 1.0)] and change.stability == 1


def test_a_second_shock_adds_to_the_injected_edge(kb, cypher):
    kb.load(make("a+b a+c:3 a-b:0.1"))
    kb.shock({"a": 1}, kappa=0.75, rho=1)
    kb.shock({"a": 0.5})
    assert cypher(EDGES) == {
        ("a", "SUPPORTS", "b", 0.1875),
        ("a", "SUPPORTS", "c", 0.5625),
        ("a", "CONTRADICTS", "b", 0.1),
        ("a", "CONTRADICTS", "b", 0.2 + 0.25 / 8),
        ("a", "CONTRADICTS", "c", 3 * 0.2 + 0.75 / 8),
    }


def test_a_shock_on_a_source_hits_all_that_it_asserts(kb, caplog):
    graph = make("a+x b+x c+x")
    graph.beliefs["asserted_by"] = [
        {"a": ["lab"], "b": ["lab", "press"]}.get(i) for i in graph.beliefs["id"]
    ]
    kb.load(graph)
    change = kb.shock({"b": 0.9}, source={"LAB": 0.4})
    assert rows(change.shocks, "id", "applied") == [("a", 0.4), ("b", 0.9)]
    assert kb.shock("x").revision is None and "revise its credibility" in caplog.text


def test_a_shock_is_halved_until_convergence_is_proved(kb, cypher):
    kb.load(make("a+b b+a"), alpha=0.9, eta=2)
    change = kb.shock(["a", "b"], rho=2)
    assert change.shocks["applied"].tolist() == [0.5, 0.5] and change.result.certificate
    assert {weight for *_, weight in cypher(EDGES)} == {0.75, 0.5}
    assert "damped to 0.5" in kb.history()["summary"][0]


def test_the_margin_holds_a_shock_back_where_the_certificate_would_not(kb):
    kb.load(make("a+b:0.2 b+a:0.2"))
    applied = [
        kb.shock(["a", "b"], rho=6, dry_run=True, **margin).shocks["applied"][0]
        for margin in ({}, {"delta": 0.01})
    ]
    assert applied == [1, 0.5]


def test_a_graph_with_no_certificate_is_shocked_in_full_and_says_so(kb):
    kb.load(make("a+b b+a a-c c-a c+c", a=1, c=0.2), alpha=0.9, eta=0.7)
    change = kb.shock({"a": 0.1})
    assert change.shocks["applied"][0] == 0.1 and "no proof of convergence" in change.notes[0]


def test_a_change_that_cannot_converge_is_refused(kb, snapshot):
    kb.load(make("a-b"), alpha=0.9, eta=5)
    before = snapshot()
    with pytest.raises(ConvergenceError, match="Nothing was written"):
        kb.add(edge=("b", "a"), type="contradiction")
    assert snapshot() == before


def test_a_dry_run_gives_the_same_report_and_writes_nothing(kb, cli, snapshot):
    kb.demo()
    before = snapshot()
    dry = json.loads(cli("retract", "gutter", "--dry-run", "--json").stdout)
    assert snapshot() == before
    real = json.loads(cli("retract", "gutter", "--json").stdout)
    assert dry | {"dry_run": False} == real and dry["dry_run"]
    assert (real["accepted"], real["dropped"]) == (["inject"], ["gutter", "fix-gutter"])
    after = snapshot()
    kb.run()
    assert snapshot() == after != before


def test_a_change_propagates_from_the_confidences_before(kb):
    cold = kb.load(make("a+b b+c c+a", a=1)).result.steps
    assert kb.add("far").result.steps <= 2 < cold


def test_zones_are_reported_as_they_appear_split_merge_and_end(kb):
    kb.load(make("a+b b+c c+d d+e x+y", p=None))

    def events(change):
        return rows(change.zones, "event", "zone", "others"), pytest.approx(change.stability)

    assert events(kb.retract(edge=("c", "d"))) == ([("split", 1, [1, 3])], (3 / 5 + 1) / 2)
    assert events(kb.add(edge=("e", "a"), type="pro")) == ([("merged", 1, [1, 3])], 2 / 3)
    assert events(kb.retract("y")) == ([("ended", 2, [])], 1 / 2)
    assert events(kb.add("q", supports="p")) == ([("appeared", 4, [])], 1)
    assert rows(kb.retract("d").zones, "event", "size", "joined", "left") == [("changed", 4, 0, 1)]


def test_beliefs_and_edges_are_added_revised_and_retracted(kb, cli, cypher):
    kb.load(drug())
    cli(
        "add",
        "audit",
        "--text",
        "No fault",
        "--credibility",
        "90%",
        "--supports",
        "tri",
        "--contradicts",
        "blog",
    )
    cli("revise", "blog", "--credibility", "none", "--authority", "0,5")
    cli("revise", "--edge", "review", "works", "--type", "refutes", "--weight", "0.3")
    cli("retract", "--edge", "works", "blog")
    cli("retract", "approve", "lone")
    assert cypher(EDGES) == {
        ("audit", "SUPPORTS", "trial", 1),
        ("audit", "CONTRADICTS", "blog", 1),
        ("trial", "SUPPORTS", "works", 1),
        ("review", "CONTRADICTS", "works", 0.3),
        ("blog", "CONTRADICTS", "works", 1),
    }
    assert stored(kb, "credibility") == {
        "audit": 0.9,
        "trial": 1,
        "review": 0.8,
        "works": None,
        "blog": None,
    }
    assert stored(kb)["blog"] == 0.5


def test_parallel_edges_are_revised_as_one_and_mixed_ones_by_their_type(kb, cypher):
    kb.load(make("a+b a+b:3 a-b:2"))
    with pytest.raises(ChangeError, match="`was='contradiction'` or `was='support'`"):
        kb.revise(edge=("a", "b"), weight=1)
    kb.revise(edge=("a", "b"), weight=1, was="support")
    kb.retract(edge=("a", "b"), type="contradiction")
    assert {weight for *_, weight in cypher(EDGES)} == {0.25, 0.75}


def test_a_change_of_the_highest_credibility_is_pointed_out(kb):
    kb.load(make("a+b"))
    assert "counts in full" in kb.revise("a", credibility=0.1).notes[0]
    assert "from 0.1 to 0.6" in kb.revise("b", credibility=0.6).notes[0]


@pytest.mark.parametrize(
    ("call", "code", "message"),
    [
        ("shock trial=2", 2, "strengths from 0 to 1"),
        ("shock trial=nan", 2, "strengths from 0 to 1"),
        ("shock trial=1 trial=0.5", 2, "two strengths"),
        ("shock trial --kappa 1", 2, "--kappa must be"),
        ("shock", 2, "nothing to shock"),
        ("shock trial nobody", 1, "No belief has 'nobody'"),
        ("shock --source lab", 1, "no source 'lab'"),
        ("add trial", 1, "already"),
        ("add", 2, "needs ID or --edge"),
        ("add x --weight 2", 2, "--weight is for edges"),
        ("add --edge trial blog", 2, "needs --type"),
        ("add --edge trial blog --type cites", 2, "--type must be support"),
        ("add --edge trial blog --type con --weight -1", 2, "--weight must be"),
        ("revise trial", 2, "nothing to revise"),
        ("revise trial --weight 1", 2, "no use for --weight"),
        ("revise r --credibility 1", 1, "fits several"),
        ("retract --edge works trial", 1, "one the other way"),
        ("resolve steering lone", 1, "does not conflict with any belief"),
        ("resolve steering blog --over trial", 1, "does not conflict with 'trial'"),
        ("resolve pluralism --decay 1", 2, "no use for --decay"),
        ("reason --reasoner oracle", 1, "closure, promote"),
        ("calibrate", 1, "no sources"),
        ("undo", 1, "no change to undo"),
        ("undo --revision 1", 1, "final"),
        ("apply nowhere.jsonl", 1, "no such file"),
    ],
)
def test_a_wrong_change_is_refused_and_writes_nothing(kb, cli, snapshot, call, code, message):
    kb.load(drug())
    before = snapshot()
    assert message in cli(*call.split(), code=code).stderr
    assert snapshot() == before


def test_a_relationship_of_the_users_keeps_a_belief_from_being_retracted(kb, cypher):
    kb.load(drug())
    cypher("MATCH (b:Belief {graph: $graph, id: 'blog'}) CREATE (:Note)-[:ABOUT]->(b)")
    with pytest.raises(ChangeError, match="'ABOUT', which would be lost"):
        kb.retract("blog")


def test_pluralism_lists_the_zone_of_the_loser(kb):
    kb.load(triangle())
    change = kb.resolve("pluralism", tau=0.7)
    assert change.zones["event"].tolist() == ["appeared"] and change.shifts.empty
    assert kb.zones()["regrown_from"].dropna().tolist() == ["a"]


def test_suppression_weakens_doubtful_beliefs_even_where_weights_are_normalised(kb):
    kb.load(make("rumour-fact:4 rumour-other:4 fact+other", rumour=0.25, fact=1))
    assert stored(kb)["fact"] == pytest.approx(0.4 - 0.015)
    change = kb.resolve("suppression", decay=0.6)
    assert stored(kb)["fact"] == pytest.approx(0.4 - 0.015 * 0.4)
    assert change.edits["edges_changed"] == 2


def test_steering_moves_credibilities_just_far_enough_and_no_edge(kb, cypher):
    kb.load(make("a-b b-a", a=0.9, b=0.5, top=1))
    edges = cypher(EDGES)
    assert kb.resolve("steering", "b", strength=0.2, dry_run=True).accepted == []
    change = kb.resolve("steering", "b")
    assert (change.accepted, change.dropped) == (["b"], ["a"]) and cypher(EDGES) == edges
    assert stored(kb, "credibility") == {"a": 0.63, "b": 0.65, "top": 1}


def test_steering_where_nothing_is_stated_lowers_the_loser(kb):
    kb.load(make("a-b b-a"))
    shifts = dict(rows(kb.resolve("steering", "b").shifts, "id", "shift"))
    assert shifts["a"] < 0 < shifts["b"]


SCRIPT = """{"op": "add", "id": "audit", "credibility": 0.9}

{"Op": "ADD", "source": "audit", "target": "trial", "type": "contradicts"}
{"op": "shock", "id": "trial", "strength": 0.5}
{"op": "reason"}
{"op": "retract", "id": ["blog", "lone"]}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_changes_is_one_change_with_the_effect_of_its_lines(kb, file, content, encoding):
    kb.load(drug())
    for line in filter(None, SCRIPT.splitlines()):
        kb.apply([line])
    singly = content()
    kb.undo(5)
    change = kb.apply(file(SCRIPT.replace("\n", "\r\n").encode(encoding)))
    assert content() == singly and kb.history()["kind"][0] == "apply"
    assert change.summary.endswith("and 2 more")


@pytest.mark.parametrize(
    ("line", "error", "message"),
    [
        ('{"op": "shock", "id": "nobody"}', NotFoundError, "No belief"),
        (
            '{"op": "revise", "id": "blog", "credibilty": 1}',
            InputError,
            'Did you mean "credibility"',
        ),
        ('{"op": "revise", "id": "blog", "credibility": true}', InputError, "from 0 to 1"),
        ('{"op": "add", "id": {"a": 1}}', InputError, '"id" must be'),
        ('{"op": "add", "target": "blog", "type": "pro"}', InputError, "a source and a target"),
        ('{"op": "erase"}', InputError, "no operation 'erase'"),
        ('{"id": "blog"}', InputError, 'no "op"'),
        ('{"op": "retract", "id": "bl', InputError, "cut short"),
    ],
)
def test_one_bad_line_stops_a_whole_file(kb, file, snapshot, line, error, message):
    kb.load(drug())
    before = snapshot()
    with pytest.raises(error, match=f"changes.jsonl, line 7.*{message}"):
        kb.apply(file(SCRIPT + line, "changes.jsonl"))
    assert snapshot() == before


def test_a_stream_is_applied_window_by_window_while_it_is_open(kb):
    kb.load(drug())
    lines = queue.Queue()
    for name in "xy":
        lines.put({"op": "add", "id": name})
    stream = kb.stream(iter(lines.get, None), window=1)
    assert next(stream).summary == "add 'x'; add 'y'"
    for line in ('{"op": "add", "id": "z"}', "{oops", None):
        lines.put(line)
    with pytest.raises(InputError, match=r"line 4: this is not JSON.*The first 2 changes went in"):
        next(stream)
    assert {"x", "y", "z"} & stored(kb).keys() == {"x", "y"}
    with pytest.raises(SettingsError, match="`window`"):
        next(kb.stream([], window=-1))


def test_the_command_reports_each_window_and_ends_on_a_fault_with_its_input_open(kb):
    kb.load(drug())
    command = [sys.executable, "-m", "kg_rz", "apply", "-", "--window", "0.05", "--json"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        print('{"op": "shock", "id": "trial"}', file=process.stdin, flush=True)
        assert json.loads(process.stdout.readline())["revision"] == 2
        print('{"op": "shock", "id": "nobody"}', file=process.stdin, flush=True)
        assert process.wait(60) == 1 and "line 2" in process.stderr.read()


def test_a_retracted_statement_stays_away_when_another_file_is_loaded(kb, file, content):
    kb.load(VILLAGE, single_valued="built")
    kb.retract("mill built 1790")
    kb.load(file("source,subject,predicate,object\ndiary,the mill,built,1800\n"))
    assert set(kb.conflicts("mill built 1821")["rival_object"]) == {"1800"}
    assert "1790" not in str(content().values())
    kb.load(VILLAGE)
    assert set(kb.conflicts("mill built 1790")["object"]) >= {"1821"}
