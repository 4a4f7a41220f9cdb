"""Graphs from and to files. This is the one place that reaches the importers."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import groupby
from operator import or_
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import pandas as pd

from kg_rz.common.errors import InputError
from kg_rz.common.output import save
from kg_rz.common.progress import log
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.merge import Combined
from kg_rz.graph.rules import Rules

if TYPE_CHECKING:  # a type checker sees the folder under the name that it has in the checkout
    from importers import in_memory
    from importers import read as reader
    from importers.documents import document, finding
else:
    from kg_rz.importers import in_memory
    from kg_rz.importers import read as reader
    from kg_rz.importers.documents import document, finding

File: TypeAlias = str | os.PathLike[str]
Upload: TypeAlias = finding.Upload
Input: TypeAlias = BeliefGraph | File | Upload


@dataclass
class Gathered:
    """A checked graph for each file and each graph, and what else reading them has shown."""

    graphs: list[BeliefGraph] = field(default_factory=list)
    #: For each file that `skip_bad` passed over, its `path` and the `problem`.
    skipped: list[dict[str, str]] = field(default_factory=list)
    #: The paths in each folder and each archive.
    listings: dict[str, set[str]] = field(default_factory=dict)
    rules: Rules = field(default_factory=Rules)


def read(*files: Input, **options: Any) -> BeliefGraph:
    """Read files, folders, archives or patterns as one graph. The content tells the format.

    Options settle what cannot be told: `format="table"`, `column={"source": "Buyer"}`,
    `map={"cites": "support"}`, `undirected=True`, `encoding="cp1251"`. With `skip_bad=True`, a
    file that cannot be read is passed over with a note.
    """
    found = gather(files, **options)
    if len(found.graphs) == 1 and not found.skipped:
        return found.graphs[0]
    return Combined(found.graphs, [f"Skipped {bad['problem']}" for bad in found.skipped])


def write(graph: BeliefGraph, file: File) -> None:
    """Save a graph as kg-rz's own JSON, from which `read` gives back the same graph."""
    from kg_rz.exporters.content import Content
    from kg_rz.exporters.plain import json_text

    save(file, "".join(json_text(Content.whole(graph.checked()))).encode())


def gather(sources: Iterable[Input], **options: Any) -> Gathered:
    """Read the files among `sources`, and check the graphs."""
    chosen, found = reader.Options.of(options), Gathered()
    for is_file, run in groupby(
        sources, lambda source: isinstance(source, str | os.PathLike | Upload)
    ):
        if is_file:
            with finding.Finder() as finder:
                graphs, bad = reader.read_all(finder.find(cast(Iterable[File], run)), chosen)
            found.graphs += graphs
            found.skipped += bad
            found.listings |= finder.listings
            continue
        for source in run:
            if in_memory.is_graph(source):
                found.graphs.append(in_memory.read(source, chosen))
                continue
            if not isinstance(source, BeliefGraph):
                raise InputError(
                    f"A {type(source).__name__} is neither a file's path nor a graph. "
                    "Wrap tables as BeliefGraph(beliefs=…, edges=…)."
                )
            found.graphs += source.pieces() if isinstance(source, Combined) else [source.checked()]
    if not found.graphs:
        raise InputError(
            "None of the files can be read. Mend one of them."
            if found.skipped
            else "There is nothing to read. Name at least one file or graph."
        )
    chosen.require_columns_used()
    found.rules = reduce(or_, [graph.rules for graph in found.graphs]) | chosen.rules
    return found


def mirrored(nodes: Any, edges: Any, rows: Any, **options: Any) -> Gathered:
    """What was read from a user's own graph in Neo4j."""
    chosen = reader.Options.of(options)
    graph = in_memory.of_database(nodes, edges, rows, chosen)
    chosen.require_columns_used()
    return Gathered([graph], rules=chosen.rules)


def records(
    file: File | bytes, stream: str, encoding: str | None
) -> list[tuple[str, dict[str, Any]]]:
    """The JSON objects of a file, or of the bytes of a `stream`, each with its place."""
    path = Path(stream if isinstance(file, bytes) else file)
    data = file if isinstance(file, bytes) else finding.File.at(path).read()
    opened = document.Document(path, data, reader.Options.of({"encoding": encoding}))
    if not opened.text.strip():
        raise opened.error("this is empty. Write one change on each line.")
    items = opened.records()
    for note in opened.notes:
        log.warning("%s: %s", path, note)
    return [(f"{path}, {item.place}", item.fields) for item in items]


def formats() -> pd.DataFrame:
    """Every reader: its `name`, which `--format` takes, and a `description`."""
    found = sorted((name, one.description) for name, one in reader.formats().items())
    return pd.DataFrame(found, columns=["name", "description"])


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keyword arguments that say how to read, and the others."""
    ours = {name: value for name, value in options.items() if name in reader.Options.NAMES}
    return ours, {name: value for name, value in options.items() if name not in ours}
