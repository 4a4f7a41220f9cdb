"""Reads one file: picks its format, and does what all formats have in common."""

import os
import re
from functools import cache
from importlib.metadata import entry_points

import pandas as pd

from kg_rz import progress
from kg_rz.errors import SettingsError
from kg_rz.graph import BeliefGraph, Origin
from kg_rz.phrases import counted, quoted, some

from .document import Document, Format
from .options import Options

__all__ = ["Options", "formats", "read_file"]

_ALIASES = {"csv": "table", "tsv": "table", "txt": "table", "xlsx": "excel", "xls": "excel"}


@cache
def formats() -> dict[str, Format]:
    """All registered formats by name, the most specific first."""
    found = {entry.name: entry.load() for entry in entry_points(group="kg_rz.importers")}
    return dict(sorted(found.items(), key=lambda item: (-item[1].specificity, item[0])))


def read_file(path: str | os.PathLike[str], options: Options) -> BeliefGraph:
    """The graph in a file, with its origin and its notes. The notes are logged as well."""
    name = options.format and _known(options.format)
    with progress.step(f"Reading {os.fspath(path)}"):
        document = Document(path, options)
        name = name or _detect(document)
        graph = formats()[name].read(document)
        graph.notes = [*document.notes, *graph.notes]
        if options.undirected:
            make_mutual(graph)
        if repeats := int(graph.edges.duplicated(["source", "target", "sign"]).sum()):
            graph.notes.append(f"kept {counted(repeats, 'parallel edge')}; their weights add up.")
        if graph.beliefs.empty:
            graph.notes.append("holds no beliefs.")
    # A name that is not valid Unicode could not be stored.
    file, where = (_valid(p) for p in (document.path.name, str(document.path.resolve())))
    graph.origin = Origin(file, where, name, document.local_ids)
    for note in graph.notes:
        progress.log.warning("%s: %s", file, note)
    return graph


def make_mutual(graph: BeliefGraph, rows: "pd.Series[bool] | bool" = True) -> None:
    """Add the reverse of each of these edges, unless the graph has that already."""
    edges = graph.edges
    reverse = edges.assign(source=edges["target"], target=edges["source"])
    given, wanted = (
        pd.MultiIndex.from_frame(frame[["source", "target", "sign"]]) for frame in (edges, reverse)
    )
    graph.edges = pd.concat([edges, reverse[~wanted.isin(given) & rows]], ignore_index=True)


def _valid(path: str) -> str:
    return path.encode(errors="backslashreplace").decode()


def _known(name: str) -> str:
    name = _ALIASES.get(name.lower(), name.lower())
    if name not in formats():
        raise SettingsError(f"--format {quoted(name)} is unknown. Choose from {_listing()}.")
    return name


def _detect(document: Document) -> str:
    for name, candidate in formats().items():
        if candidate.recognises(document):
            return name
    raise document.error(
        f"this looks like {_appearance(document)}, which kg-rz does not read. "
        f"It reads {_listing()}; name one with --format if the file is one of them."
    )


def _appearance(document: Document) -> str:
    if document.is_archive:
        return "an archive or an Office document"
    if not document.is_json:
        return "XML or HTML" if re.match(r"\s*<", document.text) else "plain text"
    if isinstance(document.json, dict) and document.json:
        return f"JSON with the keys {some(document.json, 5)}"
    return "JSON of another kind"


def _listing() -> str:
    return ", ".join(f"{name} ({found.description})" for name, found in sorted(formats().items()))
