"""These tests run real models, and need the extra `text`. `make test-text` runs them."""

import pytest

SMALL = "cross-encoder/nli-deberta-v3-xsmall"


@pytest.fixture(autouse=True)
def small_judge_and_no_scores(monkeypatch, tmp_path):
    monkeypatch.setenv("KG_RZ_JUDGE", SMALL)
    monkeypatch.setattr("kg_rz.common.folders.cache", lambda: tmp_path / "cache")


@pytest.fixture
def judged(monkeypatch):
    """The pairs that the judge has read in this process."""
    from kg_rz.text_relations.models import Model

    pairs, judge = [], Model.judge
    monkeypatch.setattr(Model, "judge", lambda self, own: pairs.extend(own) or judge(self, own))
    return pairs
