"""The shortcuts for large graphs give what a whole run gives. Here every graph counts as large."""

import logging
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pandas as pd
import pytest
from pytest import approx

import kg_rz
from kg_rz.store.read import head, partial, pull
from tests.support import slow
from tests.support.files import HEADER
from tests.support.graphs import make
from tests.support.stored import content_of

VALUES = ["1815", "1816", "1815-12-10", "10 Dec 1815", "n/a", "03/04/1815", "27/06/1815"]
EDITS = [
    "MATCH (b:Belief {graph: $graph, id: $id}) SET b.credibility = 0.3",
    "MATCH (b:Belief {graph: $graph, id: $id}) DETACH DELETE b",
    "MATCH (:Belief {graph: $graph, id: $id})-[r:CONTRADICTS]->() DELETE r",
    "MATCH (b:Belief {graph: $graph, id: $id})<-[:ASSERTS]-(s) SET s.credibility = 0.8",
    "MATCH (b:Belief {graph: $graph, id: $id}) MERGE (a:Belief {graph: $graph, id: 7}) "
    "CREATE (a)-[:SUPPORTS]->(b)",
]


@pytest.fixture(autouse=True)
def all_are_large(monkeypatch):
    monkeypatch.setattr(head, "LARGE", 0)
    monkeypatch.setattr(partial, "FEW", 1)


@pytest.fixture
def pulls(monkeypatch):
    """The graphs that were read whole."""
    read, whole = [], pull.pull
    monkeypatch.setattr(pull, "pull", lambda tx, *rest: read.append(tx.graph) or whole(tx, *rest))
    return read


@pytest.fixture
def anew(driver, kb):
    """Connects as a new command does, with nothing in memory."""
    return lambda: kg_rz.connect(kb.graph, driver=driver)


def claims(rng, count):
    subjects = ["Ada", "ADA", "Bob", "Cy", "Di", "Ed"]
    said = (
        [
            f"s{rng.randrange(5)}",
            rng.choice(subjects),
            rng.choice(["born", "died"]),
            rng.choice(VALUES),
        ]
        for _ in range(count)
    )
    return HEADER + "".join(",".join(row) + "\n" for row in said)


def some_step(rng, file, kb):
    """A function that takes one step on a knowledge base."""
    beliefs, values = kb.beliefs().sort_values("id"), kb.values()
    name, other = (rng.choice(beliefs["id"].tolist()) for _ in range(2))
    item = values.iloc[rng.randrange(len(values))]
    path = file(claims(rng, rng.choice([1, 1, 3])), f"more{rng.randrange(3)}.csv")
    edges = file(f"source,target,sign\n{name},{other},{rng.choice([1, -1])}\n", "edges.csv")
    value, edit = rng.choice(["1815", "1816", "1900"]), rng.choice(EDITS)
    return rng.choice(
        [
            *[lambda kb: kb.load(path)] * 5,
            *[lambda kb: kb.query(edit, id=name, write=True)] * 2,
            lambda kb: kb.load(edges),
            lambda kb: kb.confirm(item["subject"], item["predicate"], value),
            lambda kb: kb.retract(name),
            lambda kb: kb.revise(name, credibility=0.7),
            lambda kb: kb.undo(),
        ]
    )


@pytest.mark.parametrize("seed", [0, 1, *slow(2, 3)])
def test_any_sequence_ends_as_it_does_with_no_shortcut(
    kb, anew, driver, file, monkeypatch, pulls, seed
):
    rng, plain = random.Random(seed), kg_rz.connect(f"{kb.graph}-plain", driver=driver)
    first, steps, states = file(claims(rng, 40)), [], []
    kb.load(first, single_valued="*")
    for _ in range(10):
        steps.append(step := some_step(rng, file, kb))
        with suppress(kg_rz.ChangeError, kg_rz.InputError):
            step(rng.choice([kb, anew()]))
        states.append(
            (content_of(driver, kb.graph), {p: p.read_bytes() for p in first.parent.iterdir()})
        )
    assert len(pulls) < len(steps)

    monkeypatch.setattr(head, "LARGE", 10**9)
    monkeypatch.setattr(partial, "FEW", -1)
    plain.load(first, single_valued="*")
    for step, (content, files) in zip(steps, states, strict=True):
        for path, data in files.items():
            path.write_bytes(data)
        with suppress(kg_rz.ChangeError, kg_rz.InputError):
            step(plain)
        assert content_of(driver, plain.graph) == content


