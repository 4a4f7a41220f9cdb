"""Graphs from and to files. This is the one place that reaches the importers."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from kg_rz.errors import InputError
from kg_rz.graph import BeliefGraph
from kg_rz.merging import Combined

if TYPE_CHECKING:  # a type checker sees the folder under the name that it has in the checkout
    from importers import native, reading
else:
    from kg_rz.importers import native, reading

File: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = BeliefGraph | File


def read(*files: File, **options: Any) -> BeliefGraph:
    """Read one file, or several as one graph. The format is told from the content.

    Options settle what cannot be told: `format="table"`, `column={"source": "Buyer"}`,
    `map={"cites": "support"}`, `undirected=True`, `encoding="cp1251"`.
    """
    graphs = gather(files, **options)
    return graphs[0] if len(graphs) == 1 else Combined(graphs)


def write(graph: BeliefGraph, file: File) -> None:
    """Save a graph as kg-rz's own JSON, from which `read` gives back the same graph."""
    native.write(graph.checked(), file)


def gather(sources: Iterable[Source], **options: Any) -> list[BeliefGraph]:
    """A checked graph for each file and each graph among `sources`."""
    chosen = reading.Options.of(options)
    graphs: list[BeliefGraph] = []
    for source in sources:
        if isinstance(source, Combined):
            graphs += source.pieces()
        elif isinstance(source, BeliefGraph):
            graphs.append(source.checked())
        elif isinstance(source, str | os.PathLike):
            graphs.append(reading.read_file(source, chosen))
        else:
            raise InputError(
                f"A {type(source).__name__} is neither a file's path nor a graph. "
                "Wrap tables as BeliefGraph(beliefs=…, edges=…)."
            )
    if not graphs:
        raise InputError("There is nothing to read. Name at least one file or graph.")
    chosen.require_columns_used()
    return graphs


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keyword arguments that say how to read, and the others."""
    ours = {name: value for name, value in options.items() if name in reading.Options.NAMES}
    return ours, {name: value for name, value in options.items() if name not in ours}
