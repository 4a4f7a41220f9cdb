"""The facts of a user's own graph: their statements, their verdicts, and following their edits."""

import asyncio
import re
import shlex
import uuid
from datetime import UTC, datetime

import pytest

import kg_rz
from kg_rz.store.commit import backlog
from tests.support.graphs import rows

OURS = "Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone"
PEOPLE = """CREATE (ada:Person {name: 'Ada', born: 1815, home: point({x: 1, y: 2}), rz_own: 1}),
    (bob:Person {name: 'Bob'}), (ash:Town {name: 'Ash'}), (elm:Town {name: 'Elm'}),
    (ada)-[:BORN_IN {source: 'atlas'}]->(ash), (ada)-[:BORN_IN {source: 'register'}]->(ash),
    (ada)-[:BORN_IN {source: 'blog'}]->(elm), (bob)-[:BORN_IN]->(elm), (ada)-[:KNOWS]->(bob)"""
ACCEPTED = "MATCH (p:Person)-[:BORN_IN {rz_accepted: true}]->(town) RETURN p.name, town.name"
EVERYTHING = f"""MATCH (n:!({OURS})) RETURN elementId(n), properties(n),
    COLLECT {{ MATCH (n)-[r]->() RETURN properties(r) ORDER BY elementId(r) }}"""


@pytest.fixture(autouse=True)
def no_other_graph(cypher):
    """These tests mirror all of the database, so it must hold nothing else of a user's."""
    cypher(f"MATCH (n:!({OURS})) DETACH DELETE n")
    yield
    cypher(f"MATCH (n:!({OURS})) DETACH DELETE n")


@pytest.fixture
def born(kb, cypher):
    cypher(PEOPLE)
    kb.mirror(type="BORN_IN", single_valued="BORN_IN", annotate=True)


def link(cypher, person, town, times=1):
    cypher(
        "MATCH (p:Person {name: $p}), (t:Town {name: $t}) UNWIND range(1, $n) AS _ "
        "CREATE (p)-[:BORN_IN]->(t)",
        p=person,
        t=town,
        n=times,
    )


@pytest.mark.parametrize("undo", ["mirror --no-annotate", "drop --yes"])
def test_verdicts_go_on_relationships_and_come_off_whole(kb, cypher, cli, driver, undo):
    cypher(PEOPLE)
    before = driver.execute_query(EVERYTHING).records
    cli(*shlex.split("mirror --type BORN_IN --single-valued BORN_IN --property born --annotate"))
    assert cypher(ACCEPTED) == {("Ada", "Ash"), ("Bob", "Elm")}
    assert cypher("MATCH (p:Person {name: 'Ada'}) RETURN p.rz_born_accepted") == {(True,)}
    assert set(kb.sources()["id"]) == {"atlas", "register", "blog", "(mirror)"}
    cli(*undo.split())
    assert driver.execute_query(EVERYTHING).records == before


def test_a_label_chooses_the_subjects(kb, cypher):
    cypher(PEOPLE)
    assert len(kb.mirror("Person", "BORN_IN", single_valued="BORN_IN").result.conflicts()) == 1
    assert len(kb.mirror("Person").result.conflicts()) == 1


def test_run_follows_edits_and_says_so_and_parallel_relationships_are_votes(kb, cypher, cli, born):
    revision = kb.figures()["revision"]
    assert kb.run().followed is None and kb.figures()["revision"] == revision
    link(cypher, "Bob", "Ash", times=2)
    said = cli("run").stdout
    assert "Followed your edits: added 1 belief" in said
    assert (
        "Now accepted: 'Bob BORN_IN Ash'" in said and "longer accepted: 'Bob BORN_IN Elm'" in said
    )
    assert cypher(ACCEPTED) == {("Ada", "Ash"), ("Bob", "Ash")}
    link(cypher, "Bob", "Elm", times=2)
    assert "nothing changed" not in cli("mirror").stdout
    assert cypher(ACCEPTED) == {("Ada", "Ash"), ("Bob", "Elm")}


