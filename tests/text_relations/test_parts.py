"""The parts of `link` that need no model. `tests/with_models` has the rest."""

import subprocess
import sys

import numpy as np
import pytest

import kg_rz
from kg_rz.text_relations import models, slots
from kg_rz.text_relations.cache import Cache, key_of


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ann lives in Oslo.", "Ann moved to Rome."),
        ("Acme's CEO is Lee.", "The CEO of Acme is Kim."),
        ("The meeting starts at 9.", "The meeting starts at 10:30."),
        ("Bob has two children.", "Bob has three children."),
        ("My favourite colour is red.", "My favourite colour is green."),
    ],
)
def test_a_changed_value_is_told_by_the_wording(one, other):
    assert slots.differ(one, other) and slots.candidates([one, "It rains.", other]) == {(0, 2)}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ann likes tea.", "Ann likes chess."),
        ("Ann lives in Oslo.", "Bob lives in Rome."),
        ("Ann lives in Oslo.", "Ann lives in Oslo, Norway."),
        ("Ann lives in Oslo in summer.", "Ann lives in Rome in winter."),
        ("Ann was born in 1984.", "Ann was born in Lyon."),
        ("Ann's friend is Bob.", "Ann's friend is Cy."),
        ("Ann lives in Oslo.", "Ann used to live in Rome."),
    ],
)
def test_values_that_can_both_hold_are_not(one, other):
    assert not slots.differ(one, other)


def test_a_damaged_cache_is_named_once_and_keeps_nothing(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("KG_RZ_CACHE", str(tmp_path))
    keys, scores = [key_of("a", "b")], np.array([[0.25, 0.5]], np.float32)
    Cache().put(keys, scores)
    assert Cache().get(keys)[keys[0]].tolist() == [0.25, 0.5]
    (tmp_path / "text" / "scores.sqlite").write_bytes(b"damaged" * 1000)
    (cache := Cache()).put(keys, scores)
    assert cache.get(keys) == {} and caplog.text.count("scores.sqlite cannot be used") == 1


def test_without_the_extra_link_says_what_to_install_and_writes_nothing(kb, cli, file, monkeypatch):
    monkeypatch.setattr(models, "_LIBRARIES", ("a_library_that_is_not_installed",))
    monkeypatch.delenv("KG_RZ_JUDGE")
    notes = file("Ann lives in Oslo.\nAnn lives in Rome.\n", "notes.txt")
    assert 'pip install ".[text]"' in cli("link", notes, code=1).stderr
    with pytest.raises(kg_rz.KgRzError, match="extra `text`"):
        kg_rz.link(notes)
    assert kb.graph not in kb.graphs()["name"].tolist()
    (note,) = kb.remember("Ann lives in Oslo.").notes
    assert "not compared" in note and "extra `text`" in note


def test_no_command_imports_the_libraries_of_the_extra_by_itself():
    script = (
        "import sys, kg_rz.cli, kg_rz.web, kg_rz.mcp.answers, kg_rz.workflows.change.linking;"
        "print({'torch', 'distributed', 'huggingface_hub', 'usearch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
