"""Comparing values by their meaning: what is joined, and above all what is kept apart."""

import random

import pytest
from pytest import approx

import kg_rz
from kg_rz import InputError
from tests.support import ROOT
from tests.support.cases import cases, check
from tests.support.files import HEADER, PREFIXES
from tests.support.graphs import rows

CASES = ROOT / "tests" / "cases" / "values"


def table(*claims, header=HEADER):
    """Each claim is the cells of one row."""
    return header + "".join(",".join(f'"{cell}"' for cell in claim) + "\n" for claim in claims)


@pytest.fixture
def merged(file):
    def analyze(*claims, rules=None, header=HEADER, **options):
        options = {"single_valued": "*"} | options
        if rules:
            options["rules"] = file(rules, "rules.yaml")
        return kg_rz.analyze(file(table(*claims, header=header)), **options)

    return analyze


def rivals(result):
    return {frozenset(pair) for pair in rows(result.conflicts(), "object", "rival_object")}


@pytest.mark.parametrize("case", cases("values"))
def test_each_case_gives_its_right_result(case, cli, monkeypatch):
    check(case, cli, monkeypatch)


@pytest.mark.parametrize(
    ("predicate", "spellings"),
    [
        (
            "opened",
            ["1902-05-21", "May 21st, 1902", "21. Mai 1902", "Wed 21-May-1902", "21/5/1902"],
        ),
        ("departs", ["2021-06-14T09:30:00+02:00", "2021-06-14 07:30Z", "6/14/2021 2:30 AM EST"]),
        ("departs", ["20:05", "8:05 p.m.", "8:05PM (estimated)", "8:05 PM&nbsp;"]),
        ("area", ["1200000", "1,200,000", "1.2e6", "1 200 000", "1.2 million", "1'200'000.00"]),
        ("mass", ["1.5 kg", "1500 g", "1500g", "1.5 kilograms"]),
        ("height", ["5 ft 10 in", "70 in", "177.8 cm"]),
        ("heat", ["100 °C", "212 °F", "373.15 K"]),
        ("price", ["€1200", "1200 EUR", "EUR 1200.00", "1.2k EUR"]),
        ("phone", ["+44 20 7946 0018", "0044 (0)20 7946 0018", "+442079460018"]),
        ("author", ["Ada Lovelace and Alan Turing", "Turing, Alan; Lovelace, Ada"]),
        ("town", ["St. Mary's", "ST MARYS", "st. mary\u2019s"]),
        ("country", ["DE", "Germany", "Deutschland"]),
        ("website", ["https://www.example.org/", "Example.org"]),
        ("open", ["yes", "TRUE", "Y", "1"]),
    ],
)
def test_spellings_of_one_value_pool_their_sources(merged, predicate, spellings):
    result = merged(*((f"s{n}", "it", predicate, text) for n, text in enumerate(spellings)))
    ((verdict, sources, probability),) = rows(result.values(), "verdict", "sources", "probability")
    odds = 10.0 ** len(spellings)
    assert (verdict, len(sources)) == ("agreed", len(spellings))
    assert probability == approx(odds / (odds + 10))
    assert result.beliefs["confidence"].nunique() == 1 and len(result.beliefs) == len(spellings)


@pytest.mark.parametrize(
    ("predicate", "one", "other"),
    [
        ("area", "10²", "102"),
        ("area", "0.1", "0.10000000000000001"),
        ("price", "5 USD", "5 EUR"),
        ("length", "5 km", "5 mi"),
        ("house", "12A", "12"),
        ("grade", "A-", "A"),
        ("opened", "03/04/2020", "2020-04-03"),
        ("opened", "03/04/2020", "04/03/2020"),
        ("departs", "9:30 AM", "9:30 PM"),
        ("departs", "9:30 EST", "9:30 PST"),
        ("phone", "020 7946 0018 x12", "020 7946 0018 x13"),
        ("author", "Ada Lovelace", "Ada Lovelace and Alan Turing"),
        ("author", "John F. Kennedy", "John P. Kennedy"),
        ("page", "http://example.org/A", "http://example.org/a"),
        ("mail", "a.b@example.org", "a-b@example.org"),
    ],
)
def test_values_that_may_differ_stay_rivals(merged, predicate, one, other):
    result = merged(("a", "it", predicate, one), ("b", "it", predicate, other))
    assert rivals(result) == {frozenset([one, other])}
    assert rows(result.values(), "verdict") == [("tied",)]


def test_a_source_counts_once_for_a_value_however_often_it_spells_it(merged):
    claims = [("a", "it", "area", text) for text in ("1200", "1,200", "1.2e3")]
    result = merged(*claims, ("b", "it", "area", "900"), ("c", "it", "area", "900"))
    assert rows(result.values(), "object", "probability") == [("900", approx(100 / 119))]


