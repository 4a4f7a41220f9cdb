"""The command line, as a user types it."""

import json
import os
import shlex
import subprocess
import sys

import pytest

import kg_rz
from tests.support.graphs import rows, triangle


@pytest.fixture
def example(kb):
    return kb.demo()


def test_the_example_has_a_credible_loser_a_distrusted_winner_and_a_cycle(example):
    beliefs = example.result.beliefs.set_index("id")
    assert rows(beliefs.loc[["gutter", "rising"]], "credibility", "accepted") == [
        (0.2, True),
        (0.9, False),
    ]
    assert example.result.witness("replaster") == ["replaster", "dry-first", "fix-gutter"]


def test_demo_prints_the_answers_their_cypher_and_the_browser(cli, server):
    printed = cli("demo").stdout
    reliable, conflicts = printed.split("What conflicts")
    assert "A leaking gutter" in reliable and "damp-proof course" not in reliable
    assert "damp-proof course" in conflicts
    assert "MATCH (b:ACCEPTED" in printed and server.browser in printed
    assert json.loads(cli("demo", "--json").stdout)["graph"] == "demo"


def test_load_says_what_it_read_and_warns_on_standard_error(cli, kb, file):
    path = file("from,to,relation\na,b,supports\nb,c,cites\nc,a,attacks\n")
    done = cli("load", path)
    assert "3 beliefs, 1 support, 1 contradiction, 1 neutral edge" in done.stdout
    assert "--map cites=support" in done.stderr and "cites" not in done.stdout
    assert "nothing changed" in cli("load", path).stdout
    report = json.loads(
        cli("load", path, "--map", "cites=support", "--theta", "0", "--json").stdout
    )
    assert (report["edges_added"], report["edges_removed"], report["run"]["left_out"]) == (1, 1, 1)


def test_run_keeps_the_last_settings_until_told_otherwise(cli, example):
    cli("run", "--eta", "0")
    assert json.loads(cli("run", "--json").stdout)["settings"]["eta"] == 0
    assert json.loads(cli("run", "--defaults", "--json").stdout)["settings"]["eta"] == 0.5


