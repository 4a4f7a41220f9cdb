"""A real Neo4j in a temporary home, and a graph of its own for each test."""

import os
import uuid
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner

import kg_rz
from kg_rz.cli import main
from tests.support.service import served
from tests.support.stored import content_of, driver_for


def kill(managed):
    """An orderly stop takes ten seconds."""
    if pid := managed.status()["pid"]:
        psutil.Process(pid).kill()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"server", "own_server"} & set(getattr(item, "fixturenames", ())):
            item.add_marker("database")


@pytest.fixture(autouse=True)
def no_database_unless_marked(request, monkeypatch):
    """A command would start Neo4j by itself, which `make test-quick` must not wait for."""
    if not request.node.get_closest_marker("database"):
        monkeypatch.setenv("NEO4J_URI", "this test needs the mark `database`")


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """Keep every test away from the user's own databases, the managed one included."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        for name in ("KG_RZ_GRAPH", "KG_RZ_TOKEN", "KG_RZ_MEMORY", "KG_RZ_EMBEDDER"):
            patch.delenv(name, raising=False)
        patch.setenv("KG_RZ_HOME", str(path := tmp_path_factory.mktemp("home")))
        patch.setenv("KG_RZ_HEAP", "1g")
        patch.setenv("KG_RZ_JUDGE", "off")  # only the tests in `with_models` use one
        # The optimising compiler would take more time than it saves on small graphs.
        patch.setenv("KG_RZ_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1")
        yield path
        kill(kg_rz.ManagedDatabase(path))


@pytest.fixture(scope="session")
def server(home):
    return kg_rz.ManagedDatabase(home).start()


@pytest.fixture(scope="session")
def driver(server):
    with driver_for(server) as it:
        yield it


@pytest.fixture
def own_server(tmp_path, monkeypatch):
    """A managed database that a test may harm. It is the one that commands use."""
    monkeypatch.setenv("KG_RZ_HOME", str(tmp_path / "a hôme"))
    yield (managed := kg_rz.ManagedDatabase())
    kill(managed)


@pytest.fixture
def kb(driver, monkeypatch):
    """A new graph, which is also the one that commands work on."""
    monkeypatch.setenv("KG_RZ_GRAPH", f"test-{uuid.uuid4().hex[:8]}")
    with kg_rz.connect(driver=driver) as base:
        yield base


@pytest.fixture(scope="session")
def service(server):
    with served() as client:
        yield client


@pytest.fixture
def cypher(driver, kb):
    """Runs Cypher behind kg-rz's back, and gives the rows as a set of tuples."""

    def run(text, **parameters):
        rows = driver.execute_query(text, {"graph": kb.graph} | parameters).records
        return {tuple(row) for row in rows}

    return run


@pytest.fixture
def snapshot(driver, kb):
    """All nodes and relationships of the graph, with their identities and properties."""

    def take(stamp=True):
        nodes = driver.execute_query(
            "MATCH (n) WHERE n.graph = $graph OR (n:BeliefGraph AND n.name = $graph) "
            "RETURN elementId(n), labels(n), properties(n), "
            "[(n)-[r]->(m) | [elementId(r), type(r), elementId(m), properties(r)]]",
            graph=kb.graph,
        ).records
        return {
            key: (set(labels), own if stamp else own | {"stamp": None}, sorted(edges))
            for key, labels, own, edges in nodes
        }

    return take


@pytest.fixture
def content(driver, kb):
    return lambda: content_of(driver, kb.graph)


@pytest.fixture
def file(tmp_path):
    """Writes text or bytes to a file, and gives its path."""

    def write(content, name="graph.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli():
    """Runs a command in this process, and checks its exit code."""

    def run(*arguments, code=0, **options):
        done = CliRunner().invoke(
            main, [str(a) for a in arguments], catch_exceptions=False, **options
        )
        assert done.exit_code == code, done.output
        return done

    return run


@pytest.fixture(scope="session")
def corpus():
    if not (folder := os.environ.get("KG_RZ_CORPUS")):
        pytest.skip("KG_RZ_CORPUS does not name a folder of real files")
    return Path(folder)
