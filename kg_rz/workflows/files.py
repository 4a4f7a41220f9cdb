"""Reads graphs from files and writes them. No other module of kg_rz imports the importers."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from itertools import count, groupby
from operator import or_
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import pandas as pd

from kg_rz.common import progress
from kg_rz.common.errors import InputError
from kg_rz.common.garbage import uncollected
from kg_rz.common.output import save
from kg_rz.common.progress import log
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.identity import Earlier
from kg_rz.graph.merge import Combined
from kg_rz.graph.rules import Rules
from kg_rz.graph.user_graph import Marks, UserGraph

if TYPE_CHECKING:  # a type checker sees the folder under the name that it has in the checkout
    from importers import in_memory, mirrored
    from importers import read as reader
    from importers.documents import document, finding
else:
    from kg_rz.importers import in_memory, mirrored
    from kg_rz.importers import read as reader
    from kg_rz.importers.documents import document, finding

File: TypeAlias = str | os.PathLike[str]
Upload: TypeAlias = finding.Upload
sentence_row, statement_row = in_memory.sentence, in_memory.statement
Input: TypeAlias = BeliefGraph | File | Upload | pd.DataFrame


@dataclass
class Gathered:
    """What `gather` has read: a checked graph for each file or graph, and the rules of them all."""

    graphs: list[BeliefGraph] = field(default_factory=list)
    #: For each file that `skip_bad` passed over, its `path` and the `problem`.
    skipped: list[dict[str, str]] = field(default_factory=list)
    #: The paths in each folder and each archive.
    listings: dict[str, set[str]] = field(default_factory=dict)
    rules: Rules = field(default_factory=Rules)


def read(*files: Input, **options: Any) -> BeliefGraph:
    """Read files as one graph. The format of each is recognised by its content.

    Args:
        *files: Paths of files, folders or archives, or patterns like "data/*.csv". A `BeliefGraph`,
            a NetworkX graph or a py2neo `Subgraph` may stand among them, and so may a DataFrame,
            which is read like a table in a file. Its `attrs["name"]` names it as a source.
        **options: What the content does not tell. They hold for all the files.

    Keyword Args:
        format: The name of the reader to use, from `formats()`.
        column: Which column has which role, by name or by number from 1, as in `{"source":
            "Buyer"}`. The roles are `id`, `text`, `credibility`, `authority`, `source`, `target`,
            `sign`, `weight`, `type`, `subject`, `predicate`, `object`, `negated`, `unit`,
            `valid_from`, `valid_to` and `period`. For records, `id` is the key. It may join
            columns, as in "first+last", or be a list with the key of each table.
        map: The meaning of labels, as in `{"cites": "support"}`: "support", "contradiction" or
            "neutral". The key "*" stands for every unknown label.
        undirected: Whether each edge also holds in reverse.
        encoding: The encoding of the text, such as "cp1251".
        skip_bad: Whether to pass over a file that cannot be read, with a note.
        reading: What the beliefs of a knowledge graph are: its "nodes", or its "statements"
            (subject, predicate and object). Giving a rule makes "statements" the default. With
            "records", each row of a table is an entity and each cell a statement about it.
        property: One or more properties to read as statements, leaving out the others: those of
            the nodes of a property graph, or those of Wikidata, like "P569".
        entity: One or more ids of Wikidata, like "Q42", to read only those.
        single_valued: A predicate, or a list of them, that allows one object for each subject. By
            this rule, statements with different objects contradict each other.
        opposite: A pair of predicates or classes that exclude each other, such as `("activates",
            "inhibits")`, or a list of such pairs.
        rules: The path of a YAML file with such rules, and with how each predicate is compared.
        same_as: A table of the ids that name one entity in different sources, as a record linker
            writes it: a path, a DataFrame, or a list of those.
        exact: Whether to compare values as they are written, and not by their meaning.

    Returns:
        The `BeliefGraph`. Its `notes` say what was assumed or skipped, and also go to the logger
            `kg_rz`. Rules add their edges only when the graph is analyzed or loaded.

    Raises:
        InputError: A file is missing or cannot be read, or `column` fits no table.
        SettingsError: An option is unknown, or has an impossible value.

    Example:
        >>> kg_rz.read("examples/damp-wall/beliefs.csv", "examples/damp-wall/edges.csv")
        <BeliefGraph: 31 beliefs, 34 edges>
        >>> kg_rz.read("examples/village.csv").beliefs["text"][0]
        'the mill built 1821'
    """
    found = gather(files, **options)
    if len(found.graphs) == 1 and not found.skipped:
        return found.graphs[0]
    return Combined(found.graphs, [f"Skipped {bad['problem']}" for bad in found.skipped])


def write(graph: BeliefGraph, file: File) -> None:
    """Save a graph as kg-rz's own JSON, from which `read` gives back its beliefs and edges.

    Args:
        graph: The graph to save.
        file: The path. A file that is there is replaced, once the new one is complete.

    Raises:
        InputError: The file cannot be written, or an edit has made the graph's tables invalid.

    Example:
        >>> kg_rz.write(kg_rz.read("examples/damp-wall"), "wall.json")
        >>> kg_rz.read("wall.json")
        <BeliefGraph: 31 beliefs, 34 edges>
    """
    from kg_rz.exporters.content import Content
    from kg_rz.exporters.plain import json_text

    save(file, "".join(json_text(Content.whole(graph.checked()))).encode())


def gather(
    sources: Iterable[Input], remembered: Callable[[], Rules] = Rules, /, **options: Any
) -> Gathered:
    """Read the files and DataFrames among `sources`, and check the graphs.

    `remembered` gives the rules of the stored graph that they are for, which may show that a table
    holds records.
    """
    chosen, found, frames = reader.options_of(options, remembered), Gathered(), count(1)
    for is_file, run in groupby(
        sources, lambda source: isinstance(source, str | os.PathLike | Upload | pd.DataFrame)
    ):
        if is_file:
            with finding.Finder() as finder:
                listed: list[finding.File] = []
                for is_frame, own in groupby(run, lambda source: isinstance(source, pd.DataFrame)):
                    if is_frame:
                        tables = cast(Iterable[pd.DataFrame], own)
                        listed += [reader.file_of_frame(t, f"table {next(frames)}") for t in tables]
                    else:
                        listed += finder.find(cast(Iterable[File], own))
                graphs, bad = reader.read_all(listed, chosen)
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
                    f"A {type(source).__name__} is neither a file's path, a DataFrame nor a graph. "
                    "Wrap other tables as BeliefGraph(beliefs=…, edges=…)."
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


def of_user_graph(
    found: UserGraph,
    remembered: Rules,
    earlier: Callable[[], Iterable[Earlier]],
    by_type: bool,
    /,
    **options: Any,
) -> tuple[Gathered, Callable[[], Marks]]:
    """Make a graph of what was read from a user's own graph in Neo4j, as `mirrored.read` does."""
    chosen = reader.options_of(options, lambda: remembered)
    with progress.step("Making beliefs of your graph"), uncollected():
        graph, marks = mirrored.read(found, chosen, earlier, by_type)
    if found.nodes or found.rows:
        chosen.require_columns_used()
    return Gathered([graph], rules=chosen.rules), marks