def test_verdicts_follow_changes_and_following_leaves_those_standing(kb, cypher, born):
    kb.retract("Ada BORN_IN Ash")
    kb.revise("Bob BORN_IN Elm", credibility=0.01)
    assert cypher(ACCEPTED) == {("Ada", "Elm")}
    cypher("MATCH (t:Town {name: 'Ash'}) CREATE (:Person {name: 'Cy'})-[:BORN_IN]->(t)")
    assert kb.run().followed["beliefs_added"] == 1
    assert cypher(ACCEPTED) == {("Ada", "Elm"), ("Cy", "Ash")}
    kb.undo(2)
    assert cypher(ACCEPTED) == {("Ada", "Ash"), ("Bob", "Elm"), ("Cy", "Ash")}


def test_a_relationship_that_gains_a_period_or_loses_its_properties_is_marked_again(
    kb, cypher, born
):
    cypher("MATCH (:Person {name: 'Bob'})-[r:BORN_IN]->() SET r = {valid_from: date('1900-01-01')}")
    kb.run()
    assert ("Bob", "Elm") in cypher(ACCEPTED)


def test_many_verdicts_are_renewed_in_turns(kb, cypher, born, monkeypatch):
    monkeypatch.setattr(backlog, "_AT_ONCE", 1)
    kb.run(theta=1)
    assert cypher(ACCEPTED) == set()


def test_watching_yields_each_edit(kb, cypher, born):
    watching = kb.watch(every=0.01)
    for town in ("Ash", "Elm"):
        link(cypher, "Bob", town, times=3)
        assert next(watching).result.followed["accepted"] == [f"Bob BORN_IN {town}"]
    with pytest.raises(kg_rz.NotFoundError, match="no mirror"):
        kb.drop()
        next(watching)


def test_a_run_keeps_the_beliefs_when_all_that_was_mirrored_is_gone(kb, cypher, born, caplog):
    cypher("MATCH (n:Person) DETACH DELETE n")
    assert len(kb.run().beliefs) == 3 and "Nothing is left" in caplog.text
    assert kb.mirror().changes["beliefs_removed"] == 3


@pytest.mark.parametrize("name", ["Ada", "A. Lovelace"])
def test_duplicates_are_one_entity_once_same_as_joins_them(kb, cypher, name):
    cypher(PEOPLE)
    cypher(
        "MATCH (t:Town {name: 'Elm'}) CREATE (:Person {name: $name, born: 1816})-[:BORN_IN]->(t)",
        name=name,
    )
    assert kb.mirror(type="BORN_IN", single_valued="born").result.conflicts().empty
    cypher("MATCH (a {born: 1815}), (b {born: 1816}) CREATE (b)-[:SAME_AS]->(a)")
    assert rows(kb.run().conflicts(), "predicate") == [("born",)]


@pytest.mark.parametrize("how", [{"label": "Odd"}, {"query": "MATCH (n:Odd) RETURN n"}])
def test_each_type_of_value_is_read_and_embeddings_are_not(kb, cypher, how):
    cypher(
        "CREATE (:Odd {id: 'a', at: date('-0044-03-15'), seen: datetime('2020-01-01T10:00:00Z'), "
        "place: point({x: 1, y: 2}), takes: duration('P1D'), raw: $raw, name_embedding: [0.5], "
        "v: [i IN range(1, 40) | i / 7.0]})",
        raw=b"\0",
    )
    report = kb.mirror(**how)
    stored = "MATCH (b:Belief {graph: $graph}) RETURN b.at, b.seen, b.place, b.takes, b.v, b.raw"
    assert cypher(stored) == {
        ("-0044-03-15", "2020-01-01T10:00:00Z", "POINT(1.0 2.0)", "P1D", None, None)
    }
    assert "'raw', 'v', 'name_embedding'" in report.files[0]["notes"][0]
    assert len(kb.mirror(**how, property="*").result.beliefs) == 4


