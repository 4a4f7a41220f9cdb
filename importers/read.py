"""Reads files: picks the format of each, and does what all formats have in common."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import entry_points
from pathlib import Path, PurePath
from typing import Any

import pandas as pd

from kg_rz.common import progress
from kg_rz.common.errors import InputError, SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.garbage import uncollected
from kg_rz.common.wording import condensed, counted, quoted, some
from kg_rz.graph.belief_graph import BeliefGraph, Origin
from kg_rz.graph.rules import MatchFile, Rules

from .builders.edge_statements import from_edges
from .builders.mutual import make_mutual
from .documents import limits
from .documents.companions import Companions, by_products
from .documents.document import Document, Format, UnrecognisedError
from .documents.finding import File, Upload
from .documents.options import NODES, RECORDS, STATEMENTS, Options
from .documents.unsupported import appearance, foreign
from .knowledge.wikidata import dump
from .tables import plain, recognising

__all__ = ["Options", "file_of_frame", "formats", "options_of", "plain_rows", "read_all"]

_ALIASES = {
    **dict.fromkeys(["csv", "tsv", "txt"], "table"),
    **dict.fromkeys(["xlsx", "xls", "ods"], "excel"),
    **dict.fromkeys(["xaif", "ova", "ova2"], "aif"),
    **dict.fromkeys(["af", "i23"], "iccma"),
    **dict.fromkeys(["jsonl", "climate-fever", "scifact"], "evidence"),
    **dict.fromkeys(["turtle", "ttl", "nt", "nq", "trig", "rdfxml", "jsonld", "json-ld"], "rdf"),
    **dict.fromkeys(["md", "markdown"], "sentences"),
    "bag": "apx",
    "lightrag": "graphml",
    "langchain": "json-triples",
    "primekg": "table",
    "ann": "brat",
}
# These take in so much that a file of another format could pass for one of them.
_LENIENT = (None, "table", "rdf", "node-link", "tgf", "gml", "sif", "iccma", "sentences")


@cache
def formats() -> dict[str, Format]:
    """All registered formats by name, the most specific first."""
    found = {}
    for entry in entry_points(group="kg_rz.importers"):
        try:
            found[entry.name] = entry.load()
        except Exception as error:  # one broken plug-in must not take the others with it
            progress.log.warning("The format %r cannot be used: %r.", entry.name, error)
    return dict(sorted(found.items(), key=lambda item: (-item[1].specificity, item[0])))


def options_of(given: Mapping[str, Any], remembered: Callable[[], Rules] = Rules) -> Options:
    """Check the options of a command, and read its tables of matching ids.

    `remembered` gives the rules of the stored graph that the files are for.
    """
    options = Options.of({name: value for name, value in given.items() if name != "same_as"})
    same_as = given.get("same_as")
    if (
        listed := same_as
        if isinstance(same_as, list | tuple)
        else []
        if same_as is None
        else [same_as]
    ):
        files = [one_file(one, "same_as") for one in listed]
        tables = [
            MatchFile(str(file.path), plain.read(file, options.encoding)[1]) for file in files
        ]
        options = Options.of({**given, "same_as": tables})
    return replace(options, remembered=cache(remembered))


def one_file(given: Any, name: str) -> File:
    """A path, an upload or a DataFrame as one file. `name` is what messages call a DataFrame."""
    if isinstance(given, pd.DataFrame):
        return file_of_frame(given, name)
    if isinstance(given, Upload):
        return File(PurePath(given.name), "", partial(bytes, given.data))
    if isinstance(given, str | os.PathLike):
        return File.at(Path(given))
    raise SettingsError(f"{option(name)} takes a file or a DataFrame, not {quoted(given)}.")


def plain_rows(given: Any, name: str) -> tuple[str, list[tuple[str, dict[str, str]]]]:
    """What messages call a table that is no graph, and each of its rows with its place."""
    file = one_file(given, name)
    table, cells = plain.read(file, None)
    rows = (dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True))
    places = (f"{file.path}, {table.unit} {line}" for line in table.lines)
    return str(file.path), list(zip(places, rows, strict=True))


def file_of_frame(frame: pd.DataFrame, name: str) -> File:
    """A DataFrame as a file with no path, named by its `attrs["name"]` if it has that."""
    return File(PurePath(str(frame.attrs.get("name") or name)), "", partial(plain.of_frame, frame))


def read_all(
    files: Sequence[File], options: Options
) -> tuple[list[BeliefGraph], list[dict[str, str]]]:
    """Return each file's graph and the files that `skip_bad` passed over, and log the notes."""
    name = options.format and _known(options.format)
    options, companions = replace(options, files=files), Companions(files)
    if unneeded := by_products(files):
        listed = counted(len(unneeded), "file"), some([file.path.name for file in unneeded])
        progress.log.warning("Passed over %s of GraphRAG with no statements: %s.", *listed)
        files = [file for file in files if file not in unneeded]
    passed = [file.path.name for file in files if companions.is_sure(file)]
    read = _read_each([file for file in files if not companions.is_sure(file)], name, options)
    beside = companions.find(read)
    graphs, bad = [], []
    for at, (file, outcome) in enumerate(read):
        if including := options.included.get(file.full_path):
            # An empty graph, so that a load takes back what the file once gave by itself.
            graphs.append(_placed(BeliefGraph(), file, "argdown"))
            graphs[-1].notes = [f"was read as a part of {quoted(including)}."]
        elif at in beside:
            passed.append(file.path.name)
        elif isinstance(outcome, BeliefGraph):
            graphs.append(outcome)
        elif options.skip_bad:
            bad.append({"path": _valid(str(file.path)), "problem": _valid(str(outcome))})
        else:
            more = f" To go on without such files, pass {option(skip_bad=True)}."
            raise InputError(f"{outcome}{more * (len(files) > 1)}")
    if passed:
        texts = counted(len(passed), "source text"), some(passed)
        progress.log.warning("Passed over %s beside the annotations: %s.", *texts)
    report(graphs)
    for skipped in bad:
        progress.log.warning("Skipped %s", skipped["problem"])
    return graphs, bad


