"""Prints text, tables, JSON, progress and warnings.

Text from a graph is never interpreted as rich's markup or as a terminal's escape sequences.
"""

import io
import logging
import re
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click
from rich.cells import cell_len
from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    ProgressColumn,
    Task,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Table
from rich.text import Text

from kg_rz.common import progress
from kg_rz.common.jsonable import dumps, is_missing

# Control characters, and those that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_STYLES = {"supported": "green", "contested": "yellow", "defeated": "red", "doubtful": "dim"}
# rich lays out a few thousand rows a second. Longer tables are printed with tabs.
_LONGEST_TABLE = 2000
_LONGEST_TEXT = 200
_SILENT_SECONDS, _LONGEST_SILENCE = 1.0, 30.0
_WIDEST, _NARROWEST = 100_000, 12
_ID_TITLES = ("id", "source", "subject", "rival from")
#: Stands for a blank at which a line must not break. Unicode keeps it free for such uses.
_GLUE = "\ufdd0"


def printable(text: str, keep: str = "") -> str:
    """The text with line breaks and tabs as blanks, and other control characters spelled out."""

    def replace(match: re.Match[str]) -> str:
        if match[0] in keep:
            return match[0]
        return " " if match[0].isspace() else match[0].encode("unicode_escape").decode()

    return _UNSAFE.sub(replace, text)


def shortened(text: str) -> str:
    """Cut a long text for a terminal, where it would crowd a table. A pipe gets all of it."""
    if len(text) <= _LONGEST_TEXT or not sys.stdout.isatty():
        return text
    return text[:_LONGEST_TEXT].rsplit(" ", 1)[0] + " …"


def say(text: str = "", **style: Any) -> None:
    """Print one line of results to standard output."""
    click.secho(printable(text), **style)


def hint(text: str) -> None:
    """Print a line that is not a result, to standard error."""
    click.secho(printable(text), err=True, dim=True)


def agrees(question: str) -> bool:
    """Ask a yes-or-no question. The end of the input, or Ctrl-C, counts as no."""
    try:
        return click.confirm(printable(question), err=True)
    except click.Abort:
        return False


def print_json(value: Any, indent: int | None = 2) -> None:
    click.echo(dumps(value, indent=indent))