class TestNodesWithNoId:
    TEXTS = "MATCH (n:Claim) RETURN n.text, n.rz_confidence"

    @pytest.fixture(params=[True, False], ids=["annotated", "untouched"])
    def annotated(self, request, kb, cypher):
        cypher("CREATE (:Claim {text: 'wet', by: 'x'})-[:SUPPORTS]->(:Claim {text: 'rain'})")
        kb.mirror("Claim", annotate=request.param)
        kb.revise("wet", credibility=0.01)
        return request.param

    def doubted(self, kb):
        return kb.run().beliefs.query("credibility == 0.01")["text"].tolist()

    def test_changes_stay_with_nodes_that_a_restore_numbers_anew(self, kb, cypher, annotated):
        cypher(
            "MATCH (a:Claim)-->(b) CREATE (c:Claim)-[:SUPPORTS]->(d:Claim) "
            "SET c = properties(a), d = properties(b) DETACH DELETE a, b"
        )
        kb.revise("rain", credibility=0.01)
        verdicts = rows(kb.beliefs(), "text", "confidence")
        assert cypher(self.TEXTS) == {(text, c if annotated else None) for text, c in verdicts}
        assert sorted(self.doubted(kb)) == ["rain", "wet"]

    def test_they_stay_with_an_edited_node(self, kb, cypher, annotated):
        cypher("MATCH (n:Claim {text: 'wet'}) SET n.by = 'y'")
        assert self.doubted(kb) == ["wet"]

    def test_they_never_pass_to_a_new_node_with_the_same_number(self, kb, cypher, annotated):
        cypher("MATCH (n:Claim {text: 'wet'})-[r]->() SET n = {text: 'fog'} DELETE r")
        kb.revise("rain", credibility=0.9)
        assert ("fog", None) in cypher(self.TEXTS)
        assert self.doubted(kb) == []


class TestWithNoOption:
    def suggested(self, cli, kb):
        said = cli("mirror").stdout
        assert kb.graph not in set(kb.graphs()["name"])
        cli(*shlex.split(re.search(r"^  kg-rz (.*)", said, re.MULTILINE)[1]))
        return said

    def test_an_ordinary_graph_gets_its_command(self, kb, cypher, cli, service):
        cypher(PEOPLE)
        assert "mirror --type BORN_IN --single-valued BORN_IN" in self.suggested(cli, kb)
        assert len(kb.conflicts()) == 1
        assert (
            service.get(f"api/graphs/{kb.graph}/survey").json()["options"] == kb.survey()["options"]
        )

    def test_an_argument_is_mirrored_at_once(self, kb, cypher, cli):
        cypher("CREATE (:Claim {id: 'a'})-[:REFUTES]->(:Claim {id: 'b'})")
        cli("mirror")
        assert len(kb.conflicts()) == 1

    @pytest.mark.parametrize(
        ("tool", "made", "sources"),
        [
            (
                "neo4j-graphrag",
                """CREATE (a:__Entity__:Person {name: 'Ada'}) WITH a
                UNWIND [['Ash', 'a.pdf'], ['Elm', 'b.pdf']] AS said
                CREATE (a)-[:BORN_IN]->(:__Entity__ {name: said[0]})-[:FROM_CHUNK]->
                  (c:Chunk {text: 'x', embedding: [0.5]})-[:FROM_DOCUMENT]->
                  (:Document {path: said[1]}),                  (a)-[:FROM_CHUNK]->(c)""",
                {"a.pdf", "b.pdf"},
            ),
            (
                "LangChain",
                """CREATE (a:Person {id: 'Ada'}) WITH a
                UNWIND [['Ash', 'a.pdf'], ['Elm', 'b.pdf']] AS said
                CREATE (a)-[:BORN_IN]->(:Town {id: said[0]})<-[:MENTIONS]-
                  (:Document {id: said[0] + '1', text: 'x', source: said[1]})-[:MENTIONS]->(a)""",
                {"a.pdf", "b.pdf"},
            ),
            (
                "LightRAG",
                """CREATE (a:base {entity_id: 'Ada', description: 'x'}) WITH a
                UNWIND [['Ash', 'a.pdf<SEP>c.pdf'], ['Elm', 'b.pdf']] AS said
                CREATE (a)<-[:DIRECTED {keywords: 'born in', description: 'Ada is of ' + said[0],
                  source_id: 'chunk', file_path: said[1]}]-(:base {entity_id: said[0]})""",
                {"a.pdf", "b.pdf", "c.pdf"},
            ),
            (
                "mcp-neo4j-memory",
                """CREATE (a:Memory {name: 'Ada', type: 'person', observations: ['Likes tea']})
                WITH a UNWIND ['Ash', 'Elm'] AS town
                CREATE (a)-[:BORN_IN]->(:Memory {name: town, type: 'town', observations: []})""",
                {"(mirror)"},
            ),
        ],
        ids=["neo4j-graphrag", "LangChain", "LightRAG", "mcp-neo4j-memory"],
    )
    def test_a_known_tool_gives_statements_with_their_sources(
        self, kb, cypher, cli, tool, made, sources
    ):
        cypher(made)
        assert len(kb.mirror().result.beliefs) == 2 + (tool == "mcp-neo4j-memory")
        kb.drop()
        if tool == "LightRAG":
            kb.mirror(single_valued="born in")
        else:
            assert f"built by {tool}" in self.suggested(cli, kb)
        assert set(kb.sources()["id"]) == sources
        assert rows(kb.conflicts(), "subject") == [("Ada",)]


