"""Reads a study from YAML, checks it, and expands its grids.

Where a study gives lists of values, they make a *grid*. Each combination is a *point* of it.
"""

import inspect
import itertools
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from kg_rz.common import short_files
from kg_rz.common.errors import SettingsError
from kg_rz.common.ranges import BELOW_ONE, NOT_NEGATIVE, TOP, UNIT, Domain, choice, count, number
from kg_rz.common.settings import DOMAINS, Settings
from kg_rz.common.wording import quoted
from kg_rz.common.yaml_file import Entry
from kg_rz.evaluation.generators import GENERATORS, PLANTED

BUILT_IN = ("evaluation", "plan")
#: The value of `top` that stands for the number of planted zones.
BLOCKS = "blocks"

_GRAPH_KEYS = {
    "n": count(20),
    "degree": count(1),
    "blocks": count(1),
    "repair": choice("flip", "sides"),
    **dict.fromkeys(["negative", "inside", "support", "contradiction", "p"], UNIT),
}
_SHOCKED = number(
    "a share below 1, or a whole number", lambda x: 0 < x < 1 or (x > 0 and x.is_integer())
)
#: Each protocol's own parameters, with their defaults.
_PARAMETERS: dict[str, dict[str, tuple[Domain, float]]] = {
    "P1": {},
    "P2": {},
    "P3": {"jitter": (NOT_NEGATIVE, 0.05), "reference_tau": (BELOW_ONE, 0.3)},
    "P4": {
        "shocked": (_SHOCKED, 40),
        "mass": (NOT_NEGATIVE, 0.2),
        "kappa": (BELOW_ONE, 0.5),
        "rho": (NOT_NEGATIVE, 0.5),
    },
}
_SETTINGS = DOMAINS | {
    "top": Domain(
        f"{TOP.description}, or {BLOCKS}", lambda v: BLOCKS if v == BLOCKS else TOP.parse(v)
    )
}
_METHOD_KEYS = _SETTINGS | {"unsigned": choice("louvain", "pagerank")}

Grid = dict[str, list[Any]]
Point = dict[str, Any]


@dataclass(frozen=True)
class Graph:
    """A graph to generate, with one value for each parameter. `entry` is its place in the file."""

    name: str
    generator: str
    parameters: Point
    entry: Entry


@dataclass(frozen=True)
class Case:
    """One method at one point of a protocol's grid."""

    method: str
    unsigned: str | None
    settings: Point
    parameters: Point


@dataclass(frozen=True)
class Protocol:
    """The graphs and the cases that one protocol runs.

    `select` names the measure by which each method's best case on a graph is picked.
    """

    graphs: list[Graph]
    cases: list[Case]
    select: str | None


@dataclass(frozen=True)
class Study:
    name: str
    seeds: int
    protocols: dict[str, Protocol]


def source(study: str | os.PathLike[str]) -> bytes:
    """The YAML of a built-in study, or of a file."""
    if study in BUILT_IN:
        return files(__package__).joinpath(f"{study}.yaml").read_bytes()
    return short_files.read(study, f"Name a YAML file, or one of {', '.join(BUILT_IN)}.")


def read(study: str | os.PathLike[str]) -> Study:
    """Read and check a built-in study or a file. Only a generator can still refuse its values."""
    required = "graphs", "methods", "protocols"
    top = Entry.parse(str(study), source(study)).mapping(["seeds", "settings", *required], required)
    graphs = {name: _graphs(entry) for name, entry in _named(top["graphs"]).items()}
    common = _grid(top["settings"].mapping(_SETTINGS), _SETTINGS) if "settings" in top else {}
    methods = {
        name: _grid(entry.mapping(_METHOD_KEYS), _METHOD_KEYS)
        for name, entry in _named(top["methods"]).items()
    }
    protocols = {
        name: _protocol(entry, graphs, common, methods)
        for name, entry in sorted(top["protocols"].mapping(_PARAMETERS).items())
    }
    if not protocols:
        raise top["protocols"].error("there is no protocol. Add one of P1, P2, P3 and P4.")
    seeds = top["seeds"].value(count(1)) if "seeds" in top else 30
    return Study(Path(study).stem, seeds, protocols)


def _named(entry: Entry) -> dict[str, Entry]:
    """Return the entries of a mapping. Refuse an empty one, and names that are not safe.

    Names go into CSV files, where a spreadsheet must not take one for a formula.
    """
    if not (entries := entry.mapping()):
        raise entry.error(f"there are no {entry.key}. Add one.")
    for name, value in entries.items():
        if not (re.match(r"[^\W_]", name) and name.isprintable()):
            raise value.error(f"the name {quoted(name)} must start with a letter or a digit.")
    return entries


def _grid(entries: Mapping[str, Entry], domains: Mapping[str, Domain]) -> Grid:
    return {
        key: list(dict.fromkeys(item.value(domains[key]) for item in entry.items()))
        for key, entry in entries.items()
        if key in domains
    }


def _points(grid: Grid) -> list[Point]:
    return [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]


def _graphs(entry: Entry) -> list[Graph]:
    named = entry.mapping(["generator", *_GRAPH_KEYS], ["generator", "n"])["generator"]
    generator = named.among(GENERATORS, "the generators")
    _, *own = inspect.signature(GENERATORS[generator]).parameters
    grid = _grid(entry.mapping(["generator", *own]), _GRAPH_KEYS)
    return [Graph(entry.key, generator, point, entry) for point in _points(grid)]


def _protocol(
    entry: Entry, graphs: dict[str, list[Graph]], common: Grid, methods: dict[str, Grid]
) -> Protocol:
    own = _PARAMETERS[entry.key]
    keys = ["graphs", "methods", *["select"] * (entry.key == "P2"), *own, *_SETTINGS]
    given = entry.mapping(keys, ["graphs"])

    def chosen(key: str, known: Mapping[str, Any]) -> list[str]:
        names = (item.among(known, key) for item in given[key].items()) if key in given else known
        return list(dict.fromkeys(names))

    used = [graph for name in chosen("graphs", graphs) for graph in graphs[name]]
    for graph in used:
        if entry.key == "P2" and graph.generator not in PLANTED:
            problem = (
                f"P2 needs planted zones, and {graph.name} has none. Use {' or '.join(PLANTED)}."
            )
            raise given["graphs"].error(problem)

    parameters = {key: [default] for key, (_, default) in own.items()}
    parameters |= _grid(given, {key: domain for key, (domain, _) in own.items()})
    cases = []
    for method in chosen("methods", methods):
        for settings in _points(common | _grid(given, _SETTINGS) | methods[method]):
            unsigned = settings.pop("unsigned", None)
            if unsigned == "pagerank" and entry.key == "P1":
                raise entry.error(
                    f"{method} does not propagate. Leave it out of the methods of P1."
                )
            try:
                Settings().replace(**settings | {"top": None})
            except SettingsError as error:
                raise entry.error(f"with the method {method}, {error}") from None
            cases += [Case(method, unsigned, settings, point) for point in _points(parameters)]
    select = given["select"].value(choice("node_f1", "zone_f1")) if "select" in given else None
    return Protocol(used, cases, select)
