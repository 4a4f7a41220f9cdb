"""Writers take turns, and readers see whole changes."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import kg_rz
from kg_rz import DatabaseError
from kg_rz.store.commit.consistent_read import read_whole
from kg_rz.store.commit.writer import Writer, writing
from kg_rz.store.driver.database import Database
from kg_rz.store.write import apply_load
from tests.support.graphs import drug, make


def chain(size):
    return "".join(f"{number} {number + 1} 1\n" for number in range(size)) + "0 works 1\n"


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_second_writer_waits_and_says_so(kb, driver, caplog):
    kb.load(drug())
    with ThreadPoolExecutor() as pool, writing(Database(driver, None, kb.graph)):
        second = pool.submit(kb.run, alpha=0.5)
        wait_for(lambda: "Waiting for another command" in caplog.text)
        assert not second.done()
        assert len(kb.zones()) == 1
    assert second.result().settings.alpha == 0.5


def test_writers_of_different_graphs_do_not_wait(kb, driver):
    with writing(Database(driver, None, kb.graph + "-other")):
        assert kb.load(drug()).result


def test_eight_writers_and_eight_readers_lose_nothing_and_see_no_half(
    kb, driver, monkeypatch, caplog
):
    kb.load(make("hub+first"), theta=0)
    # Each load now writes its leaf ahead of its commit, so there are halves to be seen.
    monkeypatch.setattr(apply_load, "BATCH", 1)
    # Between two changes the graph is one tree and one zone, so these four numbers are equal.
    count = """
    MATCH (b:Belief {graph: $graph})
    RETURN count(*), count(b.confidence), sum(COUNT { (b)-[:IN_ZONE]->() }),
           sum(COUNT { (b)-[:SUPPORTS]->() }) + 1
    """
    began = threading.Event()

    def write(number):
        assert began.wait(60)
        with kg_rz.connect(kb.graph) as own:
            own.load(make(f"hub+leaf{number}"), origin=str(number))
            own.add(f"twig{number}", supports=[f"leaf{number}"])
            own.run(alpha=0.3 + number / 100)

    def read(number):
        sizes = []
        with kg_rz.connect(kb.graph) as own:
            while not all(writer.done() for writer in writers):
                counts = set(own.query(count).iloc[0])
                assert len(counts) == 1
                (zone_size,) = own.zones()["size"]
                sizes += [*counts, zone_size]
                if number == 0:  # one is enough, since it computes the whole graph
                    why = own.explain("first", turns=False)
                    assert (why.status, why.contributions["id"].tolist()) == ("supported", ["hub"])
                time.sleep(0.2)
        assert sizes == sorted(sizes)
        return sizes

    def read_slowly(tx, head):
        """Starts the writers, and lasts until one of them has overtaken it."""

        def counts():
            return tx.inner.run(count, graph=kb.graph).single().values()

        began.set()
        wait_for(lambda: counts()[0] > 2)
        return {head.properties["beliefs"], *counts()}

    with ThreadPoolExecutor(17) as pool:
        writers = [pool.submit(write, number) for number in range(8)]
        slow = pool.submit(read_whole, Database(driver, None, kb.graph), read_slowly)
        seen = set().union(*pool.map(read, range(8)))
    assert [writer.exception() for writer in writers] == [None] * 8
    assert len(slow.result()) == 1
    assert seen - {2, 18}, "No read fell between the first change and the last."
    assert "older than the last load" not in caplog.text  # as a read of a busy graph would warn
    assert (kb.figures()["revision"], kb.zones()["size"].tolist()) == (25, [18])
    assert len(kb.history()) == 17


def test_an_error_of_a_read_that_a_change_overtook_is_not_the_answer(kb, driver):
    kb.load(drug())

    def work(_tx, head):
        if head.revision == 1:
            kb.retract("lone")
            raise KeyError("lone")
        return head.revision

    assert read_whole(Database(driver, None, kb.graph), work) == 2


def test_a_reader_waits_for_a_load_that_is_under_way(kb, cypher, monkeypatch, file, caplog):
    monkeypatch.setattr(apply_load, "BATCH", 7)
    apply, halfway, go_on = apply_load.apply, threading.Event(), threading.Event()

    def pause(*arguments):
        halfway.set()
        go_on.wait(60)
        return apply(*arguments)

    monkeypatch.setattr(apply_load, "apply", pause)
    with ThreadPoolExecutor() as pool:
        loading = pool.submit(kb.load, file(chain(30)))
        assert halfway.wait(60)
        assert cypher("MATCH (g:BeliefGraph {name: $graph}) RETURN g.state") == {("loading",)}
        reading = pool.submit(kb.query, "MATCH (b:ZONE {graph: $graph}) RETURN count(b) AS n")
        wait_for(lambda: "Waiting for another command" in caplog.text)
        go_on.set()
        assert reading.result()["n"].tolist() == [32] and loading.result()


def test_readers_never_see_half_a_run(kb, file):
    kb.load(file(chain(3000)), theta=0)
    count = "MATCH (b:Belief {graph: $graph}) RETURN count(b.zone) AS n, count(*) AS beliefs"
    seen = set()
    with ThreadPoolExecutor() as pool:
        runs = pool.submit(lambda: [kb.run(theta=theta) for theta in (1, 0) * 3])
        while not runs.done():
            seen.add(tuple(kb.query(count).iloc[0]))
        runs.result()
    assert seen == {(0, 3002), (3002, 3002)}


def test_a_new_writer_takes_over_from_one_that_is_still_writing(kb, driver, monkeypatch):
    kb.load(drug())
    lockless, catch_up = Writer(Database(driver, None, kb.graph)), Writer.catch_up
    lockless.stage([], [])

    def just_too_early(writer):
        monkeypatch.setattr(Writer, "catch_up", catch_up)
        catch_up(writer)
        lockless.stage([], [])

    monkeypatch.setattr(Writer, "catch_up", just_too_early)
    assert kb.add("later").revision == 2


def test_a_writer_that_lost_its_lock_cannot_write(kb, driver, snapshot):
    kb.load(drug())
    lockless = Writer(Database(driver, None, kb.graph))
    kb.run(theta=0)
    before = snapshot()
    with pytest.raises(DatabaseError, match="lost its lock"):
        lockless.commit(lambda tx: tx.rows("erase_beliefs", id=["works"]) or {})
    assert snapshot() == before