def test_a_coarser_value_backs_each_finer_one_and_joins_none(merged):
    days = ["1902", "1902", "1902-05", "1902-05-21", "1902-06-01", "1790", "1790", "1790"]
    result = merged(*((f"s{n}", "mill", "built", day) for n, day in enumerate(days)))
    assert rivals(result) == {
        frozenset(pair)
        for pair in [("1902-05-21", "1902-06-01"), ("1902-05-21", "1790"), ("1902-06-01", "1790")]
    }
    assert rows(result.values(), "object", "sources") == [("1902-05-21", ["s0", "s1", "s2", "s3"])]
    assert set(result.beliefs.query("accepted")["text"].str[11:]) == {
        "1902",
        "1902-05",
        "1902-05-21",
    }


def test_one_text_means_two_things_in_sources_with_other_conventions(merged):
    result = merged(
        ("uk", "pier", "opened", "27/06/1931"),
        ("us", "pier", "opened", "06/27/1931"),
        *((source, "dam", "opened", "04/03/1950") for source in ("uk", "us")),
        ("iso", "dam", "opened", "1950-04-03"),
        ("de", "pier", "length", "0,5"),
        ("en", "pier", "length", "0.5"),
        *((source, "dam", "length", "1,200") for source in ("de", "en")),
    )
    assert rows(result.values("dam"), "verdict", "sources")[0] == ("settled", ["iso", "us"])
    assert rows(result.conflicts(), "predicate", "rival_object") == [
        ("length", "1,200"),
        ("opened", "04/03/1950"),
    ]


def test_an_order_that_nothing_shows_is_noted_and_can_be_set(merged, caplog):
    claims = ("a", "dam", "opened", "03/04/2020"), ("b", "dam", "opened", "2020-04-03")
    assert rivals(merged(*claims))
    advice = caplog.text.partition("`rules`: ")[2].partition(", or ")[0]
    assert advice == "predicates: {'opened': {day_order: day-first}}"
    assert not rivals(merged(*claims, rules=advice))
    assert rivals(merged(*claims, rules="predicates: {opened: {day_order: {a: month-first}}}"))


def test_agreement_with_other_sources_shows_a_day_order(merged):
    claims = [("a", f"dam {day}", "opened", f"0{day}/11/2020") for day in range(1, 5)]
    claims += [("b", f"dam {day}", "opened", f"2020-11-0{day}") for day in range(1, 5)]
    assert not rivals(merged(*claims)) and len(rivals(merged(*claims[2:]))) == 2


def test_the_rules_file_sets_type_markers_synonyms_and_names(merged):
    claims = [
        *(
            ("a", "it", "city", "NYC"),
            ("b", "it", "town", "New York"),
            ("c", "it", "city", "pending"),
        ),
        *(("a", "it", "release", "1.10"), ("b", "it", "release", "1.1")),
        *(("a", "it", "cause", "unknown"), ("b", "it", "cause", "fire")),
    ]
    assert rivals(merged(*claims)) == {frozenset(["NYC", "pending"])}
    rules = """predicates:
      city: {markers: [pending], synonyms: {New York: [NYC]}, names: [town]}
      release: {type: version}
      cause: {not_markers: [unknown]}"""
    result = merged(*claims, rules=rules)
    assert rivals(result) == {frozenset(["1.10", "1.1"]), frozenset(["unknown", "fire"])}
    assert rows(result.values(predicate="city"), "sources") == [(["a", "b"],)]
    with pytest.raises(InputError, match=r"rules.yaml, line 1: type must be one of date, number"):
        merged(*claims, rules="predicates: {city: {type: place}}")


def test_a_marker_never_wins_and_is_counted(merged, caplog):
    claims = [(source, "mill", "built", "NULL") for source in "abc"]
    result = merged(*claims, ("d", "mill", "built", "1821"), theta=0)
    assert rows(result.beliefs.query("accepted"), "text") == [("mill built 1821",)]
    assert "Read 3 values as a marker" in caplog.text
    assert rows(merged(*claims, ("d", "mill", "built", "1821"), exact=True).values(), "object") == [
        ("NULL",)
    ]


def test_exact_compares_values_subjects_and_predicates_as_written(merged):
    claims = (
        ("a", "Mill", "area", "1200"),
        ("b", "Mill", "area", "1,200"),
        ("c", "mill", "Area", "9"),
    )
    result = merged(*claims, exact=True)
    assert rivals(result) == {frozenset(["1200", "1,200"])} and len(result.values()) == 2
    assert len(merged(*claims).values()) == 1


