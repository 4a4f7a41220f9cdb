"""`remember` and `recall`."""

import json
import random

import pytest

import kg_rz
from kg_rz.store.read import head, pull
from tests.support import slow
from tests.support.stored import content_of

HEADER = "source,subject,predicate,object\n"
CLAIMS = HEADER + "a,Ann,born,1984\nb,Ann,born,1984\nc,Ann,born,1948\na,Bob,born,1990\n"


def card(change):
    (row,) = change.remembered.to_dict("records")
    return row["status"], [rival["text"] for rival in row["rivals"]]


def recalled(kb, about):
    return [(row.text, [r["text"] for r in row.rivals]) for row in kb.recall(about).itertuples()]


def test_rival_memories_are_both_kept_until_sources_or_a_check_decide(kb):
    first = kb.remember("Ann", "lives_in", "Oslo", source="chat", time="2026-03-01")
    assert card(first) == ("supported", []) and "one value at a time" in first.notes[0]
    second = kb.remember("ann", "Lives In", "Rome", source="mail", time="2026-06-01 12:00+02:00")
    assert card(second) == ("contested", ["Ann lives in Oslo"])
    (rival,) = second.remembered["rivals"][0]
    assert (rival["sources"], rival["time"]) == (["chat"], "2026-03-01")
    assert recalled(kb, "Ann") == [("Ann lives in Rome", ["Ann lives in Oslo"])]
    assert kb.recall("Ann")["time"].tolist() == ["2026-06-01T10:00:00Z"]
    assert card(kb.remember("Ann", "lives_in", "OSLO", source="crm"))[0] == "supported"
    assert recalled(kb, "Where does Ann live?") == [("Ann lives in Oslo", ["Ann lives in Rome"])]
    assert kb.recall("oslo")["sources"].tolist() == [["chat", "crm"]]
    kb.confirm("Ann", "lives_in", "Rome")
    assert recalled(kb, "ann")[0][0] == "Ann lives in Rome"
    assert kb.recall("Annual").empty


@pytest.mark.parametrize(
    ("one", "other", "rivals"),
    [
        ({"predicate": "likes"}, {"predicate": "likes"}, 0),
        ({"predicate": "likes"}, {"predicate": "likes", "single_valued": True}, 1),
        ({"single_valued": False}, {}, 0),
        ({"valid_to": "2020"}, {"valid_from": "2020"}, 0),
        ({"valid_to": "2021"}, {"valid_from": "2020"}, 1),
        ({"predicate": "likes"}, {"predicate": "likes", "object": "Oslo", "negated": True}, 1),
        ({"object": "1902-05-21"}, {"object": "21 May 1902"}, 0),
        ({}, {"object": "NULL"}, 0),
        ({}, {"subject": "Bob"}, 0),
    ],
)
def test_what_conflicts(kb, one, other, rivals):
    usual = {"subject": "Ann", "predicate": "lives_in"}
    kb.remember(**usual | {"object": "Oslo"} | one)
    assert len(card(kb.remember(**usual | {"object": "Rome"} | other))[1]) == rivals
    assert len(kb.conflicts()) == rivals


def test_a_dry_run_makes_no_graph_and_saying_it_again_changes_nothing(kb):
    assert card(kb.remember("Ann", "age", 41, dry_run=True)) == ("supported", [])
    assert kb.graph not in kb.graphs()["name"].tolist()
    assert [kb.remember("Ann", "age", 41).revision for _ in range(2)] == [1, None]


@pytest.mark.parametrize("start", ["claims", "demo"])
def test_undo_takes_back_beliefs_sources_entities_and_rules(kb, file, content, start):
    kb.demo() if start == "demo" else kb.load(file(CLAIMS), single_valued="born")
    before, rules = content(), kb.figures().get("rules")
    kb.remember("Ann", "born", 1984, source="new")
    kb.remember("Cy", "works_at", "Acme", source="other")
    kb.apply([{"op": "remember", "sentence": text} for text in ("It rains.", "It is cold.")])
    assert content() != before and kb.figures()["rules"] != rules
    kb.undo(3)
    assert content() == before and kb.figures().get("rules") == rules


def test_a_rule_stays_if_later_memories_rely_on_it(kb):
    kb.remember("Ann", "lives_in", "Oslo")
    kb.remember("Bob", "lives_in", "Oslo")
    kb.undo(revision=1)
    assert card(kb.remember("Bob", "lives_in", "Rome"))[1] == ["Bob lives in Oslo"]


@pytest.mark.parametrize("is_first", [True, False])
def test_memories_count_like_a_file_and_outlast_loads(kb, file, is_first):
    said = [("d", "Ann", "born", "1948"), ("e", "Ann", "born", "1948"), ("d", "Cy", "born", "2001")]
    claims = file(CLAIMS)
    if not is_first:
        kb.load(claims, single_valued="born")
    for source, *terms in said:
        kb.remember(*terms, source=source)
    rows = file(HEADER + "".join(",".join(row) + "\n" for row in said), "more.csv")
    expected = kg_rz.analyze([claims, rows], single_valued="born").values()
    assert not kb.load(claims, confirm=lambda _: False).notes and kb.values().equals(expected)
    assert not any(kb.load(claims).changes.values())
    kb.load(file(HEADER + "a,Bob,born,1990\n"))
    assert kb.values()[["object", "sources"]].to_numpy().tolist() == [
        ["1948", ["d", "e"]],
        ["1990", ["a"]],
        ["2001", ["d"]],
    ]
    assert kb.conflicts().empty


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ({"subject": "Ann", "predicate": "age"}, "needs `object` too"),
        ({"sentence": "It rains.", "time": "last week"}, "`time` must be a date"),
        ({"sentence": "It rains.", "valid_to": "2020"}, "no use for `valid_to`"),
        ({"subject": "Ann", "predicate": "*", "object": 1}, "stands for all predicates"),
    ],
)
def test_a_wrong_memory_is_refused_and_makes_no_graph(kb, given, problem):
    with pytest.raises(kg_rz.SettingsError, match=problem):
        kb.remember(**given)
    assert kb.graph not in kb.graphs()["name"].tolist()


