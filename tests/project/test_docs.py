"""The examples in the docs work, and nothing public is left out of them."""

import dataclasses
import os
import re
import shlex
import shutil
import subprocess
import sys

import click
import nbformat
import pytest
from nbclient import NotebookClient

import kg_rz
from kg_rz.cli import main
from kg_rz.common.fronts import flag
from kg_rz.common.settings import default_text
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
REFERENCE = (ROOT / "docs" / "reference" / "commands.md").read_text("utf-8")


def blocks(language):
    return [
        pytest.param(block, id=page.name)
        for page in PAGES
        for block in re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    ]


def commands(group=main, prefix=""):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{name} ")
        else:
            yield prefix + name, command


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.database
@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples_run(block):
    exec(block, names := {})
    assert "kg_rz" in names


def transcripts(with_models=False):
    """The commands of each page. The tutorial is one, since its steps build on each other."""
    found = {}
    for page in PAGES:
        name = "tutorial" if page.parent.name == "tutorial" else str(page.relative_to(ROOT))
        for block in re.findall(r"^```console\n(.*?)^```", page.read_text("utf-8"), re.S | re.M):
            found[name] = found.get(name, "") + block
    return [
        pytest.param(text, id=name)
        for name, text in found.items()
        if ("$ kg-rz link" in text) == with_models
    ]


@pytest.mark.database
@pytest.mark.parametrize("transcript", transcripts())
def test_commands_print_what_the_docs_show(cli, kb, transcript, tmp_path, monkeypatch):
    replay(cli, transcript, tmp_path, monkeypatch)


def replay(cli, transcript, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for command, shown in re.findall(r"^\$ kg-rz (.*)\n((?:(?!\$).*\n)*)", transcript, re.M):
        printed = cli(*shlex.split(command)).stdout
        assert printed == shown or not shown


def test_the_files_that_the_docs_show_are_those_of_the_examples():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    shown = dict(re.findall(r'^```\w+ title="([^"]*)"\n(.*?)^```', text, re.S | re.M))
    assert shown and shown == {path: (ROOT / path).read_text("utf-8") for path in shown}


def test_the_site_has_the_api_and_a_search_and_a_broken_link_fails_it(tmp_path):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    for name in ("README.md", "mkdocs.yml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "docs" / "architecture.md").write_text("[a](gone.md) [b](contributing.md#gone)")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict"]
    paths = {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        build, cwd=tmp_path, env=os.environ | paths, capture_output=True, text=True
    )
    warnings = [line for line in done.stderr.splitlines() if line.startswith("WARNING")]
    assert done.returncode and len(warnings) == 2 and all("gone" in line for line in warnings), (
        done.stderr
    )
    index = (tmp_path / "build" / "site" / "search" / "search_index.json").read_text("utf-8")
    assert "Give the best value of each item" in index and "Write a graph" in index


@pytest.mark.database
def test_the_notebook_runs_and_shows_html_and_pictures():
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": ROOT / "examples"}}).execute()
    shown = [
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", ())
        for kind in out.get("data", ())
    ]
    assert (shown.count("text/html"), shown.count("image/png")) == (6, 3)


@pytest.mark.parametrize("block", blocks("cypher"))
def test_queries_find_something_in_the_example(kb, block):
    kb.demo()
    assert not kb.query(block).empty


@pytest.mark.parametrize("block", blocks("json"))
def test_json_examples_can_be_read(file, block):
    assert not kg_rz.read(file(block)).edges.empty


@pytest.mark.parametrize("block", blocks("jsonl"))
def test_files_of_changes_apply_to_the_example(kb, file, block):
    kb.demo()
    assert "inject" in kb.apply(file(block)).accepted


@pytest.mark.parametrize(("name", "command"), list(commands()))
def test_each_command_is_documented_and_shows_an_example(name, command):
    assert f"`{name}" in REFERENCE
    assert f"kg-rz {name}" in command.help
    options = [p.opts[0] for p in command.params if isinstance(p, click.Option)]
    assert {"--graph", "--json"} <= set(options)
    assert [option for option in options if f"`{option}" not in REFERENCE] == []


def test_each_setting_is_documented_with_its_default():
    for field in dataclasses.fields(kg_rz.Settings):
        assert f"| `{flag(field.name)}` | {default_text(field)} |" in REFERENCE


def test_each_public_name_exists_and_is_documented():
    for name in kg_rz.__all__:
        assert getattr(kg_rz, name).__doc__ and f"`{name}" in REFERENCE


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.S | re.M)


def links(page):
    """The file and the anchor of each link that stays in the project."""
    return [
        ((page.parent / path).resolve() if path else page, anchor)
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose(page))
    ]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    assert [file for file, _ in links(page) if not file.exists()] == []
    assert [(file, at) for file, at in links(page) if at and at not in anchors(file)] == []


def test_the_readme_leads_to_each_page():
    readme, *pages = PAGES
    assert {page.resolve() for page in pages} - {file for file, _ in links(readme)} == set()


def test_the_paths_and_functions_that_the_architecture_names_exist():
    page = prose(ROOT / "docs" / "architecture.md")
    paths = re.findall(r"`([\w.]+/[\w./-]*)`", page)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []
    defined = re.findall(r"`(?:\w+\.)?(\w+)`\s+in\s+`([\w/]+\.py)`", page)
    assert defined
    for name, path in defined:
        definition = rf"^ *(def|class) {name}\b|^{name}\b"
        assert re.search(definition, (ROOT / path).read_text("utf-8"), re.M), (name, path)
