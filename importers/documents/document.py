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

# In Turtle, `[]` followed by more is a blank node.
_JSON_START = re.compile(r'(?!\s*\[\s*\]\s*\S)\s*+(//.*\s*)*+(\{\s*+(["\'}]|$)|\[\s*+([\[{\]]|$))')
_NOT_BLANK = re.compile(r"\S")
_HEAD = 1 << 16
_FENCED = re.compile(r"\A\s*?```\w*(\n.*\n)```\s*\Z", re.DOTALL)


class UnrecognisedError(InputError):
    """A file fits no specific format, and the last resort of reading it as a table failed too."""


class Document:
    """One file, as kg-rz hands it to a `Format`. Make one yourself only to test a reader.

    The file may lie in an archive, so a reader uses `data`, `text` or `json` and never opens
    `path`. Whatever needs the text or the JSON raises `InputError` if that cannot be decoded.

    Args:
        path: The name by which messages call the file.
        data: The bytes. Those of gzip, bzip2 and xz are unpacked.
        options: What the user gave to `read`, such as `options.map`. By default nothing.

    Attributes:
        notes: The remarks given to `note`.

    Raises:
        InputError: The data is too large, or its compression is damaged.

    Example:
        >>> from pathlib import Path
        >>> document = kg_rz.Document(Path("a.txt"), b"wet backs rain")
        >>> document.path.suffix, document.text
        ('.txt', 'wet backs rain')
    """

    def __init__(self, path: PurePath, data: bytes, options: Options | None = None) -> None:
        self.path, self.options = path, options or Options()
        self.notes: list[str] = []
        try:
            self.data = limits.unpacked(data)
        except limits.LimitError as error:
            raise self.error(str(error)) from None
        self.consulted: set[str] = set()
        self._record_lines: list[int] | None = None

    def note(self, remark: str) -> None:
        """Tell the user of something that was skipped or assumed.

        Args:
            remark: A sentence that follows the file's name. It is kept only once.

        Example:
            >>> document = kg_rz.Document("a.txt", b"")
            >>> document.note("skipped 2 comments.")
            >>> document.notes
            ['skipped 2 comments.']
        """
        if remark not in self.notes:
            self.notes.append(remark)

    def error(self, problem: str, place: str | None = None) -> InputError:
        """Make an error that names this file.

        Args:
            problem: What is wrong, and how to fix it.
            place: Where in the file, like "line 3".

        Returns:
            The `InputError`, for the reader to raise.

        Example:
            >>> kg_rz.Document("a.txt", b"").error("expected three words.", "line 3")
            InputError('a.txt, line 3: expected three words.')
        """
        return InputError(f"{self.path}{f', {place}' if place else ''}: {problem}")

    @cached_property
    def text(self) -> str:
        r"""The decoded text, with `\n` for line ends and no Markdown fence around it.

        Example:
            >>> kg_rz.Document("a.txt", "café\r\n".encode("utf-16")).text
            'café\n'
        """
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
        """The first 65,536 characters, to recognise a format by. Empty for JSON and archives.

        Example:
            >>> kg_rz.Document("a.txt", b"MINUTES of May").head.startswith("MINUTES")
            True
        """
        return "" if self.is_archive or self.is_json else self.text[:_HEAD]

    def lines(self) -> Iterator[tuple[str, str]]:
        r"""Go through the lines that are not blank.

        Yields:
            The place of each line, and the line without the blanks around it.

        Example:
            >>> list(kg_rz.Document("a.txt", b"wet\n\n  rain").lines())
            [('line 1', 'wet'), ('line 3', 'rain')]
        """
        for number, line in enumerate(self.text.split("\n"), 1):
            if line := line.strip():
                yield f"line {number}", line

    @property
    def is_archive(self) -> bool:
        r"""Whether this is a zip, an old Office file or Parquet, and so has no text.

        Example:
            >>> kg_rz.Document("a.xlsx", b"PK\x03\x04").is_archive
            True
        """
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15"))

    @cached_property
    def is_json(self) -> bool:
        """Whether the text starts like a JSON object, or like a list of objects or of lists.

        Example:
            >>> kg_rz.Document("a.txt", b'{"claims": []}').is_json
            True
        """
        return not self.is_archive and bool(_JSON_START.match(self.text))

    @property
    def top(self) -> dict[str, Any]:
        """The file's JSON if that is one object, and otherwise an empty dict.

        Example:
            >>> "claims" in kg_rz.Document("a.json", b'{"claims": []}').top
            True
        """
        return self.json if self.is_json and isinstance(self.json, dict) else {}

    @cached_property
    def json(self) -> Any:
        """The parsed JSON. Several objects in a row, as in JSON Lines, make a list.

        Example:
            >>> kg_rz.Document("a.jsonl", b'{"id": 1} {"id": 2}').json
            [{'id': 1}, {'id': 2}]
        """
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
        """Look at the first JSON object of the file, to recognise a format by.

        Returns:
            The object, or an empty dict if the file does not start with one.

        Example:
            >>> kg_rz.Document("a.json", b'[{"id": 1}, {"id": 2}]').first_record()
            {'id': 1}
        """
        values = self.json if self.is_json else None
        first = values[0] if isinstance(values, list) and values else values
        return first if isinstance(first, dict) else {}

    def shared(self, topic: str) -> dict[str, Any]:
        """Share data among the files that are read together, such as names for ids.

        If a later file adds entries, this file is read again, so their order does not matter.

        Args:
            topic: A name for the data.

        Returns:
            The topic's dict, which starts empty. A reader may look into it and add to it.

        Example:
            >>> document = kg_rz.Document("a.txt", b"")
            >>> document.shared("names")["Q64"] = "Berlin"
            >>> document.shared("names")
            {'Q64': 'Berlin'}
        """
        self.consulted.add(topic)
        return self.options.shared.setdefault(topic, {})

    def records(self) -> list[Item]:
        """Give the objects of a JSON list or of JSON Lines, or the file's one object.

        Returns:
            An item for each object, as `root` describes.

        Example:
            >>> items = kg_rz.Document("a.json", b'[{"id": 1}, {"id": 2}]').records()
            >>> [(item.place, item.text("id")) for item in items]
            [('[0]', '1'), ('[1]', '2')]
        """
        values = self.json if isinstance(self.json, list) else [self.json]
        places = (f"line {n}" for n in self._record_lines) if self._record_lines else None
        places = places or (f"[{index}]" for index in range(len(values)))
        return [Item(value, place, self.error) for value, place in zip(values, places, strict=True)]

    def root(self) -> Item:
        """Give the file's one JSON object.

        Returns:
            An item with the object's `fields` and its `place`. Its methods `text`, `required`,
                `values`, `child` and `children` take a key. They raise an `InputError` that names
                the place if the value is of the wrong kind.

        Example:
            >>> root = kg_rz.Document("a.json", b'{"claims": [{"id": "wet"}]}').root()
            >>> [(item.place, item.required("id")) for item in root.children("claims")]
            [('claims[0]', 'wet')]
        """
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
    """A reader for one file format. Register it as an entry point of the group `kg_rz.importers`.

    Attributes:
        description: What `formats` shows for it.
        recognises: Says whether a `Document` is in this format. It may be asked about any file, so
            it should look only at `head`, `top` or `first_record`.
        read: Makes the `BeliefGraph` of a `Document`, or raises `document.error(…)`.
        specificity: Of the formats that recognise a file, that with the highest number reads it.
        has_readings: Whether `reading="statements"` applies, which makes a belief of each edge.

    Example:
        >>> def read(document):
        ...     return kg_rz.BeliefGraph({"id": document.text.split()[1:]})
        >>> words = kg_rz.Format("a list of words", lambda d: d.head.startswith("WORDS"), read)
        >>> words.read(kg_rz.Document("a.txt", b"WORDS wet rain"))
        <BeliefGraph: 2 beliefs, 0 edges>
    """

    description: str
    recognises: Callable[[Document], bool]
    read: Callable[[Document], BeliefGraph]
    specificity: int = 1
    has_readings: bool = False