def test_any_text_can_be_remembered_and_asked_for(kb, cli):
    odd = 'a"b\\ AND (c~ OR $d*) \x1b[31m 東京'
    kb.remember(odd, "is", odd)
    assert len(kb.recall(odd)) == len(kb.recall("東京")) == 1 and kb.recall("?!").empty
    assert "\x1b" not in cli("recall", odd).stdout


def test_the_command_and_the_route(kb, cli, service):
    cli("remember", "Ann", "drinks", "tea", "--single-valued", "--source", "chat")
    route = f"/api/graphs/{kb.graph}"
    body = {"subject": "Ann", "predicate": "drinks", "object": "rum"}
    assert service.post(f"{route}/remember", json=body).json()["remembered"][0]["rivals"]
    items = service.get(f"{route}/recall", params={"about": "Ann"}).json()["items"]
    assert items == json.loads(cli("recall", "Ann", "--json").stdout) and len(items) == 1
    assert "conflicts with Ann drinks" in cli("recall", "Ann").stdout


@pytest.mark.parametrize("seed", [1, *slow(0, 2)])
def test_in_a_large_graph_only_a_part_is_read_with_the_same_results(
    kb, driver, file, monkeypatch, caplog, seed
):
    rng, plain = random.Random(seed), kg_rz.connect(f"{kb.graph}-plain", driver=driver)
    rows = [f"s{n},Top {k},born,1900\n" for n in range(12) for k in range(2)]
    rows += ["s0,Ann,born,1984\n", "s1,ANN,died,2050\n", "s2,José,Born,1990\n", "s0,Ann,likes,Bo\n"]
    choices = [
        ["Ann", "ann", "Jose", "Bob", "bob"],
        ["born", "BORN", "died", "likes", "hates", "lives_in"],
        ["1984", "1984-03-05", "1990", "Bo", "n/a"],
    ]
    memos = [(*map(rng.choice, choices), f"s{rng.randrange(4)}") for _ in range(14)]
    claims, rules = file(HEADER + "".join(rows)), {"opposite": ("likes", "hates")}
    pulls, whole = [], pull.pull
    monkeypatch.setattr(pull, "pull", lambda tx, *rest: pulls.append(tx.graph) or whole(tx, *rest))
    told = []
    for graph, large in ((plain, 10**9), (kb, 0)):
        monkeypatch.setattr(head, "LARGE", large)
        graph.load(claims, single_valued=["born", "died"], **rules)
        told.append([card(graph.remember(*m[:3], source=m[3], time="2026-01-01")) for m in memos])
    assert told[0] == told[1] and kb.graph not in pulls
    assert kb.conflicts(limit=50).round(8).equals(plain.conflicts(limit=50).round(8))
    # Which of two tied values is shown depends on all items, and so waits for the next run.
    same = ["subject", "predicate", "probability", "verdict", "runner_up_probability"]
    assert kb.values(limit=50)[same].round(8).equals(plain.values()[same].round(8))
    counts = ("beliefs", "edges", "items", "supported", "contested", "doubtful", "rules")
    assert [kb.figures()[name] for name in counts] == [plain.figures()[name] for name in counts]
    kb.zones()
    assert "The zones are older than the last memory" in caplog.text
    for graph in (kb, plain):
        graph.undo()
        graph.run(fresh=True)
    assert content_of(driver, kb.graph) == content_of(driver, plain.graph)
    assert "zones_behind" not in kb.figures()


def test_in_a_large_graph_a_town_still_agrees_with_its_country(kb, file, monkeypatch):
    monkeypatch.setattr(head, "LARGE", 0)
    rows = [f"s{n},Top {k},born,1900\n" for n in range(12) for k in range(2)]
    rows += ["a,Ann,lives_in,Norway\n", "a,Oslo,located_in,Viken\n", "a,Viken,located_in,Norway\n"]
    kb.load(file(HEADER + "".join(rows)), single_valued="lives_in")
    assert card(kb.remember("Ann", "lives_in", "oslo"))[1] == []
    assert card(kb.remember("Ann", "lives_in", "Rome"))[1] == ["Ann lives in oslo"]
    assert kb.figures()["zones_behind"]


def test_a_memory_that_moves_the_highest_credibility_takes_the_whole_graph(kb, file, monkeypatch):
    monkeypatch.setattr(head, "LARGE", 0)
    kb.load(file(HEADER + "".join(f"a,p{n},born,1900\n" for n in range(9))))
    assert len(kb.remember("p7", "born", 1900, source="b").shifts) == 8
