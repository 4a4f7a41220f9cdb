"""Each public name has a docstring to work from, with an example that runs."""

import dataclasses
import doctest
import inspect
import re
import shutil

import pytest

import kg_rz
from kg_rz.common.changes import CHANGES
from tests.support import ROOT
from tests.support.surface import INTERNAL

NEEDS_A_DATABASE = re.compile(r"\b(connect|serve|ManagedDatabase)\(")


def public():
    for name in kg_rz.__all__:
        yield name, (value := getattr(kg_rz, name))
        if inspect.isclass(value) and not issubclass(value, Exception):
            for member, found in inspect.getmembers(value):
                is_code = inspect.isroutine(found) or isinstance(found, property)
                if is_code and not member.startswith("_") and member not in INTERNAL:
                    yield f"{name}.{member}", found


PUBLIC = dict(public())
#: Their examples are run by `make test-text`.
WITH_MODELS = ["link", "KnowledgeBase.link"]
MANAGED = [name for name in PUBLIC if name.startswith("ManagedDatabase")]


def section(name, title):
    found = re.search(rf"^{title}:\n((?: .*\n|\n)+)", inspect.getdoc(PUBLIC[name]) + "\n", re.M)
    return found[1] if found else ""


def entries(name, *titles):
    """The names that these sections describe. One entry may be like `limit, offset: …`."""
    heads = re.findall(r"^    (\S[^:\n]*):", "".join(section(name, t) for t in titles), re.M)
    return {word for head in heads for word in re.findall(r"\w+", head)}


def run_example(name):
    example = doctest.DocTestParser().get_doctest(
        inspect.getdoc(PUBLIC[name]), {"kg_rz": kg_rz}, name, None, 0
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    try:
        failed, _ = runner.run(example, clear_globs=False)
    finally:
        for value in example.globs.values():
            if isinstance(value, kg_rz.KnowledgeBase):
                value.close()
    assert not failed and any(step.want for step in example.examples)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "work" / "examples")
    monkeypatch.chdir(tmp_path / "work")


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_describes_each_parameter_and_the_result(name):
    value = PUBLIC[name]
    assert ">>>" in section(name, "Example")
    if inspect.isclass(value) and dataclasses.is_dataclass(value):
        fields = {field.name for field in dataclasses.fields(value)}
        assert fields - entries(name, "Args", "Attributes") == set()
    elif inspect.isfunction(value):
        signature = inspect.signature(value)
        assert signature.parameters.keys() - {"self"} - entries(name, "Args") == set()
        returns = section(name, "Returns") or section(name, "Yields")
        assert returns or signature.return_annotation is None


@pytest.mark.parametrize("change", CHANGES.values(), ids=lambda change: change.name)
def test_the_method_of_a_change_describes_each_declared_field(change):
    described = entries(f"KnowledgeBase.{change.name}", "Args", "Keyword Args")
    assert {field.name for field in change.fields} - described == set()


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.database] * bool(NEEDS_A_DATABASE.search(text)))
        for name, value in PUBLIC.items()
        for text in [inspect.getdoc(value) or ""]
        if name not in [*MANAGED, *WITH_MODELS]
    ],
)
def test_an_example_prints_what_it_shows(name, request, beside_the_examples):
    if request.node.get_closest_marker("database"):
        request.getfixturevalue("kb")  # so that `connect()` opens a new graph
    run_example(name)


def test_the_examples_of_the_managed_database(own_server, beside_the_examples):
    """All on one server, which they may stop."""
    for name in MANAGED:
        run_example(name)
