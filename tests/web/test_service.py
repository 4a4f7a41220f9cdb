"""The HTTP API, through a real `kg-rz serve`."""

import gzip
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

import kg_rz
from kg_rz.cli import main
from kg_rz.knowledge_base.shared import Shared
from kg_rz.store.commit.writer import writing
from kg_rz.store.driver.database import Database
from kg_rz.web import limits
from tests.support import ROOT
from tests.support.graphs import drug
from tests.support.service import served

EDGES = b"source,target,type\nwet,rain,supports\ndry,rain,contradicts\n"


@pytest.fixture
def api(service, kb):
    """Calls a route of the test's graph: POST if there is something to send, and else GET."""

    def call(route, body=None, status=200, **options):
        method = "GET" if body is None and "files" not in options else "POST"
        answer = service.request(method, f"api/graphs/{kb.graph}/{route}", json=body, **options)
        assert answer.status_code == status, answer.text
        return answer.json()

    return call


def ids(page):
    return [row["id"] for row in page["items"]]


def test_each_command_on_a_graph_has_a_route(service):
    routes = {path.rpartition("/")[2] for path in service.get("openapi.json").json()["paths"]}
    assert set(main.commands) - routes == {
        "load",
        "db",
        "analyze",
        "formats",
        "serve",
        "mcp",
        "evaluate",
    }
    assert service.get("health").json()["status"] == "ok"


def test_pages_add_up_to_what_python_gives(api, kb):
    kb.demo()
    for route in ("beliefs", "conflicts", "zones"):
        found, offset = [], 0
        while offset is not None:
            page = api(f"{route}?limit=7&offset={offset}")
            found, offset = found + ids(page), page["next"]
        assert found == getattr(kb, route)()["id"].tolist()
    assert ids(api("beliefs?status=defeated&where=said_by=plasterer")) == ["replaster"]
    assert ids(api("conflicts?cycles=true")) == ["replaster"]
    assert api("explain?belief=leaking")["confidence"] == kb.explain("gutter").confidence
    assert api("infer?premise=fix-gutter")["follows"][0]["id"] == "dry-first"
    assert api("query", {"cypher": "RETURN $x + 1 AS y", "parameters": {"x": 1}})["items"] == [
        {"y": 2}
    ]


def test_an_upload_is_loaded_and_replaced_by_its_name(api, kb):
    api("upload?theta=0", files={"file": ("e.csv.gz", gzip.compress(EDGES))})
    assert ids(api("beliefs")) == ["rain", "dry", "wet"] and api("figures")["theta"] == 0
    api("upload", files={"file": ("e.csv.gz", EDGES.replace(b"dry", b"sun"))})
    assert set(kb.beliefs()["id"]) == {"rain", "sun", "wet"}
    bad = api("upload", status=422, files={"file": ("bad.csv", b"source,target,weight\na,b,x")})
    assert bad["detail"].startswith("bad.csv, line 2")
    assert api("run", {"theta": 1})["zones"] == 0
    api("drop", {}, 409)
    api("drop?yes=true", {})
    assert "no graph" in api("zones", status=404)["detail"]


def test_rules_come_as_a_part_of_the_upload(api):
    village = (ROOT / "examples" / "village.csv").read_bytes()
    api("upload", files={"file": ("v.csv", village), "rules": ("r", b"single_valued: built")})
    api("calibrate", {})
    assert ids(api("sources"))[-1] == "tourist leaflet"


def test_a_request_cannot_name_a_file_for_the_service_to_open(api, kb, file):
    path = str(file(EDGES))
    assert "empty" in api("upload", status=422, files={"file": (path, b"")})["detail"]
    kb.demo()
    for route, body in [
        (f"upload?rules={path}", {}),
        ("run", {"rules": path}),
        ("apply", {"changes": path}),
        ("mirror", {"query": "RETURN 1"}),
        (f"export?file={path}", None),
        (f"sources?set={path}", None),
    ]:
        api(route, body, 422)


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("shock", {"beliefs": {"gutter": 0.8}}),
        ("add", {"id": "camera", "contradicts": ["gutter"]}),
        ("revise", {"id": "gutter", "credibility": None}),
        ("retract", {"edge": ["moss", "gutter"]}),
        ("resolve", {"strategy": "steering", "id": "inject"}),
        ("reason", {}),
        ("apply", {"changes": [{"op": "retract", "id": "gutter"}]}),
    ],
)
def test_a_change_has_its_dry_run_and_its_undo(api, kb, content, route, body):
    kb.demo()
    before = content()
    tried = api(route, body | {"dry_run": True})
    assert api(f"{route}?dry_run=true", body) == tried
    api(f"{route}?dryrun=true", body, 422)
    assert content() == before
    assert api(route, body)["shifts"] == tried["shifts"] != []
    after = content()
    kb.run()
    assert content() == after != before
    api("undo", {})
    assert content() == before
    assert [entry["kind"] for entry in api("history")["items"]][::2] == ["undo", "load"]


