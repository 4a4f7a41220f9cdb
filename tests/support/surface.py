"""Each name that a program can rest on. `python -m tests.support.surface` prints them."""

import dataclasses
import inspect
import re
from importlib.metadata import distribution

import click

import kg_rz
from kg_rz.cli import main
from kg_rz.common.progress import log
from kg_rz.knowledge_base.shared import Shared
from kg_rz.web.app import make_app
from kg_rz.web.public import Public
from tests.support import ROOT
from tests.support.graphs import drug

#: What kg-rz's own modules need of its public classes. The docs name none of them.
INTERNAL = {
    "of",
    "checked",
    "unchecked",
    "digest",
}


def signature(name, function):
    """A parameter that can be given by its place has that as a part of its name."""
    yield name
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(parameters, 1):
        mark = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        by_place = parameter.kind <= parameter.POSITIONAL_OR_KEYWORD
        yield f"{name}({f'{place}: ' * by_place}{mark}{parameter.name})"


def python():
    result = kg_rz.analyze(graph := drug())
    made = {kg_rz.Result: result, kg_rz.BeliefGraph: graph}
    for name in kg_rz.__all__:
        value = getattr(kg_rz, name)
        if not inspect.isclass(value):
            yield from signature(name, value)
        elif issubclass(value, Exception):
            yield f"{name} < {' '.join(base.__name__ for base in value.__bases__)}"
        else:
            is_made_by_users = name in ("ArgumentGraph", "BeliefGraph", "Format", "ManagedDatabase")
            yield from signature(name, value) if is_made_by_users else [name]
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            members = {*dir(made.get(value, value)), *(field.name for field in fields)} - INTERNAL
            for member in (member for member in members if not member.startswith("_")):
                if inspect.isfunction(found := getattr(value, member, None)):
                    yield from signature(f"{name}.{member}", found)
                else:
                    yield f"{name}.{member}"
    tables = {name: getattr(result, name) for name in ("beliefs", "zones", "members", "sources")}
    for name, table in (
        tables | {"conflicts": result.conflicts(), "cycles": result.cycles()}
    ).items():
        yield from (f"Result.{name}[{column}]" for column in table)


def commands(command=main, path="kg-rz"):
    yield path
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from (f"{path} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def routes():
    api = make_app(Shared(None), None, "127.0.0.1", Public()).openapi()
    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            yield (route := f"{method.upper()} {path}")
            given = operation.get("parameters", [])
            yield from (f"{route}?{p['name']}" for p in given if p["in"] == "query")
    for name, schema in api["components"]["schemas"].items():
        # Older versions of pydantic tell a request from a response of the same name by its module.
        name = re.sub(r"kg_rz__web__requests__(\w+)", r"\1-Input", name)
        name = re.sub(r"kg_rz__web__responses__(\w+)", r"\1-Output", name)
        yield from (f"{name}.{field}" for field in schema.get("properties", ()))


def queries():
    for name, parameters, _ in kg_rz.KnowledgeBase.queries().itertuples(index=False):
        yield from (name, *(f"{name} ${parameter}" for parameter in parameters))


def variables():
    for source in (ROOT / "kg_rz").rglob("*.py"):
        yield from re.findall(r'"(KG_RZ_\w+)"', source.read_text("utf-8"))


def entry_points():
    """The groups that a plug-in can join, and what kg-rz itself puts in them."""
    for entry in distribution("kg-rz").entry_points:
        entry.load()
        yield from (entry.group, f"{entry.group} {entry.name}")


def names():
    kinds = {
        "python": python(),
        "command": commands(),
        "http": routes(),
        "query": queries(),
        "format": kg_rz.formats()["name"],
        "variable": variables(),
        "entry-point": entry_points(),
        "logger": [log.name],
    }
    return {f"{kind} {name}" for kind, found in kinds.items() for name in found}


if __name__ == "__main__":
    print(*sorted(names()), sep="\n")
