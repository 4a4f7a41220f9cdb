"""Wikidata's ranks, references, qualifiers, precision and units, and its dumps."""

import bz2
import gzip
import json
import tracemalloc

import pytest

import kg_rz
from kg_rz import InputError, SettingsError
from tests.support.graphs import rows

ENTITY = "http://www.wikidata.org/entity/"
TURTLE = f"""@prefix wd: <{ENTITY}> . @prefix p: <http://www.wikidata.org/prop/> .
@prefix ps: <http://www.wikidata.org/prop/statement/> . @prefix s: <{ENTITY}statement/> .
@prefix psv: <http://www.wikidata.org/prop/statement/value/> .
@prefix pr: <http://www.wikidata.org/prop/reference/> . @prefix prov: <http://www.w3.org/ns/prov#> .
@prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix wikibase: <http://wikiba.se/ontology#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix v: <http://www.wikidata.org/value/> .
"""


def snak(value):
    if value in ("novalue", "somevalue"):
        return {"snaktype": value}
    value = {"entity-type": "item", "id": value} if str(value).startswith("Q") else value
    return {"snaktype": "value", "datavalue": {"value": value}}


def when(day, precision=9, calendar="Q1985727"):
    return {"time": f"{day}T00:00:00Z", "precision": precision, "calendarmodel": ENTITY + calendar}


def claim(value, *sources, rank="normal", **qualifiers):
    return {
        "mainsnak": snak(value),
        "rank": rank,
        "qualifiers": {name: [snak(own)] for name, own in qualifiers.items()},
        "references": [{"snaks": {"P248": [snak(source)]}} for source in sources],
    }


def entity(name="Q1", label="Old Mill", **claims):
    return {"type": "item", "id": name, "labels": {"en": {"value": label}}, "claims": claims}


@pytest.fixture
def analyzed(file):
    return lambda *claims: kg_rz.analyze(
        file(json.dumps(entity(P1=list(claims))), "e.json"), single_valued="P1"
    )


def test_a_deprecated_value_loses_to_any_and_a_preferred_one_beats_more_sources(analyzed):
    result = analyzed(claim("a", "Q7", "Q8", "Q9", rank="deprecated"), claim("b"))
    assert result.values()["object"].tolist() == ["b"]
    assert not analyzed(claim("a", "Q7", rank="deprecated")).beliefs["accepted"].any()
    result = analyzed(claim("a", "Q7", "Q8", "Q9"), claim("b", rank="preferred"))
    assert rows(result.values(), "object", "verdict") == [("b", "settled")]


@pytest.mark.parametrize(
    ("one", "other", "conflicts"),
    [
        (claim(when("+1821-00-00")), claim(when("+1821-05-21", 11)), 0),
        (claim(when("+1820-01-01", 8)), claim(when("+1827-01-01")), 0),
        (claim(when("+1900-01-01", 7)), claim(when("+1827-01-01")), 0),
        (claim(when("+1900-01-01", 7)), claim(when("+1927-01-01")), 1),
        (claim(when("-0044-03-15", 11)), claim(when("-0044-00-00")), 0),
        (claim(when("-0044-00-00")), claim(when("+0044-00-00")), 1),
        (claim(when("+1616-04-23", 11, "Q1985786")), claim(when("+1616-05-03", 11)), 0),
        (claim(when("+1616-04-23", 11, "Q1985786")), claim(when("+1616-04-23", 11)), 1),
        (
            claim({"amount": "+1.5", "unit": ENTITY + "Q828224"}),
            claim({"amount": "+1500", "unit": ENTITY + "Q11573"}),
            0,
        ),
        (claim("a", P585=when("+2010-00-00")), claim("b", P585=when("+2011-00-00")), 0),
        (claim("a", P582=when("+2012-00-00")), claim("b", P580=when("+2011-00-00")), 1),
        (claim("a", P518="Q5"), claim("b"), 0),
        (claim("novalue"), claim("b"), 1),
        (claim("somevalue"), claim("b"), 0),
    ],
)
def test_values_conflict_by_what_they_mean(analyzed, one, other, conflicts):
    assert len(analyzed(one, other).conflicts()) == conflicts


