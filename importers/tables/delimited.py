"""Tables in text: CSV, TSV and lists whose columns are set apart by blanks."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter, methodcaller

import numpy as np

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.columns import Column

from ..documents.document import Document, Format, UnrecognisedError
from . import recognising
from .collecting import Table, collect, gathered
from .layout import SAMPLE_ROWS, Layout, LayoutError, Row, find_layout, is_comment
from .to_graph import to_graph

_BLANKS = " "
_SEPARATORS: tuple[str, ...] = ("\t", ";", ",", "|", _BLANKS)
_SEPARATOR_LINE = re.compile(r'\A"?sep=(.)"?[,; \t]*$', re.IGNORECASE | re.MULTILINE)
_OPENING_COMMENTS = re.compile(r"(?:[ \t]*(?:[#%][ #%].*)?\n)*")
_SAYS_UNDIRECTED = re.compile(r"^[#%]+ *(undirected|sym\b|matrixmarket.* symmetric)", re.I | re.M)
_SAMPLE_SIZE = 1 << 20
_ROWS_AT_ONCE = 20_000

csv.field_size_limit(2**31 - 1)


class _QuotingError(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def recognises(document: Document) -> bool:
    markup = r"\s*<(\?xml|!|\w+[^<>]*>\s*<)"
    return not (document.is_archive or document.is_json or re.match(markup, document.head))


def read(document: Document) -> BeliefGraph:
    return to_graph(document, tables(document))


def tables(document: Document) -> list[Table]:
    """The file's one table."""
    text, separators = document.text, _SEPARATORS
    if not text.strip():
        raise document.error("the file is empty. Check that it was saved in full.")
    if stated := _SEPARATOR_LINE.match(text):
        text, separators = text[stated.end() :], (stated[1],)
    text = _without_pitfalls(document, text)
    separator, layout = _layout(document, text[:_SAMPLE_SIZE], separators)
    if whole := _split_at_once(text, separator, layout):
        return [gathered(document, layout, *whole, "", separator == ";")]
    # Many programs write tabs with no quoting at all, so there a stray quote is only a quote.
    for quotes in (True, False) if separator == "\t" else (True,):
        try:
            table = collect(document, layout, _rows(text, separator, quotes), "", separator == ";")
        except _QuotingError as error:
            line = error.line
            continue
        if not quotes:
            document.note(f"read double quotes as plain text, since line {line} has a stray one.")
        return [table]
    raise _unclosed(document, line)


def _split_at_once(
    text: str, separator: str, layout: Layout
) -> tuple[Sequence[int], list[Column]] | None:
    """The numbers and the columns of the data rows, if the text is large and has no irregularity.

    That is several times as fast as going through it row by row. Otherwise returns None.
    """
    if len(text) < _SAMPLE_SIZE or separator == _BLANKS or '"' in text or f"{separator} " in text:
        return None
    rows, width = text.rstrip("\n").split("\n")[layout.after :], len(layout.names)
    if set(map(methodcaller("count", separator), rows)) != {width - 1} or "" in rows:
        return None
    if (
        not all(map(str.isalnum, set(map(itemgetter(0), rows))))
        or separator.join(layout.names) in rows
    ):
        return None
    pieces = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        # Ids recur, and one shared string for each takes a fraction of the memory.
        cells = separator.join(rows[start : start + _ROWS_AT_ONCE]).split(separator)
        pieces.append(np.fromiter(map(sys.intern, cells), object, len(cells)))
    flat = np.concatenate(pieces)
    return range(layout.after + 1, layout.after + 1 + len(rows)), [
        flat[at::width].copy() for at in range(width)
    ]


def split_rows(document: Document, separator: str, quotes: bool = True) -> Iterator[Row]:
    """The rows that are not empty, for a format that knows its separator.

    Unless `quotes`, a double quote is a character like any other.
    """
    try:
        yield from (
            row for row in _rows(document.text, separator, quotes) if "".join(row[1]).strip()
        )
    except _QuotingError as error:
        raise _unclosed(document, error.line) from None


def _unclosed(document: Document, line: int) -> InputError:
    return document.error(
        "a double quote opens a value here, and none closes it at its end. Write a quote inside a "
        'quoted value twice: "a ""b"" c".',
        f"line {line}",
    )


def _without_pitfalls(document: Document, text: str) -> str:
    """Return the text with its opening comments made safe to parse as CSV.

    Their double quotes become single ones, and Matrix Market's row of sizes becomes a comment. If
    they call the graph undirected, that is noted.
    """
    match = _OPENING_COMMENTS.match(text)
    opening, rest = (match[0], text[match.end() :]) if match else ("", text)
    if _SAYS_UNDIRECTED.search(opening) and not document.options.undirected:
        document.note(
            f"calls itself undirected. Pass {option(undirected=True)} to read each edge both ways."
        )
    if opening.lower().startswith("%%matrixmarket"):
        rest = "% " + rest  # its first row gives the size of the matrix
    return opening.replace('"', "'") + rest


def _layout(document: Document, head: str, separators: tuple[str, ...]) -> tuple[str, Layout]:
    """The separator and the layout: as records if the table holds such, and else as usual."""
    try:
        usual = _choose(document, head, separators)
    except InputError:
        if found := _as_records(document, head, separators, None):
            return found
        raise
    return _as_records(document, head, separators, usual[1]) or usual