def _read_each(
    files: Sequence[File], name: str | None, options: Options
) -> list[tuple[File, BeliefGraph | InputError]]:
    """Each file with its graph or its error.

    A file is read again if later ones have added to a topic of `Document.shared` that it used.
    """

    def attempt(file: File) -> tuple[BeliefGraph | InputError, dict[str, int]]:
        topics: set[str] = set()
        try:
            outcome: BeliefGraph | InputError = _read(file, name, options, topics)
        except InputError as error:
            outcome = InputError(str(error))  # without the traceback, which holds the whole file
        return outcome, {topic: len(options.shared[topic]) for topic in topics}

    one, first = len(files) == 1, []
    label = f"Reading {files[0].path if one else counted(len(files), 'file')}"
    with progress.step(label, None if one else len(files)) as done, uncollected():
        for file in files:
            first.append((file, *attempt(file)))
            done(1)
        return [
            (file, attempt(file)[0])
            if any(len(options.shared[topic]) > size for topic, size in known.items())
            else (file, outcome)
            for file, outcome, known in first
        ]


def report(graphs: Iterable[BeliefGraph]) -> None:
    """Log the notes of these graphs."""
    for note in condensed(f"{g.origin.name}: {n}" for g in graphs if g.origin for n in g.notes):
        progress.log.warning(note)


def finished(document: Document, graph: BeliefGraph, has_readings: bool) -> BeliefGraph:
    """Apply the options that hold for every format, and add the document's notes."""
    options = document.options
    reading = graph.origin and graph.origin.reading
    if options.undirected and reading not in (STATEMENTS, RECORDS):
        make_mutual(graph)
    beliefs, edges = graph.tables()
    # A plain list of beliefs, or of sentence pairs, has only one reading.
    has_edges = reading == NODES or (graph.origin is None and len(edges["sign"]))
    if len(edges["sign"]):
        options.shared.setdefault(recognising.EDGES, {})["any"] = True
    if options.reading == STATEMENTS and has_readings and has_edges:
        graph = from_edges(document, graph)
    elif has_edges and len(edges["sign"]):
        source, target = (pd.factorize(edges[end])[0] for end in ("source", "target"))
        keys = (source * len(beliefs["id"]) + target) * 3 + edges["sign"]
        if repeats := len(keys) - len(pd.unique(keys)):
            graph.notes.append(f"kept {counted(repeats, 'parallel edge')}; their weights add up.")
    if not len(beliefs["id"]) and not graph.notes:
        graph.notes.append("holds no beliefs.")
    graph.notes = [*document.notes, *graph.notes]
    graph.rules = options.rules | graph.rules
    return graph


def _read(file: File, name: str | None, options: Options, topics: set[str]) -> BeliefGraph:
    """Return the file's graph. The `topics` of `Document.shared` that it uses are collected."""
    try:
        if file.on_disk and name in (None, "wikidata") and file.size_on_disk > dump.LARGE:
            document = Document(file.path, b"", options)
            if (streamed := dump.read(document, file.on_disk)) is not None:
                return _placed(finished(document, streamed, False), file, "wikidata")
        document = Document(file.path, file.read(), options)
        document.consulted = topics
        name = name or _detect(document)
        graph = finished(document, formats()[name].read(document), formats()[name].has_readings)
    except UnrecognisedError as error:
        if options.format or options.column:
            raise
        raise InputError(f"{error} If it is no table, it is {_unread(document)}") from None
    except RecursionError:
        raise InputError(f"{file.path}: {limits.TOO_DEEP}") from None
    except MemoryError:
        problem = "there is too little memory to read this. Split it, or use a larger machine."
        raise InputError(f"{file.path}: {problem}") from None
    return _placed(graph, file, name)


def _placed(graph: BeliefGraph, file: File, name: str) -> BeliefGraph:
    """The graph, with its file and the name of its format as its origin."""
    short, full = _valid(file.path.name), _valid(file.full_path) or None
    graph.origin = replace(graph.origin or Origin(short), name=short, path=full, format=name)
    return graph


def _valid(path: str) -> str:
    """Escape what is not valid Unicode in a path, since Neo4j could not store it."""
    return path.encode(errors="backslashreplace").decode()


def _known(name: str) -> str:
    name = name if name in formats() else _ALIASES.get(name.lower(), name.lower())
    if name not in formats():
        raise SettingsError(
            f"{option('format')} {quoted(name)} is unknown. Choose from {_listing()}."
        )
    return name


def _detect(document: Document) -> str:
    try:
        name = next((name for name, one in formats().items() if one.recognises(document)), None)
    except InputError as error:  # as for a binary file
        raise (found.refusal(document) if (found := foreign(document)) else error) from None
    if name in _LENIENT and (found := foreign(document)):
        raise found.refusal(document)
    if name:
        return name
    raise document.error(
        f"this looks like {_unread(document)} Name one with {option('format')} if the file is one "
        "of them."
    )


def _unread(document: Document) -> str:
    return f"{appearance(document)}, which kg-rz does not read. It reads {_listing()}."


def _listing() -> str:
    return f"{', '.join(sorted(formats()))} (see {command('formats')})"
