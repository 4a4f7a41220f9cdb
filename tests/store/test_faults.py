"""Whatever breaks, and whenever, a graph is as it was before or as it should be after."""

import gc
import itertools
import multiprocessing
import os
import random
import re
import signal
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pandas as pd
import psutil
import pytest

import kg_rz
from kg_rz import BeliefGraph, DatabaseError, NotFoundError
from kg_rz.cli import main
from kg_rz.store.commit import backlog, erase
from kg_rz.store.driver.cypher_files import cypher
from kg_rz.store.driver.failures import OutOfMemoryError
from kg_rz.store.read import head
from kg_rz.store.write import apply_load
from tests.support.graphs import drug, make, rows
from tests.support.proxy import COMMIT, ROUTE, UNANSWERED, UNSENT, Proxy
from tests.support.stored import books_of, driver_for, whole

CHAIN = "works+0 " + " ".join(f"{n}{'++-'[n % 3]}{n + 1}" for n in range(20))
CLAIM = {"subject": "Ada", "predicate": "born", "object": 1815}
OPERATIONS = {
    "load": lambda kb: kb.load(make(CHAIN), origin="chain"),
    "run": lambda kb: kb.run(theta=0, alpha=0.5),
    "change": lambda kb: kb.shock({"trial": 0.5}),
    "drop": lambda kb: kb.drop(),
    "addition": lambda kb: add_a_claim(kb),
}
#: So the load comes in batches, and some results of the load and the run follow their commits.
SMALL = {(apply_load, "BATCH"): 12, (erase, "BATCH"): 12, (backlog, "ROOM"): 6}
each_operation = pytest.mark.parametrize("operation", OPERATIONS)
# Children of a process that has imported everything start at once.
processes = multiprocessing.get_context("forkserver")
processes.set_forkserver_preload(
    [__name__, "kg_rz.workflows.change.attempt", "kg_rz.knowledge_base"]
)


# The driver leaves half a connection to the collector if it is cut off while it connects.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(autouse=True, scope="module")
def collected():
    yield
    gc.collect()


@pytest.fixture(autouse=True)
def in_several_batches(monkeypatch):
    shrink(monkeypatch.setattr)


