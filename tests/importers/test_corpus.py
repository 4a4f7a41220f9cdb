"""Real files, against counts that were made independently."""

import csv
import re
from collections import Counter

import pytest
from pytest import approx

import kg_rz
from tests.support import reference
from tests.support.files import PREFIXES
from tests.support.graphs import rows, zones_of

#: Where a rule makes our counts differ from the independent ones: what it adds to which count.
DIFFERENCES = {
    # A leading blank does not make another sentence.
    "kennedy-nixon-pairs": {"claims": -1},
    # The first conclusion is a premise of the second.
    "greenspan-schefczyk_hardwrap": {"support": 1},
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


@pytest.mark.slow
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


@pytest.fixture(scope="module")
def knowledge(corpus):
    with (corpus / "knowledge" / "expected.tsv").open(encoding="utf-8") as table:
        listed = csv.DictReader(table, delimiter="\t")
        return {corpus / "knowledge" / row["file"]: row["counts"] for row in listed}


def is_faulty(counts):
    return "pyoxigraph=ERR" in counts or "NOT well-formed" in counts


def test_faulty_knowledge_files_are_refused_with_their_line(knowledge):
    faulty = {path: counts for path, counts in knowledge.items() if is_faulty(counts)}
    assert len(faulty) > 10
    for path, counts in faulty.items():
        line = re.search(r"line (\d+)|None:(\d+)", counts)
        with pytest.raises(kg_rz.InputError, match=f"{path.name}, line {line[1] or line[2]}\\b"):
            kg_rz.read(path)


def test_knowledge_files_give_their_counts(knowledge):
    for path, counts in knowledge.items():
        if is_faulty(counts):
            continue
        given = {name: int(n) for name, n in reversed(re.findall(r"([\w:]+)=(\d+)\b", counts))}
        if "pos" in given:
            # This copy of TRRUST writes repression as 2. An edge with both signs is two edges.
            found = kg_rz.read(path, map={2: "contradiction"}).summary()
            both = given.get("both", 0)
            signs = found["supports"] - both, found["contradictions"] - both, found["neutral"]
            assert signs == (given["pos"], given["neg"], given["unsigned"]), path
            assert found["beliefs"] == given.get("nodes", given.get("nodes_in_edges")), path
        elif "nodes" in given or "node" in given:
            graph = kg_rz.read(path)
            expected = (
                given.get("nodes", given.get("node")),
                given.get("edges", given.get("relationship")),
            )
            assert (len(graph.beliefs), len(graph.edges)) == expected, path
        elif "distinct_ids" in given:
            assert len(kg_rz.read(path).beliefs) == given["distinct_ids"]
        else:
            graph = kg_rz.read(path, reading="statements")
            # Only assertion graphs hold beliefs, and a review is a claim and its verdict.
            if path.parent.name in ("nanopub", "claimreview"):
                assert 0 < len(graph.beliefs) < given["pyoxigraph"], path
                continue
            kinds = "pyoxigraph", "distinct_spo", "distinct", "assertions"
            expected = next(given[kind] for kind in kinds if kind in given)
            if len(graph.edges):
                # An annotation is one belief, made of the triple that reifies and its values.
                values = graph.beliefs.query("kind == 'evidence'")["text"].str.count(", |; ") + 1
                assert expected - values.sum() <= len(graph.beliefs) < expected, path
            else:
                assert len(graph.beliefs) == expected, path


@pytest.mark.slow
def test_knowledge_files_go_through_neo4j(knowledge, kb, cypher):
    sound = [path for path, counts in knowledge.items() if not is_faulty(counts)]
    report, result = kb.load(*sound), kg_rz.analyze(sound)
    assert len(report.files) == len(sound)
    stored = cypher("MATCH (b:Belief {graph: $graph}) RETURN b.id, b.confidence, b.status")
    assert stored == set(rows(result.beliefs, "id", "confidence", "status"))
    assert rows(kb.sources()) == rows(result.sources) and kb.run().figures() == result.figures()


def test_several_values_alone_prove_nothing_and_disjoint_classes_do(corpus, file):
    """The two OWLDISJC files hold only the things. What their classes are has to be declared."""
    folder = corpus / "knowledge" / "turtle"
    assert kg_rz.analyze(folder / "dbpedia-fragment.ttl").conflicts().empty
    classes = file(
        PREFIXES.replace("example.org/", "example.com/ns#")
        + ":Place owl:disjointWith :Person, :Work . :Town rdfs:subClassOf :PopulatedPlace . "
        ":PopulatedPlace rdfs:subClassOf :Place . :SoccerPlayer rdfs:subClassOf :Athlete . "
        ":Athlete rdfs:subClassOf :Person ."
    )
    found = (kg_rz.analyze([folder / f"OWLDISJC_{n}.ttl", classes]) for n in ("Wrong", "Correct"))
    assert [len(result.conflicts()) for result in found] == [6, 0]


@pytest.mark.parametrize("rule", [{"opposite": ("1", "2")}, {"map": {2: "contradiction"}}])
def test_trrust_as_statements_shows_its_pairs_with_both_signs(corpus, rule):
    path = corpus / "knowledge" / "causal-bio" / "trrust_rawdata.human.tsv"
    assert len(kg_rz.analyze(path, reading="statements", **rule).conflicts()) == 207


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
@pytest.mark.slow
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
