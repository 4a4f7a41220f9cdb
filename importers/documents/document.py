"""One file that is being read: its bytes, its text, its notes and its errors."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

from kg_rz.common import memory_budget
from kg_rz.common.errors import InputError
from kg_rz.graph.belief_graph import BeliefGraph

from . import limits
from .decoding import DecodingError, decode
from .json_items import Item
from .options import Options

_JSON_START = re.compile(r'\s*+(//.*\s*)*+(\{\s*+(["\'}]|$)|\[\s*+([\[{\]]|$))')
_NOT_BLANK = re.compile(r"\S")
_HEAD = 1 << 16
_FENCED = re.compile(r"\A\s*?```\w*(\n.*\n)```\s*\Z", re.DOTALL)


class UnrecognisedError(InputError):
    """A file was only tried as a table since it is nothing else, and it is no table either."""


class Document:
    """One file that is being read. Its `text` and its `json` are made when a format first asks.

    `path` may lead into an archive, so a format reads `data` or `text` and opens nothing itself.
    """

    def __init__(self, path: PurePath, data: bytes, options: Options) -> None:
        self.path, self.options = path, options
        self.notes: list[str] = []
        try:
            self.data = limits.unpacked(data)
        except limits.LimitError as error:
            raise self.error(str(error)) from None
        self.consulted: set[str] = set()
        self._record_lines: list[int] | None = None

    def note(self, remark: str) -> None:
        """Tell the user of something that was skipped or assumed."""
        if remark not in self.notes:
            self.notes.append(remark)

    def error(self, problem: str, place: str | None = None) -> InputError:
        """The error to raise. `problem` gives the cause and the mend; `place` is like `line 3`."""
        return InputError(f"{self.path}{f', {place}' if place else ''}: {problem}")

    @cached_property
    def text(self) -> str:
        """The decoded text, with `\\n` for line ends and no Markdown fence around it."""
        try:
            text = decode(self.data, self.options.encoding, self.note)
        except DecodingError as error:
            raise self.error(str(error), f"line {error.line}" if error.line else None) from None
        self._require_short_lines(text)
        lines = text.count("\n")
        if problem := memory_budget.shortage(len(self.data) + lines * memory_budget.EDGE):
            raise self.error(f"its {lines:,} lines {problem}")
        return fenced[1] if (fenced := _FENCED.match(text)) else text

    @cached_property
    def head(self) -> str:
        """The start of the text, to tell a format by. It is empty for JSON and for an archive."""
        return "" if self.is_archive or self.is_json else self.text[:_HEAD]

    def lines(self) -> Iterator[tuple[str, str]]:
        """Each line that is not blank, trimmed, with its place."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if line := line.strip():
                yield f"line {number}", line

    @property
    def is_archive(self) -> bool:
        """Whether this is a zip or an old Office file, and so has no text."""
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @cached_property
    def is_json(self) -> bool:
        """Whether the text starts like JSON."""
        return not self.is_archive and bool(_JSON_START.match(self.text))

    @property
    def top(self) -> dict[str, Any]:
        """The JSON if the file is one JSON object, and otherwise an empty one."""
        return self.json if self.is_json and isinstance(self.json, dict) else {}

    @cached_property
    def json(self) -> Any:
        """The parsed JSON. Several objects in a row, as in JSON Lines, make a list."""
        decoder = json.JSONDecoder(parse_constant=str, object_pairs_hook=self._object)
        text, lines = self.text.rstrip(), [1]
        values: list[Any] = []
        try:
            at = passed = 0
            while not values or at < len(text):
                start = _NOT_BLANK.search(text, at)
                at = start.start() if start else len(text)
                if values and not (text[at] == "{" and isinstance(values[0], dict)):
                    raise json.JSONDecodeError("Extra data", text, at)
                lines.append(lines[-1] + text.count("\n", passed, at))
                passed = at
                value, at = decoder.raw_decode(text, at)
                values.append(value)
        except json.JSONDecodeError as error:
            ended = error.pos >= len(text) or error.msg.startswith("Unterminated")
            problem = (
                "the JSON ends too early. The file was probably cut short; get it again."
                if ended
                else f"this is not valid JSON ({error.msg}). Correct it there."
            )
            raise self.error(problem, f"line {error.lineno}, column {error.colno}") from None
        except InputError:
            raise
        except RecursionError:
            raise self.error(limits.TOO_DEEP, f"line {lines[-1]}") from None
        except ValueError:
            problem = "a number here has thousands of digits. Put it in quotes."
            raise self.error(problem, f"line {lines[-1]}") from None
        if limits.is_too_deep(values):
            raise self.error(limits.TOO_DEEP)
        if len(values) == 1 and not isinstance(values[0], dict):
            return values[0]
        self._record_lines = lines[1:]
        return values if len(values) > 1 else values[0]

    def first_record(self) -> dict[str, Any]:
        """The first of `records`, to tell a format by. It is empty if there is none."""
        values = self.json if self.is_json else None
        first = values[0] if isinstance(values, list) and values else values
        return first if isinstance(first, dict) else {}

    def shared(self, topic: str) -> dict[str, Any]:
        """What the files of one command tell each other, such as the names of things."""
        self.consulted.add(topic)
        return self.options.shared.setdefault(topic, {})

    def records(self) -> list[Item]:
        """The objects of a JSON list or of JSON Lines, or the one object that the file is."""
        values = self.json if isinstance(self.json, list) else [self.json]
        places = (f"line {n}" for n in self._record_lines) if self._record_lines else None
        places = places or (f"[{index}]" for index in range(len(values)))
        return [Item(value, place, self.error) for value, place in zip(values, places, strict=True)]

    def root(self) -> Item:
        """The one object that the file is."""
        return Item(self.json, "", self.error)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            for key, value in pairs:
                if found[key] != value:
                    raise self.error(f"an object has the key {key!r} twice. Keep one of the two.")
        return found

    def _require_short_lines(self, text: str) -> None:
        first = text[:_HEAD].lstrip()[:1]
        separator = {"{": '"', "[": '"', "<": "<"}.get(first, "\n")
        if limits.overlong(text, "\n") is not None and (
            (start := limits.overlong(text, separator)) is not None
        ):
            line = text.count("\n", 0, start) + 1
            raise self.error(
                f"a line or a value here has more than {limits.LINE:,} characters. Check that "
                "this is the right file, and that it has its line ends.",
                f"line {line}",
            )


@dataclass(frozen=True)
class Format:
    """What an entry point names. Of the formats that recognise a file, the most specific wins.

    `recognises` is asked of every file, so it looks only at `Document.head` or `Document.top`.
    """

    description: str
    recognises: Callable[[Document], bool]
    read: Callable[[Document], BeliefGraph]
    specificity: int = 1
    #: Whether `--as statements` applies, which makes a belief of each edge.
    has_readings: bool = False
