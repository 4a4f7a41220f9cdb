"""The tables that the explorer pages through, and the dry run that it shows before a load."""

import json

import pandas as pd
import pytest

from kg_rz import SettingsError
from tests.support import ROOT

FIRMS = ROOT / "examples" / "firms"


@pytest.mark.parametrize("table", ["values", "conflicts", "beliefs", "sources"])
def test_the_pages_of_a_table_add_up_to_its_list(kb, table):
    kb.demo("merge")
    listed = getattr(kb, table)()
    pages = [kb.browse(table, limit=2, offset=at) for at in range(0, len(listed), 2)]
    assert {page["total"] for page in pages} == {len(listed)}
    assert pd.concat(page["items"] for page in pages)["id"].tolist() == listed["id"].tolist()


def test_search_ignores_case_and_accents_and_choices_count_what_they_would_leave(kb):
    kb.demo("merge")
    assert kb.browse("values", search="MUHLE f1")["items"]["object"].tolist() == ["Mühle & Söhne"]
    assert kb.browse("conflicts", search="staff 58")["matching"] == 1
    page = kb.browse("values", where={"predicate": "staff", "verdict": "settled"})
    assert page["items"]["subject"].tolist() == ["F1", "F2"]
    assert {one["value"]: one["rows"] for one in page["choices"]["verdict"]} == {
        "settled": 2,
        "single source": 1,
    }


def test_empty_cells_come_last_in_both_directions(kb):
    kb.demo("merge")
    for descending, first in ((False, "58"), (True, "020/7946-0999")):
        found = kb.browse("values", sort="runner_up", descending=descending)["items"]["runner_up"]
        assert found[0] == first and found[3:].isna().all()


def test_an_unknown_column_is_refused_and_an_empty_table_is_not(kb):
    kb.demo()
    with pytest.raises(SettingsError, match="by status, not by 'verdict'"):
        kb.browse("beliefs", where={"verdict": "tied"})
    with pytest.raises(SettingsError, match="or dispute, not 'age'"):
        kb.browse("beliefs", sort="age")
    assert kb.browse("values", search="a", sort="sources")["total"] == 0


def test_a_dry_run_tells_what_the_load_then_does_and_stores_nothing(kb, cli, content):
    tried = json.loads(cli("load", FIRMS, "--dry-run", "--json").stdout)
    assert sorted(tried["suggested"]) == ["founded", "name", "phone", "staff"]
    assert [file["key"] for file in tried["files"]] == [["id"], ["ID"], ["id"]]
    assert kb.graph not in kb.graphs()["name"].tolist()
    kb.load(FIRMS / "crm.csv", reading="records")
    before = content()
    tried = kb.load(FIRMS, single_valued="*", dry_run=True)
    assert content() == before and tried.result is None
    assert kb.load(FIRMS, single_valued="*").changes == tried.changes


def test_an_explanation_has_each_source_s_own_spelling(kb):
    kb.demo("merge")
    votes = kb.explain(kb.values("F1", predicate="staff")["id"][0], turns=False).testimony
    assert dict(zip(votes["source"], votes["spelling"], strict=True)) == {
        "crm.csv": "1,200",
        "erp.csv": "1200",
        "registry.csv": "900",
    }