def add_a_claim(kb):
    """A small load into a graph that counts as large, and that this client has just read."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(head, "LARGE", 0)
        patch.setenv("KG_RZ_CACHE", "off")
        kb.infer("trial")
        kb.load(pd.DataFrame([CLAIM | {"object": 1816}]), origin="blog")


def shrink(set_to=setattr):
    for (module, name), size in SMALL.items():
        set_to(module, name, size)


class Trial:
    """An operation, rehearsed once to learn what it sends and where it leads."""

    def __init__(self, server, operation):
        self.server, self.operation = server, operation
        with driver_for(server) as driver, Proxy(server) as proxy:
            self.before = whole(driver, graph := self.new_graph())
            self.carry_out(graph, proxy.uri)
            self.after = whole(driver, graph)
        assert self.before != self.after
        self.steps = proxy.steps

    def new_graph(self):
        with driver_for(self.server) as driver:
            kb = kg_rz.connect(f"fault-{uuid.uuid4().hex[:8]}", driver=driver)
            claims = [pd.DataFrame([CLAIM])] * (self.operation == "addition")
            kb.load(drug(), *claims, **({"single_valued": "born"} if claims else {}))
        return kb.graph

    def carry_out(self, graph, uri, **options):
        with driver_for(self.server, uri, **options) as driver:
            OPERATIONS[self.operation](kg_rz.connect(graph, driver=driver))

    def moments(self, count):
        """One seeded in each equal part of the time under the lock, and that of the last write."""
        locks, writes = (
            [n for n, data in enumerate(self.steps) if cypher(name).encode() in data]
            for name in ("lock", "fence")
        )
        rng, span = random.Random(self.operation), range(locks[-1] + 1, writes[-1])
        parts = (span[n * len(span) // count : (n + 1) * len(span) // count] for n in range(count))
        return [*map(rng.choice, parts), writes[-1]]

    def outcome(self, graph):
        """What the next command finds, though it only asks."""
        with driver_for(self.server) as driver:
            with suppress(NotFoundError):
                kg_rz.connect(graph, driver=driver).zones()
            found = whole(driver, graph)
        assert found in (self.before, self.after)
        return "before" if found == self.before else "after"


def is_busy(driver, graph):
    return any(row[0] in ("loading", "committing", "dropping") for row in books_of(driver, graph))


def in_child(trial, graph, uri):
    shrink()
    trial.carry_out(graph, uri)


def signalled(server, moment, number, target, *arguments):
    """The exit code of a process that gets a signal at a moment. `target` gets the address last."""

    def step_in(data, now):
        if moment(data, now) and not struck.is_set():
            struck.set()
            os.kill(child.pid, number)

    struck = threading.Event()
    with Proxy(server, step_in) as proxy:
        child = processes.Process(target=target, args=(*arguments, proxy.uri))
        child.start()
        child.join()
    return child.exitcode


def test_results_that_follow_their_commit_are_the_same_and_reach_annotated_nodes(
    kb, cypher, monkeypatch
):
    label = f"`{kb.graph}`"
    cypher(f"CREATE (:{label} {{id: 'a'}})-[:CONTRADICTS]->(:{label} {{id: 'b'}})")
    mine = f"MATCH (n:{label}) RETURN n.id, n.rz_confidence, n.rz_zone"
    monkeypatch.setattr(backlog, "ROOM", 0)
    result = kb.mirror(kb.graph, annotate=True, theta=0).result
    assert cypher(mine) == set(rows(result.beliefs, "id", "confidence", "zone"))
    kb.run(theta=1)
    assert {zone for *_, zone in cypher(mine)} == {None}
    revision = kb.figures()["revision"]
    kb.run()
    assert kb.figures()["revision"] == revision and "backlog" not in kb.figures()


@each_operation
def test_a_client_that_is_killed_leaves_a_whole_graph(server, driver, operation):
    trial, busy = Trial(server, operation), []
    for moment in trial.moments(3):
        graph = trial.new_graph()
        code = signalled(
            server, lambda _, now, at=moment: now == at, signal.SIGKILL, in_child, trial, graph
        )
        assert code == -signal.SIGKILL
        busy.append(is_busy(driver, graph))
        trial.outcome(graph)
    assert any(busy)


def test_a_server_that_is_killed_or_short_of_heap_leaves_whole_graphs(own_server, monkeypatch):
    """One test, since each start takes several seconds. The kill strikes all operations."""
    monkeypatch.setenv("KG_RZ_HEAP", "200m")
    trials = [Trial(own_server.start(), operation) for operation in OPERATIONS]

    def until_the_kill(trial, graph, moment):
        def step_in(_data, now):
            if now == moment:
                all_there.wait(120)

        with Proxy(trial.server, step_in) as proxy:
            try:
                trial.carry_out(graph, proxy.uri, max_transaction_retry_time=0)
            except DatabaseError as error:
                return str(error)
        return "made"

    cases = [(trial, trial.new_graph(), at) for trial in trials for at in trial.moments(2)]
    all_there = threading.Barrier(len(cases), psutil.Process(own_server.status()["pid"]).kill)
    with ThreadPoolExecutor(len(cases)) as pool:
        said = list(pool.map(until_the_kill, *zip(*cases, strict=True)))
    outcomes = set()
    with kg_rz.connect():  # as any command does, this starts it again
        for (trial, graph, _), words in zip(cases, said, strict=True):
            trial.server = own_server.start()
            outcomes.add(outcome := trial.outcome(graph))
            assert words != "made" or outcome == "after"
    assert outcomes == {"before", "after"}
    for module in (apply_load, erase):
        monkeypatch.setattr(module, "BATCH", 20_000)
    monkeypatch.setattr(backlog, "ROOM", 300_000)
    short_of_heap(own_server.start(), monkeypatch)


def short_of_heap(server, monkeypatch):
    """A batch that does not fit is halved. A commit that does not fit is refused whole."""
    edges = {"source": "a", "target": "b", "sign": 1, "number": range(20_001)}
    sizes, create = [], apply_load._create_edges

    def counted(keys, batch, tx):
        sizes.append(len(batch))
        create(keys, batch, tx)

    monkeypatch.setattr(apply_load, "_create_edges", counted)
    with driver_for(server) as driver, kg_rz.connect("heavy") as kb:
        kb.load(BeliefGraph(edges=edges | {"note": "x" * 2000}))
        assert 10_000 in sizes and kb.figures()["edges"] == 20_001
        before = books_of(driver, "heavy")
        with pytest.raises(DatabaseError, match=r"too little memory.*KG_RZ_HEAP"):
            kb.load(BeliefGraph(edges=edges | {"note": "y" * 2000}), origin="python")
        old = "MATCH (:Belief {graph: $graph})-[r]->() WHERE r.note STARTS WITH 'x' RETURN count(r)"
        assert kb.query(old).iloc[0, 0] == 20_001 and books_of(driver, "heavy") == before


@each_operation
@pytest.mark.parametrize("way", [UNSENT, UNANSWERED])
def test_each_commit_holds_once_though_its_connection_is_cut(server, operation, way):
    """A write ends with the fence, which has the same token when the write is repeated.

    Of the transactions that only read, every third is cut too.
    """
    trial, fence, cuts = Trial(server, operation), threading.local(), set()
    every_third = itertools.cycle([way, None, None])

    def step_in(data, _now):
        if cypher("fence").encode() in data:
            fence.token = re.findall(rb"(?:stamp|lane_\d)\xd0\x10(\w{16})", data)[-1]
        elif COMMIT in data and (token := vars(fence).pop("token", None)):
            is_new = token not in cuts
            cuts.add(token)
            return way if is_new else None
        elif COMMIT in data and operation != "load":  # whose two lanes would not take turns
            return next(every_third)
        return None

    with Proxy(server, step_in) as proxy:
        trial.carry_out(graph := trial.new_graph(), proxy.uri)
    assert len(cuts) >= 3 and trial.outcome(graph) == "after"


@each_operation
def test_an_operation_goes_on_when_all_its_connections_are_cut(server, operation):
    trial = Trial(server, operation)
    for moment in trial.moments(3):
        with Proxy(server, lambda _, now, at=moment: now == at and proxy.cut_all()) as proxy:
            trial.carry_out(graph := trial.new_graph(), proxy.uri)
        assert trial.outcome(graph) == "after"


@pytest.mark.parametrize("way", [UNSENT, UNANSWERED])
def test_a_writer_asks_again_for_a_lock_whose_connection_is_cut(server, kb, way):
    def step_in(data, _now):
        return next(ways, None) if cypher("lock").encode() in data else None

    kb.load(drug())
    ways = iter([way, None, way])  # each try plans the statement, and then runs it
    with Proxy(server, step_in) as proxy, driver_for(server, proxy.uri) as cut:
        assert kg_rz.connect(driver=cut).shock({"trial": 0.5}).revision == 2
    assert not list(ways)


def test_a_drop_that_never_fits_the_heap_says_that_it_has_begun(kb, driver, monkeypatch):
    def overflowing(name, parameters, tx):
        limits.append(parameters.get("limit"))
        raise OutOfMemoryError

    kb.load(drug())
    limits = []
    with monkeypatch.context() as patched:
        patched.setattr(erase, "BATCH", 400)
        patched.setattr(erase, "_run", overflowing)
        with pytest.raises(DatabaseError, match="partly deleted"):
            kb.drop()
    assert limits[:5] == [None, 400, 200, 100, 50] and is_busy(driver, kb.graph)
    with pytest.raises(NotFoundError):
        kb.zones()


def cut_at_the_commit_of_a_change(meanwhile):
    """The commit holds. Before the client can ask whether it did, `meanwhile` happens."""
    seen, one_at_a_time = [], threading.Lock()

    def step_in(data, _now):
        if b"receipts" in data and not seen:
            seen.append("fence")
        elif seen == ["fence"] and COMMIT in data:
            seen.append("commit")
            return UNANSWERED
        elif seen[:2] == ["fence", "commit"]:
            with one_at_a_time:
                return meanwhile(seen) if len(seen) == 2 else None
        return None

    return step_in


def test_a_writer_knows_its_unanswered_commit_even_after_another_writer(server, kb):
    def another_writer(seen):
        seen.append("other")
        proxy.cut_all()
        kb.add("later")
        return UNSENT

    kb.load(drug())
    proxy = Proxy(server, cut_at_the_commit_of_a_change(another_writer))
    with proxy, driver_for(server, proxy.uri) as cut:
        assert kg_rz.connect(driver=cut).shock({"trial": 0.5}).revision == 2
    assert kb.history()["kind"].tolist() == ["add", "shock", "load"]


def test_a_commit_whose_fate_cannot_be_learnt_is_not_called_undone(server, kb):
    kb.load(drug())
    with (
        Proxy(server, cut_at_the_commit_of_a_change(lambda _seen: UNSENT)) as proxy,
        driver_for(server, proxy.uri, max_transaction_retry_time=0) as cut,
        pytest.raises(DatabaseError, match=r"whole or not at all.*kb.history"),
    ):
        kg_rz.connect(driver=cut).shock({"trial": 0.5})
    assert kb.history()["kind"].tolist() == ["shock", "load"]


def test_a_users_own_write_is_never_repeated(server, kb, cypher):
    def step_in(data, _now):
        return UNANSWERED if COMMIT in data and b"CREATE" in proxy.sent[-2] else None

    with (
        Proxy(server, step_in) as proxy,
        driver_for(server, proxy.uri) as cut,
        pytest.raises(DatabaseError, match="whole or not at all"),
    ):
        kg_rz.connect(driver=cut).query("CREATE (:Note {graph: $graph})", write=True)
    assert cypher("MATCH (n:Note {graph: $graph}) RETURN count(n)") == {(1,)}


@each_operation
def test_all_works_through_routing_and_each_transaction_has_a_bookmark(server, operation):
    trial = Trial(server, operation)
    with Proxy(server) as proxy:
        trial.carry_out(graph := trial.new_graph(), proxy.uri.replace("bolt", "neo4j"))
    begun = [data for data in proxy.sent if b"tx_metadata" in data]
    assert any(ROUTE in data for data in proxy.sent) and len(begun) > 5
    assert all(b"bookmarks" in data for data in begun[1:])
    assert trial.outcome(graph) == "after"


def command_in_child(server, arguments, errors, uri):
    apply_load.BATCH = 12
    os.environ.update(server.variables() | {"NEO4J_URI": uri})
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with errors.open("w") as opened:
        os.dup2(opened.fileno(), 2)
    main(arguments)


@pytest.mark.parametrize("during", ["create_edges", "write_results", "join_zones"])
def test_ctrl_c_takes_a_load_back_at_once(server, kb, driver, file, tmp_path, during):
    kb.load(drug())
    before, errors = whole(driver, kb.graph), tmp_path / "errors"
    chain = file("".join(f"{n} {n + 1} 1\n" for n in range(60)) + "0 works 1\n")
    code = signalled(
        server,
        lambda data, _now: cypher(during).encode() in data,
        signal.SIGINT,
        command_in_child,
        server,
        ["load", str(chain), "--graph", kb.graph],
        errors,
    )
    assert code == 1 and errors.read_text().endswith("Aborted!\n")
    assert "Traceback" not in errors.read_text() and whole(driver, kb.graph) == before