def test_each_period_has_a_row_and_an_undated_value_meets_them_all(merged):
    result = merged(
        ("a", "firm", "seat", "Ash", "2010", "2015"),
        ("b", "firm", "seat", "ash", "", ""),
        ("a", "firm", "seat", "Elm", "2015", "2018"),
        ("c", "firm", "seat", "Elm", "2016-01-01", "2016-12-31"),
        ("a", "firm", "seat", "Ash", "2018", "present"),
        ("d", "firm", "seat", "Oak", "", ""),
        header="source,subject,predicate,object,since,until\n",
    )
    assert rows(result.values(), "object", "valid_from", "sources", "runner_up") == [
        ("Ash", "2010", ["a", "b"], "Oak"),
        ("Ash", "2018", ["a", "b"], "Oak"),
        ("Elm", "2015", ["a", "c"], "Oak"),
    ]


def test_a_long_series_is_no_item_with_too_many_rivals(merged):
    claims = [("a", "town", "people", year * 2, year) for year in range(1000, 2020)]
    result = merged(*claims, header="source,subject,predicate,object,year\n")
    assert len(result.values()) == 1020 and result.conflicts().empty


def test_a_date_is_a_period_only_if_sources_give_an_item_for_several(merged, caplog):
    header = "source,subject,predicate,object,date\n"
    fetched = (
        ("a", "mill", "built", "1821", "2020-01-01"),
        ("b", "mill", "built", "1790", "2021-01-01"),
    )
    assert rivals(merged(*fetched, header=header)) and "column={'period': 'date'}" in caplog.text
    assert not rivals(merged(*fetched, header=header, column={"period": "date"}))
    series = (("a", "share", "price", day, f"2020-01-0{day}") for day in (1, 2, 3))
    assert not rivals(merged(*series, header=header))


def test_lists_are_no_rivals_unless_the_rule_names_their_predicate(merged):
    lists = {"a": ["drama", "comedy"], "b": ["drama", "romance"], "c": ["western"]}
    claims = [(source, "film", "genre", genre) for source in lists for genre in lists[source]]
    result = merged(*claims)
    assert all("western" in pair for pair in rivals(result)) and len(rivals(result)) == 3
    assert len(rivals(merged(*claims, single_valued="genre"))) == 6
    assert rivals(merged(*claims[:2])), "One source alone may just contradict itself."


def test_a_hierarchy_counts_through_its_steps_and_the_rules_can_name_one(merged, file):
    data = PREFIXES + ":a :in :Ash, :Land . :Ash :partOf :Shire . :Shire :partOf :Land ."
    assert kg_rz.analyze(file(data, "a.ttl"), single_valued="in").conflicts().empty
    claims = (
        ("a", "mill", "in", "Ash"),
        ("b", "mill", "in", "Shire"),
        ("a", "Ash", "county", "Shire"),
    )
    assert rivals(merged(*claims)) and not rivals(merged(*claims, rules="hierarchy: [county]"))


def test_a_stated_confidence_weighs_its_source_and_is_no_veto(merged):
    header = "source,subject,predicate,object,confidence\n"
    assert merged(("a", "it", "p", "x", 0.8), header=header).beliefs["credibility"][0] == approx(
        0.8
    )
    claims = [("a", "it", "p", "x", 1), *((source, "it", "p", "y", 0.7) for source in "bc")]
    assert rows(merged(*claims, header=header).values(), "object") == [("y",)]
    assert rows(merged(*claims[:2], header=header).values(), "object") == [("x",)]


def test_a_tie_is_contested_though_it_is_below_the_threshold(merged):
    claims = [(source, "dam", "built", "1950") for source in "abc"]
    result = merged(*claims, ("a", "mill", "built", "1821"), ("b", "mill", "built", "1790"))
    tied = result.beliefs[result.beliefs["text"].str.startswith("mill")]
    assert set(tied["status"]) == {"contested"} and tied["confidence"].max() < result.threshold


@pytest.mark.parametrize("seed", range(12))
def test_the_order_of_rows_and_the_spelling_of_values_change_no_answer(merged, seed):
    rng = random.Random(seed)
    spellings = [
        lambda n: str(n),
        lambda n: f"{n:,}",
        lambda n: f"{n}.0",
        lambda n: f"{n / 1000}e3",
    ]
    claims = [
        (f"s{source}", f"item {item}", "size", rng.choice([1200, 3400, 5600]))
        for item in range(6)
        for source in rng.sample(range(7), rng.randint(1, 7))
    ]
    plain = merged(*claims, exact=True)
    rng.shuffle(claims)
    result = merged(
        *(
            (s, rng.choice([i, i.upper()]) if s == "s0" else i, p, rng.choice(spellings)(n))
            for s, i, p, n in claims
        )
    )
    ours, theirs = (
        r.values().assign(subject=lambda t: t["subject"].str.lower()).sort_values("subject")
        for r in (result, plain)
    )
    assert rows(ours, "subject", "verdict", "probability") == rows(
        theirs, "subject", "verdict", "probability"
    )
    assert len(result.conflicts()) == len(plain.conflicts())
