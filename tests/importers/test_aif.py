"""AIF JSON, and the rules for linked premises and undercuts."""

import json

import pytest

import kg_rz
from kg_rz import InputError
from tests.support.files import aif
from tests.support.graphs import edges_of, rows


@pytest.mark.parametrize(
    ("structure", "edges"),
    [
        ("a>RA RA>b", [("a", "b", 1, 1)]),
        ("a>CA CA>a", [("a", "a", -1, 1)]),
        ("a>MA MA>b b>PA PA>c", [("a", "b", 0, 1), ("b", "c", 0, 1)]),
        ("a>RA b>RA RA>c", [("a", "c", 1, 0.5), ("b", "c", 1, 0.5)]),
        ("a>RA RA>b L1>TA TA>L2 TA>YA1 YA1>RA L1>YA2 YA2>a", [("a", "b", 1, 1)]),
        ("a>RA1 RA1>b a>RA2 RA2>b", [("a", "b", 1, 1)]),
        ("a>RA RA>b u>CA CA>RA", [("a", "b", 1, 1), ("u", "b", -1, 0.5)]),
        ("a>CA1 CA1>b u>CA2 CA2>CA1", [("a", "b", -1, 1), ("u", "b", 1, 0.5)]),
        ("a>CA CA>b u>RA RA>CA", [("a", "b", -1, 1), ("u", "b", -1, 0.5)]),
        (
            "v>CA3 CA3>CA2 u>CA2 CA2>CA1 a>CA1 CA1>b",
            [("a", "b", -1, 1), ("u", "b", 1, 0.5), ("v", "b", -1, 0.25)],
        ),
        ("a>CA1 CA1>CA2 b>CA2 CA2>CA1", []),
        ("a>b", [("a", "b", 0, 1)]),
    ],
)
def test_relations_become_edges(file, structure, edges):
    assert edges_of(kg_rz.read(file(aif(structure), "map.txt"))) == edges


def test_edges_keep_their_word_their_group_and_their_aim(file):
    graph = kg_rz.read(file(aif("a>RA b>RA RA>c u>CA CA>RA", RA="Expert Opinion")))
    assert rows(graph.edges, "source", "type", "group", "aims_at", "scheme") == [
        ("a", "RA", "RA", None, "Expert Opinion"),
        ("b", "RA", "RA", None, "Expert Opinion"),
        ("u", "undercuts", None, "a + b -> c", "CA"),
    ]


def test_entities_are_decoded_and_links_are_left_alone(file):
    graph = kg_rz.read(file(aif("", a="It&#39;s A &amp; B, see x.org/?a=1&copy=2")))
    assert graph.beliefs["text"].tolist() == ["It's A & B, see x.org/?a=1&copy=2"]


def test_what_gives_no_edge_is_reported(file):
    content = json.loads(aif("a>RA L>YA a>b b>XA XA>a"))
    content["edges"].append({"fromID": "a", "toID": "lost"})
    notes = " ".join(kg_rz.read(file(json.dumps(content))).notes)
    for piece in (
        "2 dialogue nodes",
        "1 relation",
        "lacks: 'lost'",
        "'link': 'support'",
        "'XA': 'support'",
    ):
        assert piece in notes


def test_map_gives_a_meaning_to_any_relation(file):
    graph = kg_rz.read(file(aif("a>MA MA>b b>c")), map={"ma": "support", "link": "attack"})
    assert edges_of(graph) == [("a", "b", 1, 1), ("b", "c", -1, 1)]


def test_local_ids_are_set_apart_and_global_ones_merge(file):
    local = [file(aif("1>2", **{"1": text}), f"{text}/map.json") for text in ("one", "two")]
    ids = kg_rz.read(*local).beliefs["id"].tolist()
    assert ids == ["1", "2", "two/map.json:1", "two/map.json:2"]
    shared = [file(aif(f"120013>{other}"), f"{other}.json") for other in (120014, 120015)]
    assert kg_rz.read(*shared).beliefs["id"].tolist() == ["120013", "120014", "120015"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"nodes": [{"nodeID": "1", "type": "I"}]}, 'needs a list of "edges"'),
        ({"nodes": [{"nodeID": "1"}], "edges": []}, r'nodes\[0\]: there is no "type"'),
        ({"nodes": [], "edges": [{"fromID": "1"}], "locutions": []}, r'edges\[0\]: .* "toID"'),
        (
            {"nodes": [{"nodeID": 1, "type": "I"}, {"nodeID": "1", "type": "RA"}], "edges": []},
            r"nodes\[1\]: the nodeID '1' is used by another node",
        ),
    ],
)
def test_broken_aif_is_refused_with_its_place(file, content, message):
    with pytest.raises(InputError, match=message):
        kg_rz.read(file(json.dumps(content)))
