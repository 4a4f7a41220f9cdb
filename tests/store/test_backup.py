"""What `db dump` and `db restore` refuse. test_managed.py has them at work."""

from pathlib import Path

import pytest

import kg_rz
from kg_rz import ChangeError
from tests.support.graphs import drug


def test_nothing_is_replaced_without_a_yes(kb, cli, file, content):
    kb.load(drug())
    before, dump = content(), file("DZV1", "all.dump")
    for answer in ("n\n", ""):
        assert "was kept" in cli("db", "dump", dump, input=answer, code=1).stderr
        refused = cli("db", "restore", dump, input=answer, code=1).stderr
        assert "holds, with the graphs '" in refused and "nothing was restored" in refused
    with pytest.raises(ChangeError):
        kg_rz.ManagedDatabase().restore(dump)
    assert content() == before and dump.read_text() == "DZV1"


def test_what_cannot_work_is_refused_before_a_server_is_touched(own_server, cli, file, monkeypatch):
    assert "this is no dump" in cli("db", "restore", file("a,b,1"), "--yes", code=1).stderr
    assert "no file can be written" in cli("db", "dump", file("") / "a.dump", code=1).stderr
    assert "There is no database" in cli("db", "dump", file("").with_name("a"), code=1).stderr
    monkeypatch.setenv("NEO4J_URI", "bolt://127.0.0.1:1")
    assert "does not manage" in cli("db", "restore", file("DZV1"), "--yes", code=1).stderr
    assert not own_server.has_store


def test_a_restore_that_was_killed_between_its_renames_leaves_the_old_store(own_server):
    home = Path(own_server.status()["home"], "neo4j")
    for folder in ("data-replaced", "data-restored"):
        (home / folder / "databases" / "system").mkdir(parents=True)
        (home / folder / "which").write_text(folder)
    assert own_server.has_store
    assert [path.read_text() for path in home.glob("*/which")] == ["data-replaced"]
