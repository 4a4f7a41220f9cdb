"""Programs that were written against a release keep working, and what they stored keeps opening.

The files in `promised/` only ever grow. `format-1.json` is all that `build` stored, and what was
answered about it, when format 1 was released. `format-1-put-off.json` is a mirror whose writer died
between its commit and the writing of its results, so it names Cypher files that are still to be
run. Its answers are those that the same release gave once it had finished that work.
`format-1-spellings.json` has statements that the release took for rivals, and their `file`.
`format-1-dispute.json` has a column `dispute` of the user's own, also on a retracted belief.
`format-1-memories.json` has memories, a confirmed value, and edges of `link`, of which one was
retracted.
"""

import json
import subprocess
import sys
import zlib

import pytest
from neo4j.time import DateTime

from kg_rz import BeliefGraph
from kg_rz.common.jsonable import dumps
from kg_rz.workflows.files import Upload
from tests.support import ROOT, surface
from tests.support.graphs import drug

PROMISED = ROOT / "tests" / "promised"
QUESTIONS = ("beliefs", "zones", "conflicts", "sources", "history")
YEARS = b"source,subject,predicate,object\natlas,mill,built,1821\nleaflet,mill,built,1790\n"
#: The Cypher files that a commit names in the database, for a later command to run.
PUT_OFF = {
    *("write_results", "write_confidence", "annotate"),
    *("write_zones", "delete_zones", "join_zones", "leave_zones"),
}
PLUG_IN = """
import kg_rz

graph = kg_rz.BeliefGraph([{"id": "plugged"}])
FORMAT = kg_rz.Format("Mine", lambda document: document.head == "mine!", lambda document: graph, 9)


def idle(zone):
    return []


if __name__ == "__main__":
    from kg_rz.analysis.reasoners import registered

    print(*kg_rz.read("it.txt").beliefs["id"], *registered())
"""


def build(kb):
    """A little of everything: files, rules, sources, reasoners, changes and an undo."""
    kb.load(drug(), origin="drug")
    kb.load(Upload("years.csv", YEARS), single_valued="built")
    kb.revise(source="atlas", credibility=0.9)
    kb.add("aside", text="An aside", authority=0.5, supports=["lone"])
    kb.add(edge=("aside", "blog"), type="neutral")
    kb.reason()
    kb.retract("lone")
    kb.undo()
    kb.shock({"trial": 0.5})


def stored(driver, graph):
    """The nodes and the relationships, as JSON holds them."""

    def plain(values):
        kinds = {bytes: lambda v: {"bytes": v.hex()}, DateTime: lambda v: {"at": str(v)}}
        return {key: kinds.get(type(v), lambda v: v)(v) for key, v in sorted(values.items())}

    rows = driver.execute_query(
        "MATCH (n) WHERE n.graph = $graph OR (n:BeliefGraph AND n.name = $graph) "
        "RETURN n, [(n)-[r]->() | r]",
        graph=graph,
    ).records
    place = {node.element_id: number for number, (node, _) in enumerate(rows)}
    return {
        "nodes": [[sorted(node.labels), plain(node)] for node, _ in rows],
        "relationships": [
            [place[r.start_node.element_id], r.type, place[r.end_node.element_id], plain(r)]
            for _, leaving in rows
            for r in leaving
        ],
    }


def answers(kb):
    return {name: json.loads(dumps(getattr(kb, name)())) for name in QUESTIONS}


def schema(graph):
    nodes = {(label, key) for labels, own in graph["nodes"] for label in labels for key in own}
    return nodes | {(kind, key) for _, kind, _, own in graph["relationships"] for key in [*own, ""]}


def promised(name):
    return json.loads((PROMISED / name).read_text("utf-8"))


def plant(kb, cypher, graph):
    """Write a released graph into the database, with no help from kg-rz."""

    def value(it):
        match it:
            case {"bytes": digits}:
                return bytes.fromhex(digits)
            case {"at": moment}:
                return DateTime.from_iso_format(moment)
            case {"node": place}:
                return place
        return it

    nodes = [
        [labels, {key: value(it) for key, it in own.items()} | {key: kb.graph}]
        for labels, own in graph["nodes"]
        for key in ["name" if "BeliefGraph" in labels else "graph"]
    ]
    kb.load(BeliefGraph(), no_run=True)  # for the constraints, which a released database has
    kb.drop()
    cypher(
        "UNWIND $nodes AS node CREATE (n:$(node[0])) SET n = node[1] WITH collect(n) AS made "
        "FOREACH (n IN made | SET n.mirror_of = elementId(made[n.mirror_of])) "
        "WITH made UNWIND $relationships AS row WITH row, made[row[0]] AS a, made[row[2]] AS b "
        "CREATE (a)-[r:$(row[1])]->(b) SET r = row[3]",
        nodes=nodes,
        relationships=graph["relationships"],
    )


def assert_answers(kb, graph):
    for name, rows in answers(kb).items():
        then = graph["answers"][name]
        assert [{key: row[key] for key in then[0]} for row in rows] == then


@pytest.fixture
def released():
    return promised("format-1.json")


@pytest.fixture
def opened(kb, cypher, released):
    plant(kb, cypher, released)
    return kb


