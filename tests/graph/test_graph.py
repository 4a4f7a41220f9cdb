"""BeliefGraph, and kg-rz's own JSON."""

import json

import pandas as pd
import pytest

import kg_rz
from kg_rz import BeliefGraph, InputError, SettingsError
from tests.support.graphs import edges_of, make, random_graph, rows, unusual_graph


@pytest.mark.parametrize(
    "columns",
    [
        {"sign": [1, -1]},
        {"sign": ["+", "-"]},
        {"type": ["Supports", "ATTACKS"]},
        {"weight": [1, -1]},
        {"type": ["supports", "attacks"], "weight": [1, -1]},
        {"type": ["rating", "rating"], "weight": [1, -1]},
        {"type": ["attacks", "supports"], "sign": [1, -1]},
    ],
)
def test_a_sign_a_type_or_a_signed_weight_is_enough(columns):
    graph = BeliefGraph(edges=pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], **columns}))
    assert edges_of(graph) == [("a", "b", 1, 1), ("b", "c", -1, 1)]
    assert list(graph.beliefs.columns) == ["id", "text", "credibility", "authority"]
    assert list(graph.edges.columns) == ["source", "target", "sign", "weight", "type"]
    assert graph.beliefs["id"].tolist() == ["a", "b", "c"]


def test_an_unknown_label_is_kept_as_neutral_and_reported_until_it_is_mapped():
    edges = {"source": "a", "target": ["b", "c"], "type": "cites as", "weight": 2}
    graph = BeliefGraph(edges=edges)
    assert graph.edges["sign"].tolist() == [0, 0]
    assert "2 edges" in graph.notes[0] and "map={'cites as': 'support'}" in graph.notes[0]
    assert BeliefGraph(edges=edges, map={"Cites_As": "attack"}).edges["sign"].tolist() == [-1, -1]
    with pytest.raises(SettingsError, match="Choose support, contradiction or neutral"):
        BeliefGraph(edges=edges, map={"cites as": "maybe"})


def test_numeric_ids_become_text_that_matches_across_tables():
    graph = BeliefGraph({"id": [1, 2]}, {"source": [1.0], "target": ["2"], "sign": [1]})
    assert graph.beliefs["id"].tolist() == ["1", "2"]


def test_an_attribute_that_collides_with_a_result_is_renamed():
    graph = BeliefGraph([{"id": "a", "confidence": 0.3, "file_confidence": "x"}])
    assert rows(graph.beliefs, "file_confidence", "file_file_confidence") == [("x", 0.3)]
    assert "'confidence'" in graph.notes[0]


def test_rows_for_one_belief_are_merged_if_they_agree():
    graph = BeliefGraph([{"id": "a", "text": "A"}, {"id": "a", "credibility": 0.5}])
    assert rows(graph.beliefs) == [("a", "A", 0.5, None)]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"beliefs": {"name": ["a"]}}, "need a column 'id'"),
        ({"beliefs": {"id": ["a", None]}}, "beliefs, row 2: the id is empty"),
        ({"beliefs": {"id": ["x" * 7001]}}, "longer than 7,000 bytes"),
        ({"beliefs": {"id": ["\ud83d"]}}, "half a character"),
        ({"beliefs": {"id": ["a"], "credibility": [80]}}, "not between 0 and 1"),
        ({"beliefs": {"id": ["a"], "authority": [True]}}, "not a number"),
        ({"beliefs": {"id": ["a", "a"], "text": ["x", "y"]}}, "row 2: .* another text"),
        ({"edges": {"source": ["a"], "target": ["b"]}}, "no sign, type or weight"),
        ({"edges": {"source": ["a"], "target": ["b"], "sign": [2]}}, "none of 1, -1 and 0"),
        ({"edges": {"source": ["a"], "target": ["b"], "weight": [float("inf")]}}, "not a number"),
        ({"edges": {"source": ["a"], "target": ["b"], "weight": [1e308]}}, "Scale the weights"),
        ({"edges": {"source": "a", "target": "b", "sign": [1], "weight": -1}}, "Change one"),
    ],
)
def test_a_table_that_makes_no_sense_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        BeliefGraph(**tables)


def test_a_graph_that_was_edited_in_place_is_checked_again():
    graph = make("a+b", a=0.5)
    graph.beliefs.loc[0, "credibility"] = 3
    with pytest.raises(InputError, match="not between 0 and 1"):
        kg_rz.analyze(graph)


@pytest.mark.parametrize("graph", [unusual_graph(), BeliefGraph(), *map(random_graph, range(10))])
def test_our_json_gives_back_the_same_graph(graph, tmp_path):
    kg_rz.write(graph, tmp_path / "graph.txt")
    again = kg_rz.read(tmp_path / "graph.txt")
    for table in ("beliefs", "edges"):
        pd.testing.assert_frame_equal(
            getattr(again, table), getattr(graph, table), check_exact=True, check_like=True
        )
    assert again.origin.format == "json"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"beliefs": [{"id": "a"},\n {"id"', "line 2, column 7: the JSON ends too early"),
        ('{"beliefs": [{"id": "a"},]}', "line 1, column 2[56]: this is not valid JSON"),
        ('{"beliefs": [{"id": "a", "credibility": NaN}]}', r"beliefs\[0\]: the credibility 'NaN'"),
        ('{"beliefs": [{"id": "a"}, {"text": "b"}]}', r"beliefs\[1\]: the id is empty"),
        ('{"beliefs": [{"id": "a", "id": "b"}]}', "the key 'id' twice"),
        ('{"beliefs": ["a"]}', r"beliefs\[0\]: this must be an object"),
        ('{"format": "kg-rz", "version": 2, "beliefs": []}', "Upgrade kg-rz"),
        (json.dumps({"people": []}), "looks like JSON with the keys 'people'"),
        ("[" * 100_000, "nested more than 200 levels"),
        ("<?xml version='1.0'?><a/>", "looks like XML"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json_is_refused_with_its_place(file, content, message):
    with pytest.raises(InputError, match=rf"graph\.json[,:] .*{message}"):
        kg_rz.read(file(content, "graph.json"))
