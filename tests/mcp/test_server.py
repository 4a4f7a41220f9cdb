"""The MCP server in a process of its own, driven by the SDK's client."""

import json
import os
import socket
import subprocess
import sys
from contextlib import asynccontextmanager

import anyio
import pytest
from mcp import Client, StdioServerParameters, types

import kg_rz
from kg_rz.common.changes import CHANGES
from kg_rz.mcp.tools import TOOLS

OSLO = {"subject": "Ann", "predicate": "lives_in", "object": "Oslo"}
ROME = OSLO | {"object": "Rome"}


class Agent:
    def __init__(self, client):
        self.client = client

    async def __call__(self, tool, **arguments):
        result = await self.client.call_tool(tool, arguments)
        assert not result.is_error, result.content[0].text
        assert json.loads(result.content[0].text) == result.structured_content
        return result.structured_content

    async def error(self, tool, **arguments):
        result = await self.client.call_tool(tool, arguments)
        assert result.is_error
        return result.content[0].text


@asynccontextmanager
async def agent(*options, name="an agent", mode="auto"):
    command = StdioServerParameters(
        command=sys.executable, args=["-m", "kg_rz", "mcp", *options], env=dict(os.environ)
    )
    about = types.Implementation(name=name, version="1")
    async with Client(command, client_info=about, mode=mode, read_timeout_seconds=120) as client:
        yield Agent(client)


def test_an_agent_remembers_checks_settles_and_takes_back(kb, server):
    async def journey():
        async with agent() as call:
            assert (await call("recall", about="Ann"))["beliefs"] == []
            assert "memory is empty" in await call.error("explain", belief="Ann")
            first = await call("remember", memories=[OSLO | {"time": "2026-03-01", "source": None}])
            assert first["memories"][0]["sources"] == ["an agent"] and first["notes"]

            checked = await call("check", **ROME)
            assert (checked["is_known"], checked["conflicts"]) == (False, True)
            assert (await call("check", **OSLO))["is_known"] and len(kb.beliefs()) == 1

            more = [
                ROME | {"source": "mail"},
                {"sentence": "Ann sings."},
                OSLO | {"predicate": "age", "object": 41},
            ]
            second = await call("remember", memories=more)
            rome, sings, _ = second["memories"]
            assert [rival["text"] for rival in rome["rivals"]] == ["Ann lives in Oslo"]
            assert [row["text"] for row in second["no_longer_accepted"]] == ["Ann lives in Oslo"]

            assert (await call("confirm", id=rome["id"]))["now_accepted"][0]["id"] == rome["id"]
            (best,) = (await call("recall", about="where does Ann live"))["beliefs"]
            assert (best["id"], best["accepted"], len(best["rivals"])) == (rome["id"], True, 1)
            assert not (await call("explain", belief="Oslo"))["accepted"]
            await call("confirm", id=sings["id"])
            assert kb.explain(sings["id"]).authority == 1

            gone = await call("retract", id=[rome["id"]])
            assert len(kb.beliefs()) == 3
            await call("undo", revision=gone["revision"])
            count = "MATCH (b:Belief {graph: $graph}) RETURN count(b) AS n"
            assert (await call("query", cypher=count))["rows"] == [{"n": 4}]

    anyio.run(journey)


def test_errors_name_cause_and_mend_and_no_tool_reaches_a_file_or_another_graph(kb, driver, file):
    kb.load(file("source,subject,predicate,object\na,Ann,born,1984\n"))
    checks = file("subject,predicate,object\nAnn,born,1948\n", "checks.csv")
    kg_rz.connect(other := f"{kb.graph}-other", driver=driver).demo()
    kb.apply([{"op": "add", "id": f"n{n}", "text": f"word {'x' * 3000}"} for n in range(60)])
    refused = [
        ("confirm", {"subject": str(checks)}, "Give either"),
        ("confirm", {"values": str(checks)}, "It takes an object with id, subject"),
        ("confirm", {"subject": "Anne", "predicate": "born", "object": 1}, "Did you mean 'Ann'"),
        ("remember", {"memories": [{"subject": str(checks)}]}, "either as `subject`"),
        ("remember", {"memories": [OSLO, ROME | {"time": "soon"}]}, "like 2026-03-01"),
        ("remember", {"memories": []}, "minItems"),
        ("recall", {"about": "Ann", "graph": other}, "It takes an object with about, limit"),
        ("drop", {}, "There is no tool 'drop'. Choose from remember"),
        ("query", {"cypher": "MATCH (n {graph: $graph}) DETACH DELETE n"}, "may only read"),
        ("query", {"cypher": f"LOAD CSV FROM '{checks.as_uri()}' AS r RETURN r"}, "LOAD CSV"),
        ("query", {"cypher": "MATCH (b:Belief) RETURN b.text"}, "other graphs"),
    ]

    async def journey():
        async with agent(mode="legacy") as call:
            for tool, arguments, expected in refused:
                said = await call.error(tool, **arguments)
                assert expected in said and "--" not in said
            theirs = await call("query", cypher="reliable", parameters={"graph": other})
            assert theirs["count"] == 1
            long = await call("recall", about="word", limit=50)
            assert long["has_more"] and "was cut" in long["notes"][-1]
            assert len(json.dumps(long, ensure_ascii=False)) < 31_000

    anyio.run(journey)
    assert kb.figures()["revision"] == 2


def test_a_read_only_server_offers_and_does_only_what_reads(kb, server):
    kb.remember(**OSLO)

    async def journey():
        async with agent("--read-only") as call:
            listed = (await call.client.list_tools()).tools
            assert [tool.name for tool in listed] == ["recall", "check", "explain", "query"]
            assert all(tool.annotations.read_only_hint for tool in listed)
            assert "only reads" in await call.error("remember", memories=[ROME])
            assert (await call("check", **ROME))["conflicts"]

    anyio.run(journey)
    assert kb.figures()["revision"] == 1