def test_each_public_name_is_still_there_and_a_new_one_is_listed():
    listed, now = set((PROMISED / "names.txt").read_text("utf-8").splitlines()), surface.names()
    assert listed - now == set(), "Programs rest on these."
    assert now - listed == set(), "Add these to names.txt."


def test_each_label_property_and_column_is_still_made(kb, driver, released):
    build(kb)
    assert schema(released) - schema(stored(driver, kb.graph)) == set()
    for name, rows in answers(kb).items():
        assert released["answers"][name][0].keys() <= rows[0].keys()


def test_format_1_gives_the_answers_that_it_gave(opened, released, content):
    assert_answers(opened, released)
    values = opened.values()
    assert values[["object", "verdict"]].to_numpy().tolist() == [["1821", "settled"]]
    opened.run()
    assert_answers(opened, released)
    assert opened.values().equals(values)
    before = content()
    opened.run()
    assert content() == before


def test_statements_of_format_1_keep_their_ids_and_their_history(kb, cypher):
    """The release had compared them as they are written, and had no periods or units."""
    graph = promised("format-1-spellings.json")
    plant(kb, cypher, graph)
    assert_answers(kb, graph)
    ids = {row["id"] for row in graph["answers"]["beliefs"]}
    assert "retract" in kb.undo().summary
    assert len(kb.conflicts()) == 8
    kb.load(Upload("claims.csv", graph["file"].encode()))
    assert ids < set(kb.beliefs()["id"])
    assert kb.values()[["object", "verdict"]].to_numpy().tolist() == [
        ["Ash", "single source"],
        ["Elm", "single source"],
        ["1902-05-21", "settled"],
        ["5 km", "agreed"],
    ]
    assert "the source 'd'" in kb.undo().summary


@pytest.mark.parametrize("is_cut_off", [False, True])
def test_a_column_named_dispute_in_format_1_is_kept(kb, cypher, monkeypatch, is_cut_off):
    graph = promised("format-1-dispute.json")
    plant(kb, cypher, graph)
    own = "MATCH (b:Belief {graph: $graph}) RETURN b.id, b.file_dispute, b.dispute"
    if is_cut_off:
        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr("kg_rz.workflows.run.recompute", lambda *_: sys.exit())
            kb.run()
    kb.undo()
    expected = {("fence", "border", 0), ("hedge", "border", 0), ("noise", "party", 1)}
    assert cypher(own) == expected
    assert not any(kb.load(Upload("cases.json", graph["file"].encode())).changes.values())
    assert cypher(own) == expected


def test_format_1_still_knows_its_changes_and_its_files(opened, cypher):
    injected = "MATCH (:Belief {graph: $graph})-[r {injected: true}]->() RETURN r.origin"
    assert cypher(injected)
    assert "shock" in opened.undo().summary and not cypher(injected)
    opened.undo(4)
    assert not any(opened.load(drug(), origin="drug").changes.values())
    report = opened.load(Upload("years.csv", YEARS.replace(b"1790", b"1821")))
    assert report.changes["beliefs_removed"] == 1 and report.changes["edges_removed"] == 2


def test_memories_and_links_of_format_1_keep_their_meaning(kb, cypher):
    graph = promised("format-1-memories.json")
    plant(kb, cypher, graph)
    assert_answers(kb, graph)
    assert json.loads(dumps(kb.recall("Ann", limit=None))) == graph["recalled"]
    kb.load(Upload("years.csv", YEARS))
    assert set(kb.beliefs()["id"]) > {row["id"] for row in graph["answers"]["beliefs"]}
    assert len(kb.explain("owns a dog").proposed) == 1
    assert len(kb.remember("Bob", "works_at", "the forge").remembered["rivals"][0]) == 2
    kb.undo(2)
    assert "vegetarian" in kb.conflicts("not a vegetarian")["text"][0]


def test_work_that_format_1_put_off_is_finished(kb, cypher):
    graph = promised("format-1-put-off.json")
    packed = (own["statement"]["bytes"] for _, own in graph["nodes"] if "statement" in own)
    assert {json.loads(zlib.decompress(bytes.fromhex(one)))[0] for one in packed} == PUT_OFF
    plant(kb, cypher, graph)
    notes = (
        "MATCH (n:Note {graph: $graph}) RETURN n.name, n.rz_confidence, n.rz_zone, n.rz_accepted"
    )
    finished = set(map(tuple, graph["annotations"]))
    assert cypher(notes) != finished
    assert_answers(kb, graph)
    assert cypher(notes) == finished
    assert kb.figures()["state"] == "ready"
    assert not cypher("MATCH (c:BeliefChange {graph: $graph, kind: 'backlog'}) RETURN c.origin")


def test_a_plug_in_of_either_group_is_found(tmp_path, file):
    """In a process of its own, since the entry points are read once."""
    file("Metadata-Version: 2.1\nName: plug\nVersion: 1\n", "plug-1.dist-info/METADATA")
    groups = "[kg_rz.importers]\nmine = plug:FORMAT\n[kg_rz.reasoners]\nmine = plug:idle\n"
    file(groups, "plug-1.dist-info/entry_points.txt")
    file(PLUG_IN, "plug.py")
    file("mine!", "it.txt")
    done = subprocess.run([sys.executable, "plug.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["plugged", "closure", "mine", "promote"], done.stderr
