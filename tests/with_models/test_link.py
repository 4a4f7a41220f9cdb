"""`link`, with a small entailment model."""

import json
import os
import shutil
import socket
import subprocess
import sys

import anyio
import numpy as np
import pytest

import kg_rz
from kg_rz.text_relations import neighbours
from kg_rz.text_relations.models import Model
from tests.mcp.test_server import agent
from tests.project import test_docs, test_docstrings
from tests.support import ROOT
from tests.with_models.conftest import SMALL

NOTES = """Ann lives in Oslo.
Ann lives in Rome.
Ann likes tea.
Ann likes chess.
Bob is a doctor.
Bob is not a doctor.
Cy owns a black dog.
Cy owns a dog.
Di lives in Paris.
"""
FOUND = {
    ("contradiction", "Ann lives in Oslo.", "Ann lives in Rome."),
    ("contradiction", "Bob is a doctor.", "Bob is not a doctor."),
    ("support", "Cy owns a black dog.", "Cy owns a dog."),
}
MANY = [f"Person {n} lives in {town}." for n in range(30) for town in ("Oslo", "Rome")]
MANY += [f"Person {n} likes {what}." for n in range(30) for what in ("tea", "chess")]


def found(change):
    rows = change.links[["type", "source_text", "target_text"]].to_numpy().tolist()
    return {(kind, *sorted(texts)) for kind, *texts in rows}


@pytest.fixture
def notes(file):
    return file(NOTES, "notes.txt")


def test_a_graph_in_memory_gets_its_edges_once(notes):
    linked = kg_rz.link(notes)
    assert len(linked.edges) == 5 and set(linked.edges["model"]) == {SMALL}
    assert linked.edges["score"].between(0.5, 1).all()
    assert len(kg_rz.analyze(linked).conflicts()) == 2
    assert kg_rz.link(linked).edges.equals(linked.edges)


def test_all_edges_are_one_change_with_a_dry_run_and_an_undo(kb, notes, content, cli):
    assert found(kb.link(notes, dry_run=True)) == FOUND
    assert kb.graph not in kb.graphs()["name"].tolist()
    kb.load(notes)
    before = content()
    assert found(kb.link(dry_run=True)) == FOUND and content() == before
    assert json.loads(cli("link", "--json").stdout)["edits"]["edges_added"] == 5
    why = kb.explain("Oslo")
    assert why.proposed[["text", "model"]].to_numpy().tolist() == [["Ann lives in Rome.", SMALL]]
    assert "A model proposed 1 contradiction" in cli("explain", "Oslo").stdout
    assert kb.recall("Oslo")["rivals"][0][0]["found_by"] == SMALL
    kb.undo()
    assert content() == before and found(kb.link()) == FOUND


def test_a_second_link_judges_only_new_pairs(kb, notes, file, judged):
    kb.link(notes)
    judged.clear()
    assert kb.link().revision is None and not judged
    more = kb.link(file("Di lives in Lima.\n", "more.txt"))
    assert found(more) == {("contradiction", "Di lives in Lima.", "Di lives in Paris.")}
    assert judged and all("Lima" in premise + hypothesis for premise, hypothesis in judged)


def test_a_retracted_edge_is_not_proposed_again_until_that_is_undone(kb, notes):
    kb.link(notes)
    assert kb.retract(edge=("Oslo", "Rome")).edits["edges_removed"] == 2
    kb.load(notes)
    assert kb.link().revision is None and len(kb.conflicts()) == 1
    kb.undo()
    kb.undo()
    assert found(kb.link()) == FOUND


def test_an_edge_goes_with_its_sentence_or_its_text(kb, notes, file):
    kb.link(notes)
    report = kb.load(file(NOTES.replace("Ann lives in Rome.\n", ""), "notes.txt"))
    assert report.changes["beliefs_removed"] == 1 and len(kb.conflicts()) == 1
    kb.revise("not a doctor", text="Bob plays the flute.")
    assert "Withdrew 2 edges" in kb.link().notes[0] and kb.conflicts().empty


def test_an_interrupted_run_resumes(judged, monkeypatch):
    graph = kg_rz.BeliefGraph({"id": MANY})
    judge = Model.judge

    def interrupted(self, pairs):
        if len(judged) > 60:
            raise KeyboardInterrupt
        return judge(self, pairs)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Model, "judge", interrupted)
        kg_rz.link(graph, neighbours=2)
    assert (kg_rz.link(graph, neighbours=2).edges["reason"] == "changed value").sum() == 60
    assert len(judged) == len(set(judged))