def test_json_rdf_and_kgtk_give_the_same_belief(file):
    as_json = json.dumps(entity(P571=[claim(when("+1821-00-00"), "Q7")]))
    as_rdf = (
        TURTLE
        + """wd:Q1 p:P571 s:a ; wdt:P571 "1821-01-01T00:00:00Z" ; rdfs:label "Old Mill"@en .
    s:a wikibase:rank wikibase:NormalRank ; psv:P571 v:t ; prov:wasDerivedFrom [pr:P248 wd:Q7] .
    v:t wikibase:timeValue "1821-01-01T00:00:00Z" ; wikibase:timePrecision 9 ."""
    )
    as_kgtk = "id\tnode1\tlabel\tnode2\ne\tQ1\tP571\t^1821-00-00T00:00:00Z/9\n"
    as_kgtk += "r\te\tP248\tQ7\nl\tQ1\tlabel\t'Old Mill'@en\n"
    found = [
        rows(kg_rz.read(file(text, "e.txt")).beliefs, "id", "text", "asserted_by")
        for text in (as_json, as_rdf, as_kgtk)
    ]
    assert found[0] == found[1] == found[2]
    assert found[0][0][1:] == ("Old Mill inception 1821", ["Q7"])


def dump(count):
    lines = (
        json.dumps(
            entity(
                f"Q{n}",
                f"Thing {n}",
                P1=[claim("x" * 300)],
                **({"P19": [claim("Q3")]} if n == 9 else {}),
            )
        )
        for n in range(count)
    )
    return ("[\n" + ",\n".join(lines) + "\n]\n").encode()


class TestDumps:
    @pytest.mark.parametrize("count", [10, 2000])
    @pytest.mark.parametrize(
        "chosen", [{"property": "p19"}, {"entity": "wd:Q9", "property": ["P19"]}]
    )
    def test_a_filter_keeps_its_claims_with_their_names(self, file, count, chosen):
        graph = kg_rz.read(file(dump(count), "dump.json"), **chosen)
        assert graph.beliefs["text"].tolist() == ["Thing 9 place of birth Thing 3"]

    def test_memory_does_not_grow_with_what_is_left_out(self, file, monkeypatch):
        monkeypatch.setattr("kg_rz.importers.knowledge.wikidata.dump.LARGE", 0)
        kg_rz.read(file(dump(20), "small.json"), property="P19")
        path = file(gzip.compress(data := dump(20_000), 1), "dump.json.gz")
        tracemalloc.start()
        graph = kg_rz.read(path, property="P19")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert len(graph.beliefs) == 1 and peak < len(data) / 4

    @pytest.mark.parametrize("end", [-3, -50])
    def test_one_that_is_cut_short_is_refused(self, file, end):
        with pytest.raises(InputError, match=r"dump\.json, line 2001: .*cut short"):
            kg_rz.read(file(dump(2000)[:end], "dump.json"), property="P19")

    def test_rdf_streams_too(self, file, monkeypatch):
        monkeypatch.setattr("kg_rz.importers.knowledge.wikidata.dump.LARGE", 0)
        lines = (
            f'wd:Q{n} rdfs:label "Thing {n}"@en, "物"@zh-classical ;\n'
            f"  p:P19 s:{n} ; wdt:P19 wd:Q3 .\n"
            f"s:{n} wikibase:rank wikibase:NormalRank ; ps:P19 wd:Q3 .\n"
            for n in range(9000)
        )
        packed = bz2.compress((TURTLE + "".join(lines)).encode(), 1)
        graph = kg_rz.read(file(packed, "dump.ttl.bz2"), entity="Q9")
        assert graph.beliefs["text"].tolist() == ["Thing 9 place of birth Thing 3"]
        with pytest.raises(InputError, match=r"dump\.ttl\.bz2: .*cut short"):
            kg_rz.read(file(packed[:-100], "dump.ttl.bz2"), entity="Q9")

    def test_a_filter_takes_ids_and_says_what_it_missed(self, file):
        with pytest.raises(SettingsError, match="takes an id like P569"):
            kg_rz.read(file(dump(10), "dump.json"), property="birthplace")
        assert "'Q77'" in kg_rz.read(file(dump(10), "dump.json"), entity=["Q9", "Q77"]).notes[0]


def test_stored_values_have_the_names_and_ranks_of_a_result_in_memory(kb, file):
    claims = [
        claim("Q2", rank="preferred"),
        claim("Q3", "Q7", "Q8"),
        claim("Q4", rank="deprecated"),
    ]
    path = file(json.dumps([entity(P19=claims), entity("Q2", "Ash")]), "e.json")
    kb.load(path, single_valued="P19")
    kb.run()
    assert "its rank is deprecated" in " ".join(kb.explain("Q4").reasons)
    for values in (kb.values(), kg_rz.analyze(path, single_valued="P19").values()):
        assert rows(values, "subject", "subject_name", "object_name") == [("Q1", "Old Mill", "Ash")]
