"""`db dump` and `db restore`, on a server of their own."""

from pathlib import Path

import psutil
import pytest

import kg_rz
from kg_rz import ChangeError, InputError
from tests.conftest import ROOT
from tests.graphs import drug
from tests.stored import driver_for, whole


def test_a_restore_gives_back_every_graph_with_its_history(own_server, cli, tmp_path, file):
    def stored():
        with driver_for(own_server.start()) as driver:
            return [whole(driver, graph) for graph in ("drug", "village", "later")]

    def kill():
        (server := psutil.Process(own_server.status()["pid"])).kill()
        server.wait()

    with kg_rz.connect("drug") as kb, kg_rz.connect("village") as other:
        other.load(ROOT / "examples" / "village.csv", single_valued="built")
        confidence = kb.load(drug()).result.beliefs["confidence"].tolist()
        kb.shock({"trial": 0.5})
    before, dump = stored(), tmp_path / "all.dump"
    cli("db", "dump", dump)
    assert own_server.status()["running"]
    saved = dump.read_bytes()
    assert "was kept" in cli("db", "dump", dump, input="n\n", code=1).stderr

    cli("demo", "--graph", "later")
    later = stored()
    for answer in ("n\n", ""):
        refused = cli("db", "restore", dump, input=answer, code=1).stderr
        assert "'drug', 'later', 'village'" in refused and "nothing was restored" in refused
    with pytest.raises(ChangeError):
        own_server.restore(dump)
    kill()
    with pytest.raises(InputError, match=r"damaged or cut short.*Nothing was changed"):
        own_server.restore(file(saved[: len(saved) // 2], "half.dump"), yes=True)
    assert stored() == later != before and dump.read_bytes() == saved

    kill()
    cli("db", "restore", dump, "--yes")
    assert stored() == before
    with kg_rz.connect("drug") as kb:
        kb.undo()
        assert kb.beliefs()["confidence"].tolist() == pytest.approx(confidence)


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
