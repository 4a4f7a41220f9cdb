"""Argdown's `@include(file)`, which stands for the text of that file.

It follows a file that is read by the same command, or an Argdown file in the including file's own
folder or below it. So a document cannot have kg-rz read just any file.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePath

from kg_rz.common.wording import quoted

from ...documents.document import Document
from ...documents.finding import File
from . import markup
from .markup import Line

ENDINGS = {".argdown", ".ad", ".adown"}
_INCLUDE = re.compile(r"@include\((.*)\)")
_MOST_LINES = 1_000_000


def paragraphs(document: Document) -> tuple[list[list[Line]], bool]:
    """As `markup.paragraphs`, with the included text in its place."""
    own, is_strict = markup.paragraphs(document)
    found: list[list[Line]] = [[]]
    for count, line in enumerate(_lines(document, own, [_plain(document.path)])):
        if count > _MOST_LINES and line and line.file:
            raise document.error(
                f"its includes have over {_MOST_LINES:,} lines. Include each once."
            )
        if line:
            found[-1].append(line)
        else:
            found.append([])
    return [lines for lines in found if lines], is_strict


def _lines(root: Document, own: list[list[Line]], open_: list[PurePath]) -> Iterator[Line | None]:
    """The lines of the last of the `open_` files, with None between two paragraphs."""
    for number, lines in enumerate(own):
        yield from [None] * bool(number)
        for line in lines:
            if not (named := _INCLUDE.fullmatch(line.text)):
                yield line
                continue
            path = _plain(open_[-1].parent / named[1].strip().strip("\"'"))
            if path in open_:
                problem = f"{quoted(line.text)} includes a file within itself. Remove it."
                raise root.error(problem, line.place)
            file = _found(root, path, line)
            root.options.included[file.full_path] = root.path.name
            inner, _ = markup.paragraphs(Document(path, file.read(), root.options))
            placed = [
                [Line(one.number, line.indent + one.indent, one.text, path.name) for one in group]
                for group in inner
            ]
            yield from _lines(root, placed, [*open_, path])


def _found(root: Document, path: PurePath, line: Line) -> File:
    given = {_plain(file.path): file for file in root.options.files}
    if path in given:
        return given[path]
    # Only a file on the disk has its full path there. One in an archive or an upload does not.
    own = given.get(_plain(root.path))
    if own and own.full_path and Path(own.full_path).is_file() and path.suffix.lower() in ENDINGS:
        folder, full = Path(root.path).parent.resolve(), Path(path).resolve()
        if full.is_relative_to(folder) and full.is_file():
            return File.at(Path(path), str(full))
    raise root.error(
        f"{quoted(line.text)} names no Argdown file in this file's folder. Put it there, or load "
        "both files together.",
        line.place,
    )


def _plain(path: PurePath) -> PurePath:
    return PurePath(os.path.normpath(path))