def _as_records(
    document: Document, head: str, separators: tuple[str, ...], usual: Layout | None
) -> tuple[str, Layout] | None:
    """The best separator is the one that gives most rows the same width, and then the widest."""
    if not recognising.could_be_wide(document, usual):
        return None

    def evenness(sample: list[Row]) -> tuple[float, int]:
        widths = Counter(len(row) for _, row in sample if sum(map(bool, map(str.strip, row))) > 1)
        width, count = max(widths.items(), key=lambda found: found[::-1], default=(0, 0))
        return round(count / max(1, len(sample)), 1), width

    marks = [s for s in separators if s != _BLANKS and s in head] or separators[-1:]
    samples = {separator: _sample(head, separator) for separator in marks}
    separator = max(samples, key=lambda separator: evenness(samples[separator]))
    if separator == _BLANKS and not document.options.records:
        return None
    if layout := recognising.wide_layout(document, samples[separator], usual):
        return separator, layout
    if document.options.records:
        raise document.error(recognising.NO_HEADER, "line 1")
    return None


def _choose(document: Document, head: str, separators: tuple[str, ...]) -> tuple[str, Layout]:
    """Pick the separator, and return it with the layout that it gives.

    The best is the one whose header names most roles, and then the one with most complete rows.
    """
    fits: list[tuple[tuple[int, float], str, Layout]] = []
    failures: list[tuple[tuple[bool, bool], LayoutError]] = []
    # Separators that are not in the text all give one column, so only the first is tried.
    absent = [separator for separator in separators if separator not in head + _BLANKS]
    unfit = [*absent[1:], *[_BLANKS] * any(_is_delimited(head, mark) for mark in "\t;,")]
    for separator in [one for one in separators if one not in unfit] or separators:
        sample = _sample(head, separator)
        try:
            layout = find_layout(sample, document.options, is_list=separator in (_BLANKS, "\t"))
        except LayoutError as error:
            splits = 2 * sum(len(row) > 1 for _, row in sample) > len(sample)
            # A copy, since the traceback would keep the whole file in memory.
            failure = LayoutError(str(error), error.line, error.has_header)
            failures.append(((splits, error.has_header), failure))
            continue
        body = [
            r for line, r in sample if line > layout.after and not is_comment(r, layout.hashtags)
        ]
        needed = [
            layout.roles[role]
            for role in ("id", "source", "target", "object")
            if role in layout.roles
        ]
        whole = sum(all(row[i : i + 1] not in ([], [""]) for i in needed) for row in body)
        named = len(layout.roles) if layout.has_header else 0
        fits.append(((named, whole / max(1, len(body))), separator, layout))
    # If one separator gives a header with a fault, report that rather than guess with another.
    near, worst = max(failures, key=lambda found: found[0], default=((False, False), None))
    if fits:
        (named, _), separator, layout = max(fits, key=lambda fit: fit[0])
        if named > 1 or near != (True, True):
            return separator, layout
    assert worst is not None
    refusal = document.error(str(worst), f"line {worst.line}")
    raise refusal if worst.has_header else UnrecognisedError(str(refusal))


def _is_delimited(head: str, separator: str) -> bool:
    """Whether this separator makes a table whose cells have blanks, so that blanks cannot.

    A list that is set apart by blanks may have a decimal comma in each row. But its rows have the
    same number of words, and the first two, which are ids, have no separator in them.
    """
    if separator not in head:
        return False
    rows = [row for _, row in _sample(head, separator) if not is_comment(row, hashtags=False)]
    width, count = max(Counter(map(len, rows)).items(), key=lambda it: it[::-1], default=(0, 0))
    if width < 2 or count < max(2, 0.7 * len(rows)):
        return False
    words = [separator.join(row).partition(" # ")[0].split() for row in rows if len(row) == width]
    in_ids = sum(separator in "".join(own[:2]) for own in words)
    return len(set(map(len, words))) > 1 or 2 * in_ids > len(words)


def _sample(head: str, separator: str) -> list[Row]:
    """The first rows that are not empty. A fault in the quoting is left for the full pass."""
    if len(head) == _SAMPLE_SIZE:
        head = head.rpartition("\n")[0] or head
    with suppress(_QuotingError):
        return _first(_rows(head, separator, quotes=True))
    return _first(
        (line, [cell.strip('"') for cell in row]) for line, row in _rows(head, separator, False)
    )


def _first(rows: Iterator[Row]) -> list[Row]:
    return list(islice((row for row in rows if "".join(row[1]).strip()), SAMPLE_ROWS))


def _rows(text: str, separator: str, quotes: bool) -> Iterator[Row]:
    if separator == _BLANKS:
        text = text.replace("\t", " ").replace("\xa0", " ")
        if " #" in text:
            text = re.sub(r'(?<=\S) ++# [^"\n]*+(")?', lambda m: m[0] if m[1] else "", text)
    elif '" ' in text:  # blanks after a closing quote
        mark = re.escape(separator)
        text = re.sub(rf'("(?:[^"]|"")*")(?: +(?={mark}|$))?', r"\1", text, flags=re.MULTILINE)
    reader = csv.reader(
        chain.from_iterable(_pieces(text)),
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if quotes else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    line = 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise _QuotingError(line) from None


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Yield the text in chunks of whole lines, since a StringIO takes four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _SAMPLE_SIZE) + 1 or len(text)
        yield io.StringIO(text[start:end], newline="\n")
        start = end


FORMAT = Format(
    "CSV, TSV and edge lists, also of triples (KGX too) and of labelled sentence pairs",
    recognises,
    read,
    specificity=-1,
    has_readings=True,
)