def test_a_path_of_the_users_leads_to_the_sources(kb, cypher):
    cypher("CREATE ({name: 'Ash'})<-[:BORN_IN]-({name: 'Ada'})-[:IN]->(:File {name: 'a'})")
    result = kb.mirror(source_path="IN").result
    assert rows(result.values(), "subject", "object", "sources") == [("Ada", "Ash", ["a"])]


@pytest.mark.filterwarnings("ignore")
def test_what_graphiti_itself_writes(kb, cypher, server, monkeypatch):
    monkeypatch.setenv("GRAPHITI_TELEMETRY_ENABLED", "false")
    from graphiti_core.driver.neo4j_driver import Neo4jDriver
    from graphiti_core.edges import EntityEdge, EpisodicEdge
    from graphiti_core.nodes import EntityNode, EpisodeType, EpisodicNode

    def year(number):
        return number and datetime(number, 1, 1, tzinfo=UTC)

    common = {"group_id": "g", "created_at": year(2024)}
    names = ["Acme", "Ann", "Bob", "Cy"]
    nodes = {name: EntityNode(name=name, name_embedding=[0.1, 0.2], **common) for name in names}
    episode = EpisodicNode(
        name="chat",
        source=EpisodeType.text,
        source_description="",
        content="x",
        valid_at=year(2024),
        **common,
    )
    mention = EpisodicEdge(
        source_node_uuid=episode.uuid, target_node_uuid=nodes["Acme"].uuid, **common
    )
    edges = [
        EntityEdge(
            source_node_uuid=nodes["Acme"].uuid,
            target_node_uuid=nodes[name].uuid,
            name="LED_BY",
            fact=f"{name} leads Acme",
            fact_embedding=[0.1, 0.2],
            episodes=[episode.uuid, *(str(uuid.uuid4()) for _ in range(more))],
            valid_at=year(start),
            invalid_at=year(end),
            **common,
        )
        for name, start, end, more in [
            ("Ann", 2010, 2015, 0),
            ("Bob", 2015, None, 2),
            ("Cy", 2016, None, 0),
        ]
    ]

    async def save(*things):
        monkeypatch.setattr(
            Neo4jDriver, "build_indices_and_constraints", lambda _: asyncio.sleep(0)
        )
        driver = Neo4jDriver(server.uri, server.username, server.password)
        for thing in things:
            await thing.save(driver)
        await driver.close()

    accepted = "MATCH (:Entity)-[r:RELATES_TO {rz_accepted: true}]->(:Entity) RETURN r.fact"
    asyncio.run(save(*nodes.values(), episode, mention, *edges))
    assert kb.survey()["tools"] == ["Graphiti"]
    result = kb.mirror(single_valued="LED_BY", annotate=True).result
    assert len(result.beliefs) == 3
    assert rows(result.conflicts(), "text", "rival_text") == [("Bob leads Acme", "Cy leads Acme")]
    assert cypher(accepted) == {("Ann leads Acme",), ("Bob leads Acme",)}
    keys = cypher("MATCH (b {graph: $graph}) UNWIND keys(b) AS key RETURN key")
    assert not any("embedding" in key for (key,) in keys)
    edges[1].invalid_at = year(2016)
    asyncio.run(save(edges[1]))
    assert kb.run().conflicts().empty and len(cypher(accepted)) == 3
    assert len(kb.mirror(type="LED_BY").result.beliefs) == 3
