"""The managed database, and what happens when a database cannot be reached."""

import hashlib
import http.server
import json
import os
import socket
import subprocess
import sys
import threading
import urllib.request
from pathlib import Path

import psutil
import pytest

import kg_rz
from kg_rz import DatabaseError, InputError, ManagedDatabase, StoredGraphError
from kg_rz.store.server import jars
from tests.support import ROOT
from tests.support.graphs import drug
from tests.support.stored import driver_for, whole


def port_of(uri):
    return int(uri.rsplit(":", 1)[1])


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def test_it_listens_on_loopback_only_and_reports_to_nobody(server, driver):
    process = psutil.Process(ManagedDatabase().status()["pid"])
    listening = [c.laddr.ip for c in process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert listening == ["127.0.0.1", "127.0.0.1"] and not process.net_connections("udp")
    names = ["dbms.usage_report.enabled", "client.allow_telemetry"]
    found = driver.execute_query("SHOW SETTINGS $names YIELD value", names=names).records
    assert [row["value"] for row in found] == ["false", "false"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(server.browser) as page:
        assert b"Neo4j Browser" in page.read()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no file modes")
def test_only_its_owner_can_read_the_password(server, home):
    assert (home / "neo4j" / "password").stat().st_mode & 0o777 == 0o600
    assert (home / "neo4j").stat().st_mode & 0o777 == 0o700
    assert server.password not in repr(server) + repr(ManagedDatabase().status())


def test_the_life_of_a_server_through_its_mishaps(own_server, server, cli, file):
    """One test, since each start takes several seconds."""
    managed, home = own_server, Path(own_server.status()["home"])

    def stored():
        with driver_for(managed.start()) as driver:
            return [whole(driver, graph) for graph in ("default", "village", "later")]

    assert not managed.stop() and not managed.status()["running"]
    command = [sys.executable, "-m", "kg_rz", "db", "start", "--json"]
    both = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    first, second = (json.loads(process.communicate()[0]) for process in both)
    assert first == second == managed.status()
    assert managed.start().password != server.password

    # Beliefs that were written by hand, before there was a constraint to stop them.
    with kg_rz.connect() as kb:
        kb.query("UNWIND [1, 2] AS n CREATE (:Belief {graph: 'x', id: 'a', n: n})", write=True)
        with pytest.raises(StoredGraphError, match="2 beliefs with the id 'a'"):
            kb.load(drug())
        kb.query("MATCH (b:Belief {n: 2}) DELETE b", write=True)
        kb.load(drug())
        kb.shock({"trial": 0.5})
    cli("load", ROOT / "examples" / "village.csv", "--single-valued", "built", "--graph", "village")
    before = stored()

    (home / "neo4j" / "server.pid").unlink()
    assert managed.status() == first
    (home / "neo4j" / "password").write_text("wrong")
    with pytest.raises(DatabaseError, match="delete that file, run `kg-rz db stop`"):
        kg_rz.connect()
    (home / "neo4j" / "password").unlink()
    cli("db", "dump", dump := file("", "all.dump"), "--yes")  # which stops it, and starts it again
    assert managed.status()["running"] and stored() == before
    with driver_for(managed.start()) as driver:
        driver.execute_query("CREATE (:Belief {graph: 'later', id: 'a'})")
    assert stored() != before

    (process := psutil.Process(managed.status()["pid"])).kill()
    process.wait()
    (home / "neo4j" / "server.pid").write_text(str(os.getpid()))
    assert not managed.status()["running"] and not managed.stop()
    files = {path: path.stat().st_mtime_ns for path in (home / "neo4j" / "data").rglob("*")}
    with pytest.raises(InputError, match=r"damaged or cut short.*Nothing was changed"):
        managed.restore(file(dump.read_bytes()[:5000], "cut.dump"), yes=True)
    assert {path: path.stat().st_mtime_ns for path in files} == files
    cli("db", "restore", dump, "--yes")

    (home / "neo4j" / "server.pid").write_text(str(os.getpid()))
    with socket.create_server(("127.0.0.1", port_of(first["uri"]))), kg_rz.connect() as kb:
        assert managed.status()["uri"] != first["uri"]
        assert stored() == before and "shock" in kb.undo().summary
    assert managed.stop() and not managed.status()["running"]


def test_a_server_that_cannot_start_says_why(tmp_path, monkeypatch, server):
    monkeypatch.setenv("KG_RZ_HEAP", "lots")
    with pytest.raises(DatabaseError, match=r"(?s)did not start: .*heap.*KG_RZ_HEAP.*console\.log"):
        ManagedDatabase(tmp_path).start()


def test_a_home_that_cannot_be_made_names_its_variable(file):
    with pytest.raises(DatabaseError, match="set KG_RZ_HOME to a folder"):
        ManagedDatabase(file("not a folder")).start()


CONTENT = b"the bytes of a jar" * 1000
JAR = jars.Jar(hashlib.sha256(CONTENT).hexdigest(), "org.example:part:1.0:linux")


@pytest.fixture
def mirror(monkeypatch):
    """A Maven repository that gives each of `answers` in turn, and then the right one."""
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")

    class Repository(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path != "/org/example/part/1.0/part-1.0-linux.jar":
                return self.send_error(404)
            self.send_response(200)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            return self.wfile.write(it.answers.pop(0) if it.answers else CONTENT)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Repository) as it:
        it.answers, it.url = [], f"http://127.0.0.1:{it.server_port}"
        threading.Thread(target=it.serve_forever).start()
        yield it
        it.shutdown()


@pytest.mark.parametrize("answer", [CONTENT[:100], CONTENT[::-1]], ids=["cut short", "wrong sum"])
def test_a_bad_fetch_is_tried_again_and_never_kept(mirror, tmp_path, answer):
    mirror.answers = [answer] * 4
    with pytest.raises(DatabaseError, match=r"Could not fetch org\.example:part.*try again"):
        jars.fetch([JAR], tmp_path, mirror.url)
    assert not list(tmp_path.rglob("*.jar"))
    jars.fetch([JAR], tmp_path, mirror.url)
    assert (tmp_path / JAR.filename).read_bytes() == CONTENT


def test_a_damaged_jar_is_replaced_and_a_sound_one_needs_no_network(mirror, tmp_path, closed_port):
    (tmp_path / JAR.filename).write_bytes(b"damaged")
    (tmp_path / "stray.jar").write_bytes(b"unlisted")
    jars.fetch([JAR], tmp_path, mirror.url)
    jars.fetch([JAR], tmp_path, f"http://127.0.0.1:{closed_port}")
    assert [jar.read_bytes() for jar in tmp_path.glob("*.jar")] == [CONTENT]


def test_no_network_ends_in_the_ways_out(tmp_path, monkeypatch, closed_port):
    monkeypatch.setenv("KG_RZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("KG_RZ_MAVEN_MIRROR", f"http://127.0.0.1:{closed_port}")
    with pytest.raises(DatabaseError, match=r"cannot be reached.*KG_RZ_MAVEN_MIRROR.*NEO4J_URI"):
        ManagedDatabase(tmp_path / "home").start()


def test_the_variables_and_an_env_file_lead_to_the_users_own_database(
    server, kb, file, monkeypatch, tmp_path
):
    kb.load(drug())
    monkeypatch.setenv("KG_RZ_HOME", str(tmp_path / "unused"))
    variables = server.variables() | {"NEO4J_URI": server.uri.replace("bolt", "neo4j")}
    lines = [f"{name}={value}" for name, value in variables.items()]
    credentials = file("\r\n".join(["# Wait a minute", *lines, "AURA_INSTANCEID=1"]), "aura.txt")
    with kg_rz.connect(env_file=credentials) as mine:
        assert len(mine.zones()) == 1
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    with kg_rz.connect() as mine:
        assert mine.run(theta=0).figures()["beliefs"] == 6
    assert not (tmp_path / "unused").exists()
    with pytest.raises(InputError, match="NEO4J_URI is not set"):
        kg_rz.connect(env_file=file("A=1"))


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"NEO4J_PASSWORD": "wrong"}, "Check NEO4J_USERNAME and NEO4J_PASSWORD"),
        ({"NEO4J_PASSWORD": ""}, "Check NEO4J_USERNAME and NEO4J_PASSWORD"),
        ({"NEO4J_DATABASE": "elsewhere"}, "has no database 'elsewhere'"),
        ({"NEO4J_URI": "bolt://127.0.0.1:{port}"}, "cannot be reached.*correct NEO4J_URI"),
        ({"NEO4J_URI": "neo4j://127.0.0.1:{port}"}, "cannot be reached.*correct NEO4J_URI"),
        ({"NEO4J_URI": "http://me:secret@127.0.0.1"}, "'http://…@127.0.0.1'.*like bolt://"),
    ],
)
def test_a_connection_that_fails_names_the_mend(
    server, monkeypatch, closed_port, variables, message
):
    for name, value in (server.variables() | variables).items():
        monkeypatch.setenv(name, value.format(port=closed_port))
    with pytest.raises(DatabaseError, match=message), kg_rz.connect() as kb:
        kb.graphs()
