"""Folders, archives and patterns, and formats that users add."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import kg_rz
from kg_rz import InputError
from tests.support import ROOT
from tests.support.files import aif
from tests.support.graphs import edges_of, rows

FRAMEWORK = "arg(a). arg(b). att(a,b).".replace(" ", "\n")
EDGES = "MATCH (a:Belief {graph: $graph})-[r]->(b:Belief) RETURN a.id, b.id, r.origin, count(*)"


@pytest.fixture
def folder(file):
    file(FRAMEWORK, "maps/2.apx")
    file(FRAMEWORK, "maps/10.apx")
    file("T1\tClaim 0 5\tIt is\n", "maps/more/essay.ann")
    file("It is, so, 5", "maps/more/essay.txt")
    file(b"\0\1\2\3" * 9, "maps/.DS_Store")
    return file("About these maps", "maps/README.md").parent


@pytest.mark.parametrize("form", ["folder", "zip", "gztar", "pattern"])
def test_a_collection_is_one_graph_whose_local_ids_stay_apart(folder, form, caplog):
    source = {"folder": folder, "pattern": f"{folder}/**/*.a[pn][xn]"}.get(form)
    graph = kg_rz.read(source or shutil.make_archive(f"{folder}-packed", form, folder))
    assert graph.beliefs["id"].tolist() == ["a", "b", "10.apx:a", "10.apx:b", "T1"]
    assert edges_of(graph) == [("10.apx:a", "10.apx:b", -1, 1), ("a", "b", -1, 1)]
    assert form == "pattern" or ("'README.md'" in caplog.text and "'essay.txt'" in caplog.text)


def test_one_bad_file_stops_the_load_unless_it_is_skipped(folder, file, kb, cli, snapshot):
    file("arg(a).\natt(a", "maps/3.apx")
    assert re.search(r"3\.apx, line 2: .* --skip-bad", cli("load", folder, code=1).stderr)
    assert not snapshot()
    done = cli("load", folder, "--skip-bad", "--json")
    (skipped,) = json.loads(done.stdout)["skipped"]
    assert skipped["path"].endswith("3.apx") and "3.apx, line 2" in done.stderr
    assert len(kb.beliefs()) == 5 and "3.apx" in kg_rz.read(folder, skip_bad=True).notes[-1]
    with pytest.raises(InputError, match="None of the files"):
        kg_rz.read(folder / "3.apx", skip_bad=True)


@pytest.mark.parametrize("packed", [False, True])
def test_loading_a_collection_again_follows_its_changes(folder, file, kb, cypher, packed):
    def load(**options):
        return kb.load(
            shutil.make_archive(f"{folder}-z", "zip", folder) if packed else folder, **options
        )

    load()
    assert not any(load().changes.values())
    file("broken(", "maps/2.apx")
    assert not any(load(skip_bad=True).changes.values())
    (folder / "2.apx").unlink()
    file(FRAMEWORK + "att(b,a).", "maps/10.apx")
    assert "'2.apx' is gone" in " ".join(load().notes)
    assert cypher(EDGES) == {
        ("10.apx:a", "10.apx:b", "10.apx", 1),
        ("10.apx:b", "10.apx:a", "10.apx", 1),
    }
    assert kb.graphs().set_index("name")["files"][kb.graph] == ["10.apx", "essay.ann"]
    assert len(kb.beliefs()) == 3 and not any(load().changes.values())


def test_a_relation_that_two_files_share_counts_once_and_outlasts_either(file, kb, cypher):
    content = json.loads(
        aif("1001>RA RA>1002").replace('"RA"', '"1003"', 1).replace('D": "RA"', 'D": "1003"')
    )
    first, second = file(json.dumps(content), "first.json"), file("", "second.json")
    content["nodes"].append({"nodeID": "1004", "type": "I"})
    second.write_text(json.dumps(content))
    assert len(kg_rz.read(first, second).edges) == 1
    for path in (first, second):
        kb.load(path)
    assert cypher(EDGES) == {("1001", "1002", "first.json", 1)}
    kb.load(file(aif("", **{"1001": "1001"}), "first.json"))
    assert cypher(EDGES) == {("1001", "1002", "second.json", 1)}


def test_global_ids_have_first_call_and_a_table_of_beliefs_describes_local_ones(file):
    local, edges = file(FRAMEWORK, "it.apx"), file("source,target,sign\na,z,1", "edges.csv")
    described = file("id,credibility\na,0.9", "beliefs.csv")
    for order in (1, -1):
        assert set(kg_rz.read(*[local, edges][::order]).beliefs["id"]) == {
            "a",
            "z",
            "it.apx:a",
            "it.apx:b",
        }
        beliefs = kg_rz.read(*[local, described][::order]).beliefs
        assert rows(beliefs, "id", "credibility") == [("a", 0.9), ("b", None)]


def test_many_files_are_reported_in_a_few_lines(file, cli):
    paths = [file(f"{FRAMEWORK}\narg(c{n}). pref(a,c{n}).", f"many/{n}.apx") for n in range(40)]
    done = cli("analyze", paths[0].parent)
    assert "Read 40 files (apx): 120 beliefs, 40 contradictions, 40 neutral edges." in done.stdout
    assert "39 more notes like this" in done.stderr and done.stderr.count("\n") < 8


def test_what_cannot_be_found_or_unpacked_is_named(folder, file):
    whole = file("", "x").with_name("whole.zip")
    shutil.make_archive(str(whole.with_suffix("")), "zip", folder)
    (folder / "empty").mkdir()
    for source, message in [
        (
            file(whole.read_bytes()[:200], "cut.zip"),
            r"cut\.zip: the archive is damaged or cut short",
        ),
        (folder / "*.none", "no file fits this pattern"),
        (folder / "empty", "there are no files to read"),
    ]:
        with pytest.raises(InputError, match=message):
            kg_rz.read(source)


def test_every_format_is_listed_and_documented(cli):
    listed, page = (
        json.loads(cli("formats", "--json").stdout),
        (ROOT / "docs/reference/formats.md").read_text("utf-8"),
    )
    assert len(listed) > 10 and [f for f in listed if f"| `{f['name']}` |" not in page] == []


def test_the_format_that_the_docs_add_works(file):
    whole = (ROOT / "docs/reference/formats.md").read_text("utf-8")
    page = whole.partition("## Adding a format")[2]
    module, project = (
        re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "toml")
    )
    site = file(module, "site/minutes.py").parent
    file("Name: minutes\nVersion: 1", "site/minutes-1.dist-info/METADATA")
    entry_points = project.replace('project.entry-points."', "").replace('"', "")
    file(
        entry_points + "broken = no_such_module:FORMAT", "site/minutes-1.dist-info/entry_points.txt"
    )
    minutes = file("MINUTES\nwet backs rain\nsun rebuts rain\n", "monday.txt")
    done = subprocess.run(
        [sys.executable, "-m", "kg_rz", "analyze", minutes, "--map", "backs=support"],
        env=os.environ | {"PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert "(minutes): 3 beliefs, 1 support, 1 contradiction" in done.stdout
    assert "The format 'broken' cannot be used" in done.stderr
