"""The named queries, and the guard for queries from others."""

import http.server
import re
import threading
from unittest.mock import ANY

import pytest

import kg_rz
from kg_rz import KnowledgeBase, QueryError
from kg_rz.workflows.files import Upload
from tests.support import ROOT
from tests.support.graphs import clique, make, rows

NAMES = KnowledgeBase.queries()["name"].tolist()
PLACES = """source,subject,predicate,object
a,mill,in,Ash
b,mill,in,ASH
c,mill,in,Elm
a,Ash,part of,Shire
a,Elm,part of,Shire"""
#: For each query: the graph, the parameters, some columns, and their first rows.
KNOWN = {
    "reliable": ("wall", {}, "belief", [["The wall must dry before replastering"]]),
    "rejected": ("wall", {}, "belief against", [["Damp is rising from the ground", ANY]] * 3),
    "most_disputed": ("wall", {}, "id supports contradictions", [["replaster", 1, 1]]),
    "zone_members": ("wall", {"zone": 1}, "id side", [["dry-first", 0], ["gutter", 0]]),
    "zone_sides": ("wall", {}, "side beliefs led_by", [[0, 10, ANY], [1, 1, ["inject"]], None]),
    "zone_graph": ("wall", {}, "edge", [[{"weight": 0.6, "type": "supports", "origin": ANY}]]),
    "zone_boundary": (
        "wall",
        {},
        "member direction outsider",
        [["inject", "in", "rising"], ["landlord-pays", "in", "tenant-pays"]],
    ),
    "strongest_conflicts": ("wall", {}, "id rival", [["landlord-pays", "tenant-pays"]]),
    "credible_but_defeated": ("wall", {}, "id", [["rising"], ["inject"], None]),
    "doubted_but_accepted": ("wall", {}, "id", [["gutter"], None]),
    "unbacked": ("wall", {}, "id", [["north"], ["salts"], None]),
    "support_paths": (
        "wall",
        {"belief": "dry-first"},
        "path",
        [[[*way, "dry-first"]] for way in (["fix-gutter"], ["traps"], ["gutter", "fix-gutter"])],
    ),
    "search": ("wall", {"text": "gutter AND storm*"}, "id zone", [["overflow", 1], None]),
    "several_zones": ("camps", {}, "id zones", [["x", [1, 2]], None]),
    "accepted_values": (
        "village",
        {"entity": "the mill"},
        "value sources",
        [["1821", ["county atlas", "parish register"]], None],
    ),
    "values": ("village", {"subject": "the mill"}, "object verdict", [["1821", "settled"], None]),
    "about_entity": (
        "places",
        {"entity": "Ash"},
        "statement",
        [["mill in Ash"], ["Ash part of Shire"], None],
    ),
    "entity_path": (
        "places",
        {"from": "mill", "to": "Elm"},
        "statement",
        [["mill in Ash"], ["Ash part of Shire"], ["Elm part of Shire"], None],
    ),
    "rests_on_source": (
        "village",
        {},
        "source text",
        [["parish register", "the school built 1902"], None],
    ),
}


@pytest.fixture(scope="module")
def graphs(driver):
    found = {
        name: kg_rz.connect(f"queries-{name}", driver=driver)
        for name in ("wall", "village", "camps", "places")
    }
    found["wall"].demo()
    found["village"].load(ROOT / "examples" / "village.csv", single_valued="built", calibrate=True)
    found["places"].load(Upload("places.csv", PLACES.encode()), single_valued="in")
    camps = make(clique("abcde") + clique("pqrst") + "a+x b+x p+x q+x")
    found["camps"].load(camps, extractor="cohesive", theta=0)
    return found


@pytest.mark.parametrize("name", NAMES)
def test_each_query_gives_its_known_rows(graphs, name):
    graph, parameters, columns, expected = KNOWN[name]  # None stands for the end
    for ask in (graphs[graph].query, graphs[graph].guarded_query):
        found = ask(name, parameters)[columns.split()].to_numpy().tolist()
        assert [*found, None][: len(expected)] == expected