@pytest.fixture
def loaded(kb, file):
    kb.load(file(claims(random.Random(0), 60)), single_valued="*")
    kb.confirm("Bob", "born", "1816")


def test_a_small_step_reads_the_graph_again_only_after_a_foreign_commit(
    anew, loaded, file, cypher, pulls
):
    anew().load(file(HEADER + "s0,Flo,born,1\n", "one.csv"))
    anew().retract("Flo")
    assert not pulls
    cypher("MATCH (s:BeliefSource {graph: $graph, id: 's0'}) SET s.credibility = 0.9")
    assert anew().load(file(HEADER + "s0,Gus,born,1\n", "two.csv")).result.sources["stated"].any()
    assert len(pulls) == 1


@pytest.mark.parametrize("harm", ["cut", "open to others", "off"])
def test_a_file_that_cannot_be_trusted_is_passed_over(
    anew, file, tmp_path, monkeypatch, pulls, harm
):
    monkeypatch.setenv("KG_RZ_CACHE", str(tmp_path))
    anew().load(make("a+b"))
    (kept,) = tmp_path.glob("graphs/*")
    if harm == "cut":
        kept.write_bytes(kept.read_bytes()[:-100])
    elif harm == "off":
        monkeypatch.setenv("KG_RZ_CACHE", "off")
    else:
        kept.parent.chmod(0o777)
    assert anew().retract("a").edits and len(pulls) == 1
    anew().drop()
    assert kept.exists() == (harm == "off")


@pytest.mark.parametrize("name", ["conflicts", "values", "sources", "review"])
def test_the_stored_first_page_is_the_start_of_the_list(kb, anew, loaded, file, cypher, name):
    def both():
        page, whole = (getattr(anew(), name)(**how) for how in ({"limit": 3, "offset": 1}, {}))
        pd.testing.assert_frame_equal(page, whole[1:4].reset_index(drop=True))

    both()
    kb.load(file(HEADER + "s9,Aa,born,1\ns8,Aa,born,2\n", "more.csv"), no_run=True)
    both()
    kb.run()
    both()
    assert "overview" not in kb.figures()
    assert cypher("MATCH (g:BeliefGraph {name: $graph}) RETURN g.overview IS NULL") == {(False,)}


def test_a_statement_is_explained_from_its_surroundings_as_from_the_whole(
    kb, anew, loaded, monkeypatch, pulls
):
    monkeypatch.setenv("KG_RZ_CACHE", "off")
    names = kb.beliefs()["id"].tolist()[::6]
    near = [anew().explain(name) for name in names]
    assert not pulls and any(why.turns for why in near)
    monkeypatch.setattr("kg_rz.workflows.parts._MOST_AROUND", 0)
    for ours, whole in zip(near, map(kb.explain, names), strict=True):
        assert (ours.reasons, ours.swing, ours.status) == (whole.reasons, whole.swing, whole.status)
        for table in ("testimony", "rivals", "zones", "contributions", "spellings"):
            pd.testing.assert_frame_equal(getattr(ours, table), getattr(whole, table))
        assert ours.causes["sensitivity"].tolist() == approx(whole.causes["sensitivity"].tolist())
        for turn in ours.turns:
            change = kb.apply([turn["change"]], dry_run=True)
            assert ours.id in change.accepted + change.dropped


def test_eight_writers_lose_no_row(kb, anew, loaded, file, driver, caplog):
    caplog.set_level(logging.ERROR, "kg_rz")
    paths = [file(HEADER + f"w{n},Zoe,born,{1900 + n % 2}\n", f"w{n}.csv") for n in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda path: anew().load(path), paths))
    assert len(kb.values("Zoe")["sources"][0]) == 4
    revision = kb.figures()["revision"]
    kb.run()
    assert kb.figures()["revision"] == revision
