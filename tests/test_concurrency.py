"""Writers take turns, readers see whole changes, and an interrupted command leaves no trace."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest

from kg_rz import DatabaseError, NotFoundError
from kg_rz.sync import load
from kg_rz.sync.database import Database
from kg_rz.sync.writer import Writer, writing
from tests.graphs import drug, make, random_graph

# Runs a command, and dies with no chance to clean up just after the n-th call of a statement.
DIES = """
import os, sys
from kg_rz.cli import main
from kg_rz.sync import database, load

load.BATCH = 7
name, calls, rows = sys.argv[1], [int(sys.argv[2])], database.Transaction.rows

def counted(tx, called, *more, **parameters):
    found = rows(tx, called, *more, **parameters)
    calls[0] -= called == name
    return found if calls[0] > 0 else os._exit(9)

database.Transaction.rows = counted
main(sys.argv[3:])
"""


def die_during(statement, call, *command):
    done = subprocess.run([sys.executable, "-c", DIES, statement, str(call), *map(str, command)])
    assert done.returncode == 9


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


def test_writers_at_once_lose_nothing(kb):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: kb.load(make(f"hub+leaf{n}"), origin=str(n)), range(8)))
    assert (kb.figures()["revision"], kb.zones()["size"].tolist()) == (8, [9])


def test_a_reader_waits_for_a_load_that_is_under_way(kb, cypher, monkeypatch, file, caplog):
    monkeypatch.setattr(load, "BATCH", 7)
    apply, halfway, go_on = load.apply, threading.Event(), threading.Event()

    def pause(*arguments):
        halfway.set()
        go_on.wait(60)
        return apply(*arguments)

    monkeypatch.setattr(load, "apply", pause)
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


@pytest.mark.parametrize(
    ("statement", "call"), [("create_beliefs", 3), ("create_edges", 3), ("join_zones", 1)]
)
def test_a_load_that_dies_is_undone_by_the_next_command(kb, snapshot, file, statement, call):
    kb.load(drug())
    before = snapshot(stamp=False)
    die_during(statement, call, "load", file(chain(40)))
    assert snapshot(stamp=False) != before
    assert len(kb.beliefs()) == 6
    assert snapshot(stamp=False) == before


def test_a_run_that_dies_at_its_commit_leaves_the_earlier_results(kb, snapshot):
    kb.load(drug())
    before = snapshot(stamp=False)
    die_during("fence", 2, "run", "--theta", "0")
    assert kb.zones()["size"].tolist() == [4]
    assert snapshot(stamp=False) == before


def test_a_drop_that_dies_is_finished_by_the_next_command(kb, snapshot):
    kb.load(drug())
    die_during("erase_beliefs", 1, "drop", "--yes")
    with pytest.raises(NotFoundError):
        kb.zones()
    assert snapshot() == {}


def test_a_writer_that_lost_its_lock_cannot_write(kb, driver, snapshot):
    kb.load(drug())
    lockless = Writer(Database(driver, None, kb.graph))
    kb.run(theta=0)
    before = snapshot()
    with pytest.raises(DatabaseError, match="lost its lock"):
        lockless.commit(lambda tx: tx.rows("erase_beliefs", id=["works"]) or {})
    assert snapshot() == before


def test_nothing_is_applied_twice_when_the_driver_repeats_a_commit(kb, monkeypatch):
    """This is what the driver does when a commit holds and its answer is lost."""
    monkeypatch.setattr(load, "BATCH", 7)
    execute = neo4j.Session.execute_write
    monkeypatch.setattr(
        neo4j.Session, "execute_write", lambda s, work: [execute(s, work) for _ in range(2)][-1]
    )
    graph = random_graph(1, size=30)
    kb.load(graph)
    assert (kb.figures()["edges"], kb.figures()["revision"]) == (len(graph.edges), 1)
