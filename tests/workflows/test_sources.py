"""Sources: how they set credibility, how a user rates them, and calibration."""

import json
import random

import pytest
from pytest import approx

import kg_rz
from kg_rz import NotFoundError, SettingsError, StoredGraphError
from tests.support.files import BORN, HEADER
from tests.support.graphs import rows


def test_sources_set_the_credibility_of_statements(file):
    result = kg_rz.analyze(file(BORN), single_valued="born", credibilities={"blog": 0.2})
    assert dict(rows(result.beliefs, "text", "credibility")) == approx(
        {"Ada born 1815": 100 / 111.5, "Ada born 1816": 2.5 / 111.5, "Bob born 1900": 0.2}
    )
    stated = kg_rz.analyze(
        file("subject,predicate,object,credibility\na,p,b,0.9\na,p,c,"), single_valued="p"
    )
    assert stated.beliefs["credibility"].tolist() == approx([0.9, 10 / 29])


def test_a_source_can_be_rated_singly_from_a_table_and_by_hand(file, kb, cli, cypher):
    def believed():
        return kb.beliefs("Ada", accepted=True)["text"].item()

    kb.load(file(BORN), single_valued="born")
    cli("sources", "--set", "Blog=0.99")
    assert believed() == "Ada born 1816"
    listed = json.loads(
        cli(
            "sources", "--json", "--set", file("Source;Trust\natlas;0,95\nother;0,1", "t.csv")
        ).stdout
    )
    assert [(s["id"], s["credibility"], s["stated"], s["accepted"]) for s in listed] == [
        ("blog", 0.99, True, 0.5),
        ("atlas", 0.95, True, 1),
        ("wiki", 0.5, False, 1),
    ]
    kb.sources({"blog": None, "atlas": None})
    cypher("MATCH (s:BeliefSource {graph: $graph, id: 'blog'}) SET s.credibility = 0.999")
    kb.run()
    assert believed() == "Ada born 1816"
    with pytest.raises(NotFoundError, match="Did you mean 'wiki'"):
        kb.sources({"wiky": 0.1})
    with pytest.raises(SettingsError, match="from 0 to 1"):
        kb.sources({"wiki": 3})
    cypher("MATCH (s:BeliefSource {graph: $graph, id: 'blog'}) SET s.credibility = 'high'")
    with pytest.raises(StoredGraphError, match="the source 'blog' has the credibility 'high'"):
        kb.run()


def crowd(accuracies, copies=0, items=150, values=30):
    """Claims by sources of these accuracies, and by copies of the last. The true value is v0."""
    rng, lines = random.Random(0), []
    for item in range(items):
        said = [0 if rng.random() < a else rng.randrange(1, values) for a in accuracies]
        lines += [f"s{s},i{item},p,v{v}" for s, v in enumerate(said + said[-1:] * copies)]
    return HEADER + "\n".join(lines)


def share_right(beliefs):
    return beliefs[beliefs["accepted"]]["text"].str.endswith(" v0").sum() / 150


def test_calibration_finds_the_weak_sources_and_changes_no_edge(file, kb, cypher, snapshot):
    edges = "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) RETURN a.id, b.id, r.weight"
    kb.load(file(crowd([0.95, 0.9, 0.3, 0.3, 0.3, 0.3], values=4)), single_valued="p")
    kb.sources({"s5": 0.4})
    plain, before = kb.beliefs(), cypher(edges)
    learnt = kb.calibrate().result.sources.set_index("id")["credibility"].sort_index()
    assert (
        learnt.tolist() == approx([0.95, 0.9, 0.3, 0.3, 0.3, 0.4], abs=0.15) and learnt["s5"] == 0.4
    )
    assert share_right(kb.beliefs()) > share_right(plain) + 0.1 and cypher(edges) == before
    stored = snapshot()
    kb.run()
    assert snapshot() == stored
    kb.calibrate(reset=True)
    assert rows(kb.beliefs(), "id", "confidence") == rows(plain, "id", "confidence")


def test_calibration_discounts_copies(file):
    claims = file(crowd([0.8, 0.8, 0.8, 0.8, 0.4], copies=3))
    plain, learnt = (
        kg_rz.analyze(claims, single_valued="p", calibrate=c).beliefs for c in (False, True)
    )
    assert share_right(plain) < 0.7 and share_right(learnt) > 0.9