def is_of_a_tool(found: UserGraph) -> bool:
    """Whether a known tool has made this part of a user's graph."""
    return mirrored.is_of_a_tool(found)


def rules_of(options: Mapping[str, Any]) -> Rules:
    """The rules that these options state. The others among them are ignored."""
    return reader.options_of({k: v for k, v in options.items() if k in Rules.OPTIONS}).rules


def plain_rows(table: Any, name: str) -> tuple[str, list[tuple[str, dict[str, str]]]]:
    """Read a table that is no graph: what messages call it, and each row with its place."""
    return reader.plain_rows(table, name)


def records(
    file: File | bytes, stream: str, encoding: str | None
) -> list[tuple[str, dict[str, Any]]]:
    """Return the JSON objects of a file of changes, each with its place, like `a.jsonl, line 3`.

    If `file` is bytes, `stream` is the name by which messages call them.
    """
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
    """List the formats that `read` knows, including those of installed plug-ins.

    Returns:
        A row for each format, by name: the `name`, which `read` takes as `format`, and a
            `description`.

    Example:
        >>> kg_rz.formats().set_index("name").loc["excel", "description"]
        'Excel and OpenDocument workbooks'
    """
    found = sorted((name, one.description) for name, one in reader.formats().items())
    return pd.DataFrame(found, columns=["name", "description"])


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Split keyword arguments into the options of `read` and all the others."""
    ours = {name: value for name, value in options.items() if name in reader.Options.NAMES}
    return ours, {name: value for name, value in options.items() if name not in ours}
