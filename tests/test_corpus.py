"""Real files, against counts that were made independently."""

import csv
import re
from collections import Counter

import pytest
from pytest import approx

import kg_rz
from tests import reference
from tests.graphs import rows, zones_of

#: Where a rule makes our counts differ from the independent ones: what it adds to which count.
DIFFERENCES = {
    # A leading blank does not make another sentence.
    "kennedy-nixon-pairs": {"claims": -1},
    # The first conclusion is a premise of the second.
    "greenspan-schefczyk_hardwrap": {"support": 1},
    # An argument that is itself attacked joins its premises.
    "argdown-primer": {"support": 1},
    # Two arguments lead from one premise to the same conclusion, which counts once.
    "semmelweis_betz": {"support": -1},
}


@pytest.fixture(scope="module")
def arguments(corpus):
    with (corpus / "arguments" / "expected.tsv").open(encoding="utf-8") as table:
        found = {
            corpus / "arguments" / row["file"]: row for row in csv.DictReader(table, delimiter="\t")
        }
    assert len(found) > 40
    return found


def test_argument_files_give_their_counts(arguments):
    names = "claims", "support", "attack", "other", "undercut"
    for path, row in arguments.items():
        expected = Counter({name: int(row[name]) for name in names})
        facts = Counter({name: int(n) for name, n in re.findall(r"(\w+)=(\d+)", row["facts"])})
        # Premises support their conclusion. Contrary and contradictory statements are mutual.
        expected["support"] += facts["pcs_premises"]
        expected["attack"] += facts["contrary"] + facts["contradictory"]
        expected.update(DIFFERENCES.get(path.stem, {}))
        graph = kg_rz.read(path)
        undercut = graph.edges["type"] == "undercuts"
        signs = graph.edges["sign"][~undercut]
        found = len(graph.beliefs), *((signs == s).sum() for s in (1, -1, 0)), undercut.sum()
        assert found == tuple(expected[name] for name in names), row["file"]


def test_argument_files_go_through_neo4j(arguments, kb, cypher):
    report, result = kb.load(*arguments), kg_rz.analyze(list(arguments))
    assert len(report.files) == len(arguments)
    stored = cypher("MATCH (b:Belief {graph: $graph}) RETURN b.id, b.text, b.confidence, b.status")
    assert stored == set(rows(result.beliefs, "id", "text", "confidence", "status"))
    assert kb.run().figures() == result.figures() and not any(kb.load(*arguments).changes.values())


def test_argdown_gives_the_same_from_its_source_and_from_its_export(corpus):
    exports = sorted((corpus / "arguments" / "argdown-json").iterdir())
    assert exports
    for export in exports:
        source = corpus / "arguments" / "argdown" / f"{export.stem}.argdown"
        one, other = (
            rows(kg_rz.analyze(f).beliefs, "id", "text", "confidence") for f in (source, export)
        )
        assert one == other


def test_a_published_syntax_error_is_named_by_its_line(corpus):
    with pytest.raises(kg_rz.InputError, match=r"argdown, line 43: .* expected `--`"):
        kg_rz.read(corpus / "arguments" / "argdown" / "abortion-has-syntax-error.argdown")


def test_climate_fever_claims_get_the_status_of_their_label(corpus):
    graph = kg_rz.read(corpus / "arguments" / "claim-evidence" / "climate-fever.jsonl")
    claims = kg_rz.analyze(graph).beliefs.merge(graph.beliefs[["id", "claim_label"]])
    found = claims.query("claim_label != 'DISPUTED'").value_counts(["claim_label", "status"])
    assert found.to_dict() == {
        ("SUPPORTS", "supported"): 654,
        ("REFUTES", "doubtful"): 253,
        ("NOT_ENOUGH_INFO", "assumed"): 474,
    }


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