def test_two_clients_at_once_lose_nothing_and_see_each_other(kb, server):
    async def one(town):
        async with agent(name=town) as call, anyio.create_task_group() as calls:
            for n in range(4):
                memory = OSLO | {"subject": f"person {n}", "object": town}
                calls.start_soon(lambda memory=memory: call("remember", memories=[memory]))

    async def both():
        async with anyio.create_task_group() as clients:
            for town in ("Oslo", "Rome"):
                clients.start_soon(one, town)

    anyio.run(both)
    assert (len(kb.beliefs()), len(kb.conflicts()), len(kb.history())) == (8, 4, 8)


def test_the_handshake_does_not_wait_for_neo4j_and_only_protocol_is_printed(tmp_path):
    """The jars are to come from a mirror of this test's own, which keeps the fetch waiting."""
    hello = {
        "protocolVersion": "2025-06-18",
        "capabilities": {},
        "clientInfo": {"name": "a", "version": "1"},
    }
    messages = [
        {"id": 1, "method": "initialize", "params": hello},
        {"method": "notifications/initialized"},
        {"id": 2, "method": "tools/list"},
    ]
    with socket.create_server(("127.0.0.1", 0)) as mirror:
        own = {
            "KG_RZ_HOME": str(tmp_path / "home"),
            "KG_RZ_CACHE": str(tmp_path / "cache"),
            "KG_RZ_MAVEN_MIRROR": f"http://127.0.0.1:{mirror.getsockname()[1]}",
            "NO_PROXY": "127.0.0.1",
        }
        env = {name: value for name, value in os.environ.items() if name != "NEO4J_URI"} | own
        pipes = dict.fromkeys(["stdin", "stdout"], subprocess.PIPE)
        command = [sys.executable, "-m", "kg_rz", "mcp"]
        with subprocess.Popen(command, env=env, text=True, **pipes) as process:
            try:
                mirror.settimeout(60)
                with mirror.accept()[0]:
                    process.stdin.writelines(
                        json.dumps({"jsonrpc": "2.0"} | m) + "\n" for m in messages
                    )
                    process.stdin.flush()
                    answers = [json.loads(process.stdout.readline()) for _ in range(2)]
                    assert process.communicate(timeout=30)[0] == ""
            finally:
                process.kill()
    assert answers[0]["result"]["serverInfo"]["name"] == "kg-rz"
    assert len(answers[1]["result"]["tools"]) == 8


def test_the_tools_take_the_declared_fields():
    memory = TOOLS["remember"].input_schema["properties"]["memories"]["items"]
    for name, schema in [
        ("remember", memory),
        *((n, TOOLS[n].input_schema) for n in ("retract", "undo")),
    ]:
        assert list(schema["properties"]) == [field.name for field in CHANGES[name].fields]


OWN = "(b:Belief {graph: $graph})"


@pytest.mark.parametrize(
    "query",
    [
        f"MATCH {OWN} RETURN b.text, b.status ORDER BY b.text LIMIT 5",
        "MATCH (b:ACCEPTED) WHERE b.graph = $graph AND (b.zone = 1 OR b.side = 0) RETURN count(*)",
        "MATCH (b:Belief {graph: $graph, id: 'gutter'})-[:SUPPORTS*1..3]->(c) RETURN c.id",
        f"MATCH {OWN}-[r:CONTRADICTS]->(c) RETURN b.id, r.weight, c.id",
        f"MATCH {OWN} OPTIONAL MATCH (b)<-[:SUPPORTS]-(c) RETURN b.id, count(c)",
        f"MATCH {OWN} WHERE b.text CONTAINS 'a' AND EXISTS {{ (b)-[:SUPPORTS]->() }} RETURN b.id",
        "MATCH (z:ReasoningZone {graph: $graph})<-[:IN_ZONE]-(b) RETURN z.id, collect(b.id)",
    ],
)
def test_a_query_that_keeps_to_its_graph_is_run(kb, query):
    kb.demo()
    assert not kb.guarded_query(query, own_graph=True).empty


@pytest.mark.parametrize(
    "query",
    [
        "MATCH (n) RETURN count(n)",
        "MATCH (g:BeliefGraph) RETURN g.name",
        "MATCH (b:Belief {graph: 'other'}) RETURN b",
        "MATCH (b:Belief {graph: 'other', id: 'gutter'}) RETURN b",
        "MATCH (b:Belief) WHERE b.graph = $graph OR b.zone = 1 RETURN b",
        "MATCH (b:Belief) WHERE NOT b.graph = $graph RETURN b",
        "MATCH (b:Belief) WHERE b.graph = $graph + '-other' RETURN b",
        f"MATCH {OWN}, (c:Belief) RETURN c",
        f"MATCH {OWN} RETURN b.id AS id UNION MATCH (b:Belief) RETURN b.id AS id",
        f"MATCH {OWN} RETURN COLLECT {{ MATCH (c:Belief) RETURN c.text }}",
        f"MATCH {OWN} RETURN CASE WHEN b.zone = 1 THEN [(c)-[:SUPPORTS]->(d) | c.text] END",
        f"MATCH {OWN} RETURN [x IN [1] | COUNT {{ (c:Belief) }}]",
        "MATCH ()-[r:SUPPORTS]->() RETURN r",
        "CALL db.index.fulltext.queryNodes('kg_rz_text', 'wall') YIELD node RETURN node",
    ],
)
def test_one_that_might_not_is_refused(kb, query):
    kb.demo()
    with pytest.raises(kg_rz.QueryError, match="other graphs"):
        kb.guarded_query(query, own_graph=True)
