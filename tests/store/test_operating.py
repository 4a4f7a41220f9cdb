"""Writers that vanish, databases that may only be read, and what a server may be like."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import kg_rz
from kg_rz import DatabaseError, QueryError
from kg_rz.knowledge_base.shared import Shared
from kg_rz.store.commit import lock
from kg_rz.store.commit.writer import writing
from kg_rz.store.driver.database import Database
from tests.support import ROOT
from tests.support.graphs import drug
from tests.support.proxy import Proxy
from tests.support.stored import driver_for


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(lock, "PULSE", 0.2)
    monkeypatch.setattr(lock, "SILENCE", 3.0)


def test_the_lock_of_a_writer_that_vanished_is_taken(kb, server, impatient, caplog):
    """Its network goes down while it has written, and its sockets stay open."""
    kb.load(drug())
    down, back = threading.Event(), threading.Event()

    def step_in(data, _number):
        if b"g.stamp = $expected" in data:
            down.set()
        if down.is_set():
            back.wait(60)

    with (
        Proxy(server, step_in) as proxy,
        driver_for(server, proxy.uri) as far,
        ThreadPoolExecutor() as pool,
    ):
        lost = pool.submit(kg_rz.connect(kb.graph, driver=far).revise, "trial", credibility=0.1)
        assert down.wait(60)
        kb.revise("trial", credibility=0.7)
        back.set()
        with pytest.raises(DatabaseError):
            lost.result()
    assert f"Took the lock from process {os.getpid()}" in caplog.text
    assert kb.beliefs("trial")["credibility"].tolist() == [0.7]


def test_a_live_writer_keeps_its_lock_and_is_named(kb, driver, impatient, caplog):
    kb.load(drug())
    with ThreadPoolExecutor() as pool:
        with writing(Database(driver, None, kb.graph)):
            waiters = [pool.submit(kb.add, name) for name in "xy"]
            time.sleep(2 * lock.SILENCE)
            assert not any(waiter.done() for waiter in waiters)
        assert {waiter.result().revision for waiter in waiters} == {2, 3}
    assert f"It is process {os.getpid()} of " in caplog.text and "Took" not in caplog.text


def test_a_database_that_may_only_be_read_answers_every_question(
    own_server, monkeypatch, impatient
):
    with kg_rz.connect("busy") as busy, kg_rz.connect() as kb:
        busy.load(drug())
        busy.query("MATCH (g:BeliefGraph {name: $graph}) SET g.state = 'committing'", write=True)
        kb.load(drug(), ROOT / "examples" / "village.csv", single_valued="built")
        kb.query("DROP INDEX kg_rz_text", write=True)
        kb.query("CREATE FULLTEXT INDEX mine FOR (b:Belief) ON EACH [b.text]", write=True)
        kb.query("CALL db.awaitIndexes()")
    login = own_server.env()
    settings = Path(own_server.status()["home"], "neo4j", "conf", "neo4j.conf")
    own_server.stop()
    write = Path.write_text

    def read_only(path, text, *more, **options):
        added = "\nserver.databases.read_only=neo4j\n" * (path == settings)
        return write(path, text + added, *more, **options)

    monkeypatch.setattr(Path, "write_text", read_only)
    with kg_rz.connect("busy") as busy, kg_rz.connect() as kb:
        for name in (
            "beliefs",
            "zones",
            "conflicts",
            "values",
            "review",
            "sources",
            "history",
            "graphs",
        ):
            assert len(getattr(kb, name)()), name
        assert kb.explain("lone").turns and kb.infer("trial").counts["follows"]
        assert (
            kb.export().beliefs and kb.report().data and kb.retract("trial", dry_run=True).dropped
        )
        assert kb.query("search", text="mill").columns[0] == "zone"
        with pytest.raises(DatabaseError, match="a user and a database that may write"):
            kb.retract("trial")
        with pytest.raises(DatabaseError, match="may not clear up"):
            busy.beliefs()
    assert login["NEO4J_PASSWORD"] == own_server.env()["NEO4J_PASSWORD"]


def test_health_fails_if_the_database_is_missing(server, file):
    login = f"NEO4J_URI={server.uri}\nNEO4J_PASSWORD={server.password}\nNEO4J_DATABASE=absent\n"
    shared = Shared(str(file(login, "absent.env")))
    with pytest.raises(DatabaseError, match="no database 'absent'"):
        shared.check()
    shared.close()


@pytest.mark.parametrize("text", ["gutter and/or", "gutter AND", '"gutter', "(gutter:"])
def test_a_search_that_is_no_lucene_is_taken_as_words(kb, caplog, text):
    kb.demo()
    for ask in (kb.query, kb.guarded_query):
        assert "gutter" in ask("search", {"text": text})["id"].tolist()
    assert "plain words" in caplog.text


def test_a_query_may_administer_or_make_its_own_transactions(kb):
    kb.demo()
    assert "system" in kb.query("// all\nSHOW DATABASES")["name"].tolist()
    batched = (
        "MATCH (b:Belief {graph: $graph}) CALL (b) { SET b.seen = 1 } IN TRANSACTIONS OF 7 ROWS"
    )
    with pytest.raises(DatabaseError, match="would change the database"):
        kb.query(batched)
    for refused in (batched, "SHOW DATABASES"):
        with pytest.raises(QueryError):
            kb.guarded_query(refused)
    assert kb.beliefs(where={"seen": 1}).empty
    kb.query(batched, write=True)
    assert len(kb.beliefs(where={"seen": 1})) == 31


def test_the_guard_takes_every_function_that_this_neo4j_has_built_in(kb):
    names = set(kb.query("SHOW BUILT IN FUNCTIONS YIELD name")["name"])
    calls = {"coll.sort": "coll.sort([$n])", "duration.between": "duration.between(date(), date())"}
    calls["db.nameFromElementId"] = "[(b:Belief) --> () | db.nameFromElementId(elementId(b))][..0]"
    for name in names & calls.keys():
        assert len(kb.guarded_query(f"RETURN {calls[name]} AS it", {"n": 1})) == 1