def test_a_change_made_elsewhere_is_noticed(api, kb, cypher):
    def confidence():
        return api("explain?belief=blog&turns=false")["confidence"]

    kb.load(drug())
    first = confidence()
    kb.revise("blog", credibility=0.9)
    second = confidence()
    cypher("MATCH (b:Belief {graph: $graph, id: 'blog'}) SET b.credibility = 0.6")
    assert first < confidence() < second


def test_a_graph_is_pulled_once_while_only_the_service_changes_it(kb, caplog, cypher):
    kb.load(drug())
    # Each pull warns of this relationship.
    cypher("MATCH (b:Belief {graph: $graph, id: 'blog'}) CREATE (b)-[:MINE]->(b)")
    shared = Shared(None)
    for ask in (lambda g: g.explain("works"), lambda g: g.shock(["trial"]), lambda g: g.undo()):
        ask(shared.graph(kb.graph))
    shared.close()
    assert caplog.text.count("Ignored 1 relationship") == 1


def test_reads_go_on_while_runs_wait(api, kb, driver):
    kb.demo()
    with ThreadPoolExecutor(45) as pool:  # more than the service has threads
        with writing(Database(driver, None, kb.graph)):
            runs = [pool.submit(api, "run", {}) for _ in range(45)]
            for route in ("zones", "beliefs", "explain?belief=gutter") * 3:
                api(route)
            assert not any(run.done() for run in runs)
        assert {run.result()["zones"] for run in runs} == {1}


@pytest.mark.parametrize(
    ("route", "body", "status", "cause"),
    [
        ("explain?belief=nowhere", None, 404, "No belief has 'nowhere'"),
        ("beliefs?limit=10001", None, 422, "limit"),
        ("beliefs?status=odd", None, 422, "must be one of"),
        ("run", {"alpha": 2}, 422, "between 0 and 1"),
        ("undo", {}, 409, "undo"),
        ("query", {"cypher": "SHOW USERS"}, 400, "may only read"),
        ("query", {"cypher": "RETURN ("}, 400, "Invalid input"),
        ("nothing", None, 404, "/docs"),
        ("shock", None, 405, "/docs"),
        ("query", {"cypher": "x" * limits.BODY}, 413, "more than 10 MB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_is_json_with_its_cause(api, kb, route, body, status, cause):
    kb.demo()
    assert cause in api(route, body, status)["detail"]


def test_a_body_of_unstated_length_is_counted(service):
    pieces = (b" " * limits.MB for _ in range(11))
    assert service.post("api/graphs/any/query", content=pieces).status_code == 413


def test_a_graphs_name_can_be_any_text(service):
    path = f"api/graphs/{quote('a/b ü?', safe='')}"
    assert service.post(f"{path}/demo").status_code == 200
    assert "a/b ü?" in [g["name"] for g in service.get("api/graphs?limit=9999").json()["items"]]
    assert service.get(f"{path}/report?format=svg").headers["content-type"] == "image/svg+xml"


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1"}, 200),
        ({"Host": "[::1]:1", "Origin": "http://[::1]:1"}, 200),
        ({"Host": "example.invalid"}, 403),
        ({"Host": "localhost.example.invalid"}, 403),
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(service, headers, status):
    assert service.get("api/queries", headers=headers).status_code == status


def test_a_token_is_asked_of_every_call_of_the_api(server):
    with served(KG_RZ_TOKEN="sesame") as client:
        for header, status in [("", 401), ("Bearer sesam", 401), ("Bearer sesame", 200)]:
            assert client.get("api/graphs", headers={"Authorization": header}).status_code == status
        assert client.get("health").status_code == 200


def test_off_loopback_it_does_not_start_without_a_token(monkeypatch):
    monkeypatch.setattr("socket.create_server", None)  # so that even a fault cannot listen there
    for token, message in [(None, "needs a token"), ("short", "too short")]:
        with pytest.raises(kg_rz.KgRzError, match=message):
            kg_rz.serve(0, "0.0.0.0", token=token)


def test_a_port_that_is_taken_is_named(service, cli):
    assert "Choose another --port" in cli("serve", "--port", service.base_url.port, code=1).stderr


def test_schemathesis_finds_no_server_error(service, kb, tmp_path):
    kb.demo()
    (tmp_path / "schemathesis.toml").write_text(f'[parameters]\n"path.graph" = "{kb.graph}"\n')
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.base_url}openapi.json"]
    command += ["--checks", "not_a_server_error,response_schema_conformance", "--seed", "1"]
    command += ["--phases", "examples,fuzzing", "--max-examples", "6"]
    command += ["--exclude-path-regex", "/(drop|mirror)$", "--suppress-health-check", "all"]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"NO_PROXY": "*"}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(kb.history()) > 1