def test_analyze_needs_no_database(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("KG_RZ_HOME", str(tmp_path / "unused"))
    kg_rz.write(triangle(), path := tmp_path / "graph.json")
    assert "a [+] b [+] c [-] a" in cli("analyze", path).stdout
    found = json.loads(cli("analyze", path, "--json").stdout)
    assert found["beliefs"][-1] | {"confidence": 0} == {
        "id": "a", "text": None, "credibility": 1, "confidence": 0, "status": "defeated",
        "accepted": False, "zone": None, "side": None, "dispute": 0,
    }  # fmt: skip
    assert found["run"]["certificate"] == "row sums"
    assert not (tmp_path / "unused").exists()


@pytest.mark.parametrize(
    ("arguments", "ids"),
    [
        ("beliefs --limit 2", ["dry-first", "gutter"]),
        ("beliefs --status defeated", ["replaster", "inject"]),
        ("beliefs --accepted --status assumed", ["north", "salts"]),
        ("beliefs PIPE --accepted", ["pipe-route"]),
        ("beliefs damp --zone 1", ["inject"]),
        ("conflicts 'rising from'", ["gutter", "high-patch", "dry-skirting"]),
        ("conflicts gutter", ["gutter", "gutter"]),
        ("conflicts --cycles", ["replaster"]),
        ("conflicts dry-first --cycles", ["replaster"]),
        ("conflicts lease --cycles", []),
        ("zones", [1]),
        (
            "query 'MATCH (b:Belief {graph: $graph, id: $n}) RETURN b.id AS id' --param n=moss",
            ["moss"],
        ),
    ],
)
def test_questions_as_json_and_as_tables(cli, example, arguments, ids):
    assert [row["id"] for row in json.loads(cli(*shlex.split(arguments), "--json").stdout)] == ids
    assert len(cli(*shlex.split(arguments)).stdout.splitlines()) == len(ids) + 1


def test_a_long_list_is_cut_for_people_and_says_so(cli, example):
    done = cli("beliefs")
    assert len(done.stdout.splitlines()) == 21 and "--limit 0" in done.stderr
    assert len(cli("beliefs", "--limit", "0").stdout.splitlines()) == 32


def test_a_query_gives_any_value_as_strict_json(cli, example):
    query = """MATCH p = (a:Belief {graph: $graph, id: 'lease'})-[r:SUPPORTS]->()
               RETURN a, r, p, 0.0 / 0.0 AS nan, 1.0 / 0.0 AS far, date('2020-01-02') AS day,
                      duration({days: 1}) AS span, point({x: 1, y: 2}) AS spot, [1, null] AS list"""
    (row,) = json.loads(cli("query", query, "--json").stdout, parse_constant=pytest.fail)
    assert (row["a"]["said_by"], row["r"]["weight"], len(row["p"])) == ("lease", 0.8, 3)
    assert list(row.values())[3:] == [None, "inf", "2020-01-02", "P1D", [1, 2], [1, None]]


def test_a_query_writes_only_when_told_to(cli, kb, cypher):
    create = "CREATE (:Belief {graph: $graph, id: 'a'})"
    assert "--write" in cli("query", create, code=1).stderr
    cli("query", create, "--write")
    assert cypher("MATCH (b:Belief {graph: $graph}) RETURN b.id") == {("a",)}


def test_drop_asks_first(cli, kb, example):
    assert "--yes" in cli("drop", code=1).stderr
    cli("drop", input="n\n", code=1)
    assert kb.graph in cli("graphs").stdout
    assert "31 beliefs" in cli("drop", input="y\n").stderr
    assert kb.graph not in [row["name"] for row in json.loads(cli("graphs", "--json").stdout)]


def test_a_users_text_is_neither_markup_nor_a_terminal_command(cli, kb, file):
    path = file("id,text,credibility\n\x1b[2Ja,[bold]x[/] :smile: \x1b]0;t\x07\u202e,1\n")
    cli("load", path)
    for printed in (cli("beliefs", color=True).stdout, cli("analyze", path).stdout):
        assert r"[bold]x[/] :smile: \x1b]0;t\x07\u202e" in printed
        assert "\x1b[2J" not in printed and "\x07" not in printed


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("load missing.csv", 1, "missing.csv: there is no such file"),
        ("load missing.csv --alpha 1", 2, "--alpha must be"),
        ("run --theta high", 2, "--theta must be"),
        ("zones --graph ''", 2, "A graph's name"),
        ("query nonsense", 1, "These have names: about_entity, "),
        ("query x --param n", 2, "NAME=VALUE"),
        ("zones --env-file missing.env", 1, "missing.env: No such file"),
    ],
)
def test_a_wrong_call_is_refused_before_a_server_is_started(
    cli, tmp_path, monkeypatch, arguments, code, message
):
    monkeypatch.setenv("KG_RZ_HOME", str(tmp_path / "unused"))
    done = cli(*shlex.split(arguments), code=code)
    assert message in done.stderr and not done.stdout
    assert not (tmp_path / "unused").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("beliefs --zone 99", "has no zone 99"),
        ("conflicts damp", "fits several beliefs"),
        ("query 'MATCH n'", "Invalid input"),
        ("query 'RETURN $x'", "--param NAME=VALUE"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(cli, example, arguments, message):
    assert message in cli(*shlex.split(arguments), code=1).stderr


def test_db_env_can_be_evaluated_by_a_shell(cli, server):
    lines = [shlex.split(line) for line in cli("db", "env").stdout.splitlines()]
    assert lines == [["export", f"{name}={value}"] for name, value in server.variables().items()]
    assert server.uri in cli("db", "status").stdout


def test_output_survives_a_terminal_that_knows_only_ascii(file):
    command = [sys.executable, "-m", "kg_rz", "analyze", file("é b 1\n")]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "cp437"}, capture_output=True
    )
    assert done.returncode == 0 and "é".encode("cp437") in done.stdout


def test_help_imports_no_heavy_library():
    script = "import sys, kg_rz.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "click" in loaded.split()
    assert not {"numpy", "pandas", "neo4j", "rich"} & set(loaded.split())
