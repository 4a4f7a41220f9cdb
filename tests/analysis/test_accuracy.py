"""How often the answers are true, on the corpus's conflicting claims with their gold values."""

import pandas as pd
import pytest
from pytest import approx

import kg_rz
from benchmarks import raw, truth


def test_calibration_beats_the_majority_which_is_what_we_get_without_it(corpus):
    learnt = []
    for row in pd.read_csv(corpus / "truth" / "baselines.tsv", sep="\t").itertuples():
        graph = kg_rz.read(corpus / "truth" / f"{row.set}.claims.csv.gz", single_valued="*")
        gold = truth.gold_of(corpus / "truth" / f"{row.set}.gold.csv.gz")
        vote = truth.top_accuracy(graph, kg_rz.analyze(graph, exact=True), gold)
        learnt.append(truth.accuracy(kg_rz.analyze(graph, calibrate=True), gold))
        assert vote == approx(row.majority, abs=0.001), row.set
        assert learnt[-1] >= row.majority - 0.02, row.set
    assert len(learnt) == 8 and sum(learnt) / 8 >= 0.81


@pytest.mark.parametrize("name", ["flights-20111201", "books"])
def test_raw_values_are_as_good_as_a_vote_on_cleaned_ones(corpus, name):
    ((_, file, key, columns, clean),) = (s for s in raw.sets(corpus / "raw") if s[0] == name)
    gold = raw.cells(corpus / "raw" / f"{name}.gold.tsv.gz", key, columns, clean)
    result = kg_rz.analyze(file, single_valued="*")
    vote = raw.vote(raw.cells(file, key, columns, clean), gold)
    assert vote > 0.75 and raw.accuracy(result, gold, clean) >= vote - 0.01
    assert raw.spelling_share(result, columns, clean) < 0.02


def test_two_restaurant_guides_differ_in_four_phone_numbers(corpus):
    assert raw.phone_conflicts(corpus / "raw") == (4, 4)


def test_calibration_stays_near_the_vote_where_nearly_all_sources_copy(corpus):
    file, gold = (corpus / "raw" / f"flights-20111212{kind}.tsv.gz" for kind in ("", ".gold"))
    claims, gold = (raw.cells(one, "flight", raw.TIMES, raw.clock) for one in (file, gold))
    cleaned = claims.drop(columns="text").astype({"clean": int}).rename(columns={"clean": "object"})
    result = kg_rz.analyze(cleaned, single_valued="*", calibrate=True)
    right = raw.accuracy(result, gold, float)
    assert right >= raw.vote(claims, gold) and "stays near a plain vote" in result.warnings[0]
    assert result.values().merge(gold, on=raw.ITEM)["probability"].mean() == approx(right, abs=0.07)


def test_forty_checked_values_settle_the_flights(corpus):
    assert next(raw.with_checks(corpus / "raw"))[1] > 0.95
