"""Reads files: picks the format of each, and does what all formats have in common."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import entry_points

import pandas as pd

from kg_rz import progress
from kg_rz.errors import InputError, SettingsError
from kg_rz.graph import BeliefGraph, Origin
from kg_rz.phrases import condensed, counted, quoted, some

from .document import Document, Format, UnrecognisedError
from .finding import File
from .mutual import make_mutual
from .neighbours import appearance
from .options import Options

__all__ = ["Options", "formats", "read_all"]

_ALIASES = {
    **dict.fromkeys(["csv", "tsv", "txt"], "table"),
    **dict.fromkeys(["xlsx", "xls", "ods"], "excel"),
    **dict.fromkeys(["xaif", "ova", "ova2"], "aif"),
    **dict.fromkeys(["af", "i23"], "iccma"),
    **dict.fromkeys(["jsonl", "climate-fever", "scifact"], "evidence"),
    "bag": "apx",
    "ann": "brat",
}
# The source text or the picture of an annotation is saved beside it, under the same name.
_COMPANION = re.compile(r"\.(txt|pdf|png|svg|html?)", re.IGNORECASE)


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


def read_all(
    files: Sequence[File], options: Options
) -> tuple[list[BeliefGraph], list[dict[str, str]]]:
    """The graph in each file, and the files that `skip_bad` passed over. Notes are logged."""
    name = options.format and _known(options.format)
    suffixes = defaultdict(set)
    for file in files:
        suffixes[file.path.parent, file.path.stem].add(file.path.suffix.lower())
    graphs, bad, companions = [], [], []
    one = len(files) == 1
    label = f"Reading {files[0].path if one else counted(len(files), 'file')}"
    with progress.step(label, None if one else len(files)) as done:
        for file in files:
            beside = suffixes[file.path.parent, file.path.stem] & {".ann", ".json", ".xml"}
            is_companion = beside and _COMPANION.fullmatch(file.path.suffix)
            try:
                if is_companion and ".ann" in beside:
                    companions.append(file.path.name)
                else:
                    graphs.append(_read(file, name, options))
            except InputError as error:
                if is_companion:
                    companions.append(file.path.name)
                elif options.skip_bad:
                    bad.append({"path": _valid(str(file.path)), "problem": _valid(str(error))})
                else:
                    more = "" if one else " To go on without such files, pass --skip-bad."
                    raise InputError(f"{error}{more}") from None
            done(1)
    if companions:
        passed = counted(len(companions), "source text"), some(companions)
        progress.log.warning("Passed over %s beside the annotations: %s.", *passed)
    for note in condensed(f"{g.origin.name}: {n}" for g in graphs if g.origin for n in g.notes):
        progress.log.warning(note)
    for skipped in bad:
        progress.log.warning("Skipped %s", skipped["problem"])
    return graphs, bad


def _read(file: File, name: str | None, options: Options) -> BeliefGraph:
    document = Document(file.path, file.read(), options)
    name = name or _detect(document)
    try:
        graph = formats()[name].read(document)
    except UnrecognisedError as error:
        if options.format or options.column:
            raise
        raise InputError(f"{error} If it is no table, it is {_unread(document)}") from None
    graph.notes = [*document.notes, *graph.notes]
    if options.undirected:
        make_mutual(graph)
    beliefs, edges = graph.tables()
    if graph.origin is None and len(edges["sign"]):  # the argument builder has seen to repeats
        source, target = (pd.factorize(edges[end])[0] for end in ("source", "target"))
        keys = (source * len(beliefs["id"]) + target) * 3 + edges["sign"]
        if repeats := len(keys) - len(pd.unique(keys)):
            graph.notes.append(f"kept {counted(repeats, 'parallel edge')}; their weights add up.")
    if not len(beliefs["id"]):
        graph.notes.append("holds no beliefs.")
    short, full = _valid(file.path.name), _valid(file.full_path)
    graph.origin = replace(graph.origin or Origin(short), name=short, path=full, format=name)
    return graph


def _valid(path: str) -> str:
    """A name that is not valid Unicode could not be stored."""
    return path.encode(errors="backslashreplace").decode()


def _known(name: str) -> str:
    name = name if name in formats() else _ALIASES.get(name.lower(), name.lower())
    if name not in formats():
        raise SettingsError(f"--format {quoted(name)} is unknown. Choose from {_listing()}.")
    return name


def _detect(document: Document) -> str:
    for name, candidate in formats().items():
        if candidate.recognises(document):
            return name
    raise document.error(
        f"this looks like {_unread(document)} Name one with --format if the file is one of them."
    )


def _unread(document: Document) -> str:
    return f"{appearance(document)}, which kg-rz does not read. It reads {_listing()}."


def _listing() -> str:
    return f"{', '.join(sorted(formats()))} (see `kg-rz formats`)"