@pytest.mark.parametrize("name", NAMES)
def test_each_query_runs_with_its_own_parameters_and_scans_no_more_than_a_label(
    graphs, driver, name
):
    text = KnowledgeBase.cypher(name)
    given = re.search(r"^// :param (.*)", text, re.M)[1]
    parameters = driver.execute_query(f"RETURN {given}").records[0][0]
    assert set(re.findall(r"\$(\w+)", text)) == set(parameters)
    plan = driver.execute_query(f"PROFILE {text}", parameters).summary.profile
    assert not re.search("AllNodesScan|AllRelationshipsScan", str(plan))


def test_the_command_lists_shows_and_runs_them(cli, kb):
    kb.demo()
    assert all(name in cli("query").stdout for name in NAMES)
    assert cli("query", "zone-sides", "--show").stdout == KnowledgeBase.cypher("zone_sides")
    assert "overflow" in cli("query", "search", "--param", "text=storms").stdout
    assert "--param" in cli("query", "search", code=1).stderr


@pytest.fixture
def listener():
    """A server of the test's own, which notes what Neo4j asks of it."""

    class Noting(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            it.asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"a\n")

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Noting) as it:
        it.asked, it.url = [], f"http://127.0.0.1:{it.server_port}/x.csv"
        threading.Thread(target=it.serve_forever, args=(0.01,)).start()
        yield it
        it.shutdown()


@pytest.mark.parametrize(
    "text",
    [
        "LOAD CSV FROM $url AS row RETURN row",
        "lOaD /* hidden */ cSv FROM $url AS row RETURN row",
        "CYPHER 5 CALL () { LOAD CSV FROM $url AS row RETURN row } RETURN row",
        "RETURN 1 AS row UNION LOAD CSV FROM $url AS row RETURN row",
        "RETURN COLLECT { LOAD CSV FROM $url AS row RETURN row } AS rows",
        "UNWIND [1] AS n RETURN CASE WHEN n = 1 THEN COUNT { LOAD CSV FROM $url AS r } END",
        "RETURN [n IN [1] | COLLECT { LOAD CSV FROM $url AS row RETURN row }] AS rows",
        "PROFILE LOAD CSV FROM $url AS row RETURN row",
    ],
)
def test_the_guard_lets_no_query_fetch_an_address(kb, listener, text):
    with pytest.raises(QueryError):
        kb.guarded_query(text, {"url": listener.url})
    assert listener.asked == []
    kb.query("LOAD CSV FROM $url AS row RETURN row", url=listener.url)
    assert listener.asked


@pytest.mark.parametrize(
    "text",
    [
        "CREATE (:Belief {graph: $graph, id: 'x'})",
        "SHOW USERS",
        "SHOW SETTINGS",
        "SHOW TRANSACTIONS",
        "SHOW INDEXES",
        "TERMINATE TRANSACTIONS 'neo4j-transaction-0'",
        "CALL db.clearQueryCaches()",
        "CALL dbms.listConfig()",
        "CALL `dbms`.`listConfig`() YIELD name RETURN name",
        "RETURN COLLECT { CALL dbms.listConfig() YIELD value RETURN value } AS all",
        "RETURN [n IN [1] | COLLECT { CALL dbms.listConfig() YIELD value RETURN value }] AS all",
        "USE system SHOW DATABASES",
        "CREATE INDEX FOR (n:Nothing) ON (n.x)",
        "UNWIND range(0, 10000) AS n RETURN n",
        "RETURN nonsense(",
    ],
)
def test_the_guard_refuses_writes_administration_procedures_and_floods(kb, snapshot, text):
    with pytest.raises(QueryError):
        kb.guarded_query(text)
    assert snapshot() == {}


def test_the_guard_goes_by_the_plan_and_not_by_words(kb):
    text = "CALL db.labels() YIELD label RETURN 'LOAD CSV' AS `SHOW USERS`, count(*) >= 0 AS ok"
    kb.demo()
    assert rows(kb.guarded_query(f"{text} // CALL dbms.listConfig()")) == [("LOAD CSV", True)]
    assert rows(kb.guarded_query("RETURN duration.between(date(), date()).days")) == [(0,)]


def test_the_guard_ends_a_query_that_takes_too_long(kb):
    endless = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a * b % 7)"
    with pytest.raises(QueryError, match="more than 1 seconds"):
        kb.guarded_query(endless, seconds=1)