def test_a_model_can_be_a_folder_and_a_wrong_one_is_refused(kb, notes, tmp_path):
    shutil.copytree(Model("judge")._folder, folder := tmp_path / "my judge")
    assert set(kg_rz.link(notes, judge=folder).edges["model"]) == {"my judge"}
    (folder / "model.safetensors").write_bytes(b"cut short")
    wrong = {
        folder: "Cannot load the model in",
        tmp_path: "has no config.json",
        tmp_path / "gone": "no such folder",
        "sentence-transformers/all-MiniLM-L6-v2": "does not tell entailment from contradiction",
    }
    for judge, problem in wrong.items():
        with pytest.raises(kg_rz.InputError, match=problem):
            kb.link(notes, judge=judge)
    assert kb.graph not in kb.graphs()["name"].tolist()


def test_a_failed_download_is_one_clear_error_and_writes_nothing(kb, notes, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        own = {
            "HF_HOME": str(tmp_path),
            "HF_ENDPOINT": f"http://127.0.0.1:{closed.getsockname()[1]}",
        }
        command = [sys.executable, "-m", "kg_rz", "link", notes]
        done = subprocess.run(command, env=os.environ | own, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert f"Cannot download the model {SMALL!r}" in done.stderr and "--judge" in done.stderr
    assert kb.graph not in kb.graphs()["name"].tolist()


@pytest.mark.filterwarnings("ignore")  # Dask leaves the sockets of a killed worker to the collector
def test_a_cluster_that_loses_a_worker_gives_the_same_edges(monkeypatch, tmp_path, judged):
    import distributed
    import psutil

    from kg_rz.text_relations.cache import Cache

    graph, put, killed = kg_rz.BeliefGraph({"id": MANY}), Cache.put, []
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        cluster.get_client() as client,
        monkeypatch.context() as patch,
    ):
        workers = client.run(os.getpid)

        def kill_at_the_first_scores(self, keys, rows):
            if rows.shape[1] == 2 and not killed:
                busy = next(address for address, tasks in client.processing().items() if tasks)
                psutil.Process(workers[busy]).kill()
                killed.append(busy)
            put(self, keys, rows)

        patch.setattr(Cache, "put", kill_at_the_first_scores)
        spread = kg_rz.link(graph, neighbours=2, scheduler=cluster.scheduler_address).edges
    assert killed and not judged
    shutil.rmtree(tmp_path / "cache")
    alone = kg_rz.link(graph, neighbours=2).edges
    assert len(alone) >= 60 and spread.drop(columns="score").equals(alone.drop(columns="score"))
    assert np.allclose(spread["score"].tolist(), alone["score"].tolist(), atol=2e-3)


@pytest.mark.filterwarnings("ignore")
def test_a_scheduler_that_is_not_there_is_named(notes, monkeypatch):
    monkeypatch.setattr("kg_rz.text_relations.cluster.PATIENCE", 0.5)
    with socket.socket() as closed, pytest.raises(kg_rz.KgRzError, match="No Dask scheduler"):
        closed.bind(("127.0.0.1", 0))
        kg_rz.link(notes, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_the_index_finds_nearly_the_neighbours_that_comparing_all_does(monkeypatch):
    rng = np.random.default_rng(0)
    vectors = (rng.normal(size=(200, 32)).repeat(10, 0) + rng.normal(size=(2000, 32)) / 2).astype(
        "f4"
    )
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    exact = neighbours.candidates(vectors, 5, range(2000))
    monkeypatch.setattr(neighbours, "EXACT", 0)
    assert len(exact & neighbours.candidates(vectors, 5, range(2000))) > 0.98 * len(exact)


def test_the_route(kb, notes, service):
    kb.load(notes)
    assert len(service.post(f"/api/graphs/{kb.graph}/link").json()["links"]) == 3
    assert service.post(f"/api/graphs/{kb.graph}/link", json={"judge": "/tmp"}).status_code == 422


def test_an_agent_hears_at_once_what_a_sentence_conflicts_with(kb, server):
    async def journey():
        async with agent() as call:
            await call("remember", memories=[{"sentence": s} for s in NOTES.splitlines()[1:5]])
            assert (await call("check", sentence="Bob is not a doctor."))["conflicts"]
            said = await call("remember", memories=[{"sentence": "Ann lives in Oslo."}])
            (oslo,) = said["memories"]
            assert [rival["text"] for rival in oslo["rivals"]] == ["Ann lives in Rome."]
            await call("confirm", id=oslo["id"])
            (best,) = (await call("recall", about="Ann lives"))["beliefs"]
            assert (best["id"], best["accepted"]) == (oslo["id"], True)

    anyio.run(journey)
    assert len(kb.beliefs()) == 5


@pytest.mark.parametrize("name", test_docstrings.WITH_MODELS)
def test_the_examples_in_docstrings(name, kb, monkeypatch):
    monkeypatch.delenv("KG_RZ_JUDGE")
    monkeypatch.chdir(ROOT)
    test_docstrings.run_example(name)


@pytest.mark.parametrize("transcript", test_docs.transcripts(with_models=True))
def test_the_commands_in_the_docs(cli, kb, transcript, tmp_path, monkeypatch):
    monkeypatch.delenv("KG_RZ_JUDGE")
    test_docs.replay(cli, transcript, tmp_path, monkeypatch)
