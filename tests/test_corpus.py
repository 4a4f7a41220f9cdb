"""Real files, against counts that were made independently."""

import csv

import pytest
from pytest import approx

import kg_rz
from tests import reference
from tests.graphs import rows, zones_of


def test_aif_files_give_their_counts(corpus):
    with (corpus / "arguments" / "expected.tsv").open(encoding="utf-8") as table:
        expected = [
            r for r in csv.DictReader(table, delimiter="\t") if r["file"].startswith("aif/")
        ]
    assert len(expected) > 5
    for row in expected:
        graph = kg_rz.read(corpus / "arguments" / row["file"])
        undercut = graph.edges["type"] == "undercuts"
        signs = graph.edges["sign"][~undercut]
        found = len(graph.beliefs), *((signs == s).sum() for s in (1, -1, 0)), undercut.sum()
        names = "claims", "support", "attack", "other", "undercut"
        assert found == tuple(int(row[name]) for name in names), row["file"]


@pytest.mark.parametrize(
    ("name", "beliefs", "edges"),
    [
        ("bitcoin_otc.csv", 5881, 35_592),
        ("bitcoin.txt", 5881, 21_492),
        ("congress.txt", 219, 521),
        ("highlandtribes.txt", 16, 58),
        ("wikielections.txt", 7115, 100_693),
        ("twitterreferendum.txt", 10_884, 251_406),
        ("soc-sign-epinions.txt.gz", 131_828, 841_372),
    ],
)
def test_signed_networks_read_with_no_option(corpus, name, beliefs, edges):
    graph = kg_rz.read(corpus / "signed" / name)
    assert (len(graph.beliefs), len(graph.edges)) == (beliefs, edges)
    assert set(graph.edges["sign"]) == {1, -1}


def test_the_zones_of_a_real_network_are_connected_and_balanced(corpus):
    graph = kg_rz.read(corpus / "signed" / "bitcoin_otc.csv")
    signs, zones = reference.projection(graph), zones_of(kg_rz.analyze(graph))
    assert len(zones[0]) > 4000
    assert all(len(reference.colouring(signs, set(zone))) == 1 for zone in zones)


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("congress.txt", 211),
        ("bitcoin.txt", 4950),
        ("wikielections.txt", 4450),
        ("twitterreferendum.txt", 9628),
        ("soc-sign-epinions.txt.gz", 86_000),
    ],
)
def test_largest_matches_the_published_sizes(corpus, name, least):
    graph = kg_rz.read(corpus / "signed" / name)
    zones = zones_of(kg_rz.analyze(graph, extractor="largest", theta=0))
    signs = reference.projection(graph)
    assert max(map(len, zones)) >= least
    assert all(reference.is_zone(signs, zone) for zone in zones)


@pytest.mark.parametrize("name", ["signed/bitcoin_otc.csv", "arguments/aif/qt30-25445.json"])
def test_cypher_agrees_with_analyze(corpus, kb, cypher, name):
    kb.load(corpus / name)
    stored = cypher("MATCH (b:ZONE {graph: $graph}) RETURN b.id, b.confidence, b.zone")
    result = kg_rz.analyze(corpus / name)
    assert stored == set(rows(result.beliefs.dropna(subset="zone"), "id", "confidence", "zone"))
    assert kb.conflicts()["weight"].tolist() == approx(result.conflicts()["weight"].tolist())
    assert not any(kb.load(corpus / name).changes.values())