def print_table(headers: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Aligned columns. They are wrapped to fit a terminal, but never in a pipe or within an id."""
    if len(rows) > _LONGEST_TABLE:
        click.echo("\n".join("\t".join(map(_cell, row)) for row in [headers, *rows]))
        return
    titles = list(map(printable, headers))
    columns = [[_glued(_cell(row[at]), title) for row in rows] for at, title in enumerate(titles)]
    room = Console().width if sys.stdout.isatty() else _WIDEST
    widths = _widths([[title, *own] for title, own in zip(titles, columns, strict=True)], room)
    table = Table(box=None, pad_edge=False, header_style="bold")
    for at, (title, width) in enumerate(zip(titles, widths, strict=True)):
        numeric = any(type(row[at]) in (int, float) and row[at] == row[at] for row in rows)
        table.add_column(
            Text(title), justify="right" if numeric else "left", overflow="fold", width=width
        )
    for row in zip(*columns, strict=True):
        table.add_row(*(Text(cell, _STYLES.get(cell, "")) for cell in row))
    console = Console(width=max(_WIDEST, sum(widths) + 2 * len(widths)), highlight=False)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()).replace(_GLUE, " "))


def _glued(cell: str, title: str) -> str:
    """The cell with `_GLUE` for the blanks of its id, which is all of it or its end in brackets."""
    start = 0 if title in _ID_TITLES else cell.rfind(" [") + 1 if cell.endswith("]") else len(cell)
    return cell[:start] + cell[start:].replace(" ", _GLUE)


def _widths(columns: list[list[str]], room: int) -> list[int]:
    """Narrow the widest columns until all fit, but none below its longest word.

    If that is too wide still, the terminal wraps the lines, and an id can be copied across that.
    """
    whole = [max(1, *map(cell_len, cells)) for cells in columns]
    least = [max(_longest_word(cell) for cell in cells) for cells in columns]
    for most in range(min(room, max(whole, default=1)), _NARROWEST - 1, -1):
        widths = [max(low, min(high, most)) for low, high in zip(least, whole, strict=True)]
        if sum(widths) + 2 * (len(widths) - 1) <= room:
            return widths
    return [max(low, min(high, _NARROWEST)) for low, high in zip(least, whole, strict=True)]


def _longest_word(cell: str) -> int:
    """Text that is written without blanks, as Chinese is, can break anywhere."""
    words = cell.split(" ")
    return max(cell_len(w) if cell_len(w) == len(w) or w[-1] == "]" else _NARROWEST for w in words)


def input_lines() -> Iterator[bytes]:
    """The lines of standard input as they arrive, for a background thread to read.

    Python cannot exit while a thread is blocked on `sys.stdin`, so this opens a second reader.
    """
    try:
        return iter(open(sys.stdin.fileno(), "rb", closefd=False))
    except io.UnsupportedOperation:
        return iter(sys.stdin.buffer)


@contextmanager
def reporting() -> Iterator[None]:
    """Send warnings and the progress of long steps to standard error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    console = Console(stderr=True, highlight=False)
    handler = _Warnings(console)
    progress.log.addHandler(handler)
    try:
        with progress.shown_on(_Bars(console) if console.is_terminal else _announced):
            yield
    finally:
        progress.log.removeHandler(handler)


class _Warnings(logging.Handler):
    def __init__(self, console: Console) -> None:
        super().__init__()
        self._console = console

    def emit(self, record: logging.LogRecord) -> None:
        self._console.print(Text(printable(record.getMessage()), "yellow"), soft_wrap=True)


class _TimeLeft(ProgressColumn):
    def render(self, task: Task) -> Text:
        is_known = task.total and task.completed and task.elapsed
        return Text(_left(task.percentage / 100, task.elapsed or 0) if is_known else "")


def _left(share: float, seconds: float) -> str:
    """The time that is left, if this share of a step took so many seconds."""
    left = seconds * max(0, 1 - share) / share
    return f"about {left / 60:.0f} min left" if left > 100 else f"about {left:.0f} s left"


class _Bars:
    """A bar for each step, which goes away when the step ends."""

    def __init__(self, console: Console) -> None:
        label = TextColumn("{task.description}", markup=False)
        columns = label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), _TimeLeft()
        self._bars = Progress(*columns, console=console, transient=True, redirect_stdout=False)

    @contextmanager
    def __call__(self, label: str, total: int | None) -> Iterator[progress.Advance]:
        self._bars.start()
        task = self._bars.add_task(printable(label), total=total)
        try:
            yield lambda amount: self._bars.advance(task, amount)
        finally:
            self._bars.remove_task(task)
            if not self._bars.tasks:
                self._bars.stop()


@contextmanager
def _announced(label: str, total: int | None) -> Iterator[progress.Advance]:
    """Show progress without a terminal: a line once a step proves long, then one now and then."""
    announcement = threading.Timer(_SILENT_SECONDS, hint, (f"{label}...",))
    started = told = time.monotonic()
    done = 0

    def advance(amount: int) -> None:
        nonlocal done, told
        done, now = done + amount, time.monotonic()
        if not (total and done and announcement.finished.is_set()):
            return
        if 4 * done // total > 4 * (done - amount) // total or now - told > _LONGEST_SILENCE:
            left = f", {_left(done / total, now - started)}" * (done < total)
            hint(f"{label}: {done / total:.0%}{left}")
            told = now

    announcement.start()
    try:
        yield advance
    finally:
        announcement.cancel()


def _cell(value: Any) -> str:
    if is_missing(value):
        return ""
    if isinstance(value, float):
        return f"{value:.3f}" if value == 0 or 0.001 <= abs(value) < 1e9 else f"{value:.3g}"
    if isinstance(value, bool | list | dict):
        value = dumps(value, ensure_ascii=False)
    return printable(str(value))
