"""Zones that entities or neutral edges hold together."""

import random

import networkx as nx
import pandas as pd
import pytest

import kg_rz
from kg_rz.common.constants import EXTRACTORS
from tests.support import ROOT
from tests.support.files import HEADER
from tests.support.graphs import rows

PLACES = (
    HEADER
    + "a,mill,in,Ash\nb,mill,in,ASH\nc,mill,in,Elm\na,Ash,near,Oak\n"
    + "a,pier,in,Yew\na,Yew,size,5\na,dam,size,5\n"
)


def zones(result):
    texts = result.members.merge(result.beliefs[["id", "text"]])
    return {frozenset(own) for _, own in texts.groupby("zone")["text"]}


def test_statements_that_share_an_entity_are_a_zone_with_a_name(file):
    result = kg_rz.analyze(file(PLACES), single_valued="in")
    assert zones(result) == {
        frozenset(["mill in Ash", "mill in ASH", "Ash near Oak"]),
        frozenset(["pier in Yew", "Yew size 5"]),
    }
    assert result.zones["name"][1].startswith("Yew, pier: ")
    assert kg_rz.analyze(file(PLACES), single_valued="in", connect="signed").zones.empty


def test_a_graph_without_statements_keeps_its_zones_unless_neutral_edges_connect():
    wall = kg_rz.read(ROOT / "examples" / "damp-wall")
    pd.testing.assert_frame_equal(
        *(kg_rz.analyze(wall, connect=c).members for c in ("signed", "entities"))
    )
    edges = {"source": ["a", "c", "b"], "target": ["b", "d", "c"], "sign": [1, 1, 0]}
    sizes = [
        kg_rz.analyze(kg_rz.BeliefGraph(edges=edges), connect=c).zones["size"].tolist()
        for c in ("entities", "all")
    ]
    assert sizes == [[2, 2], [4]]


@pytest.mark.parametrize("extractor", EXTRACTORS)
@pytest.mark.parametrize("seed", range(8))
def test_each_zone_is_connected_and_balanced_and_the_order_of_rows_is_no_matter(
    file, extractor, seed
):
    rng = random.Random(seed)
    claims = [
        (f"s{rng.randrange(4)}", f"e{rng.randrange(12)}", rng.choice("pq"), f"e{rng.randrange(25)}")
        for _ in range(45)
    ]
    options = {"single_valued": "p", "theta": rng.choice([0, "neutral"]), "extractor": extractor}
    result, shuffled = (
        kg_rz.analyze(file(HEADER + "\n".join(map(",".join, own))), **options)
        for own in (claims, rng.sample(claims, len(claims)))
    )
    assert len(result.zones) and rows(result.members, "zone", "id", "side") == rows(
        shuffled.members, "zone", "id", "side"
    )
    graph = result.to_networkx()
    for _, members in result.members.groupby("zone"):
        side = dict(zip(members["id"], members["side"], strict=True))
        assert all(side[u] != side[v] for u, v in graph.subgraph(side).edges())
        ties = nx.Graph(
            (name, graph.nodes[name][end]) for name in side for end in ("subject", "object")
        )
        assert nx.is_connected(ties)


def test_cohesive_cuts_a_knowledge_graph_into_topics(file):
    groups = [[f"{letter}{n}" for n in range(6)] for letter in "ab"]
    triples = [f"s,{u},{u[0]}-link,{v}" for group in groups for u in group for v in group if u < v]
    claims = file(HEADER + "\n".join([*triples, "s,a0,bridge,b0"]))
    assert kg_rz.analyze(claims).zones["size"].tolist() == [31]
    topics = kg_rz.analyze(claims, extractor="cohesive").zones
    assert topics["size"].tolist() == [16, 15]
    assert [name.partition(": ")[2] for name in topics["name"]] == ["a-link, bridge", "b-link"]


def test_zones_of_statements_are_stored_and_keep_their_ids(kb, file, cypher, snapshot):
    kb.load(file(PLACES), single_valued="in")
    pd.testing.assert_frame_equal(kb.zones(), kg_rz.analyze(file(PLACES), single_valued="in").zones)
    assert len(cypher("MATCH (b:ZONE {graph: $graph}) RETURN b.id")) == 5
    before = snapshot()
    kb.run()
    assert snapshot() == before
    kb.load(file(HEADER + "d,Yew,near,Fir\nd,Fir,near,Box\nd,Box,near,Bay", "more.csv"))
    assert rows(kb.zones(), "rank", "id", "size") == [(1, 2, 5), (2, 1, 3)]
