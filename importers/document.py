"""One file that is being read: its bytes, its text, its notes and its errors."""

import bz2
import gzip
import json
import lzma
import os
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from kg_rz.errors import InputError
from kg_rz.graph import BeliefGraph

from .decoding import DecodingError, decode
from .options import Options

_PACKED: dict[bytes, Callable[[bytes], bytes]] = {
    b"\x1f\x8b": gzip.decompress,
    b"BZh91AY&SY": bz2.decompress,
    b"\xfd7zXZ\0": lzma.decompress,
}
_JSON_START = re.compile(r'\s*(//.*\s*)*(\{\s*(["\'}]|$)|\[\s*([\[{\]]|$))')
_FENCED = re.compile(r"\A\s*?```\w*(\n.*\n)```\s*\Z", re.DOTALL)


class Document:
    """A file, opened and unpacked. Its text and its JSON are made when a format first asks."""

    def __init__(self, path: str | os.PathLike[str], options: Options) -> None:
        self.path, self.options = Path(path), options
        self.notes: list[str] = []
        #: A format sets this if the file's ids mean nothing outside it.
        self.local_ids = False
        self.data = self._unpacked(self._read())

    def note(self, remark: str) -> None:
        """Tell the user of something that was skipped or assumed."""
        if remark not in self.notes:
            self.notes.append(remark)

    def error(self, problem: str, place: str | None = None) -> InputError:
        """The error to raise. `problem` gives the cause and the mend; `place` is like `line 3`."""
        return InputError(f"{self.path}{f', {place}' if place else ''}: {problem}")

    @cached_property
    def text(self) -> str:
        """The decoded text, without a Markdown fence around it. Line numbers are kept."""
        try:
            text = decode(self.data, self.options.encoding, self.note)
        except DecodingError as error:
            raise self.error(str(error), f"line {error.line}" if error.line else None) from None
        return fenced[1] if (fenced := _FENCED.match(text)) else text

    @property
    def is_archive(self) -> bool:
        """Whether this is a zip or an old Office file, and so has no text."""
        return self.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @property
    def is_json(self) -> bool:
        """Whether the text starts like JSON."""
        return not self.is_archive and bool(_JSON_START.match(self.text))

    @cached_property
    def json(self) -> Any:
        """The parsed JSON."""
        try:
            return json.loads(self.text, parse_constant=str, object_pairs_hook=self._object)
        except json.JSONDecodeError as error:
            ended = error.pos >= len(self.text.rstrip()) or error.msg.startswith("Unterminated")
            problem = (
                "the JSON ends too early. The file was probably cut short; get it again."
                if ended
                else f"this is not valid JSON ({error.msg}). Correct it there."
            )
            raise self.error(problem, f"line {error.lineno}, column {error.colno}") from None
        except InputError:
            raise
        except (RecursionError, ValueError):
            problem = "the JSON is nested too deeply, or has a huge number. Simplify it."
            raise self.error(problem) from None

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            for key, value in pairs:
                if found[key] != value:
                    raise self.error(f"an object has the key {key!r} twice. Keep one of the two.")
        return found

    def _read(self) -> bytes:
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            raise self.error("there is no such file. Check the path.") from None
        except OSError as error:
            if self.path.is_dir():
                raise self.error("this is a folder. Name the files in it.") from None
            raise self.error(f"{error.strerror}. Check the path and its permissions.") from None

    def _unpacked(self, data: bytes) -> bytes:
        for magic, unpack in _PACKED.items():
            if data.startswith(magic):
                try:
                    return unpack(data)
                except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError):
                    problem = "the compressed data is damaged or cut short. Get the file again."
                    raise self.error(problem) from None
        return data


@dataclass(frozen=True)
class Format:
    """What an entry point names. Of the formats that recognise a file, the most specific wins."""

    description: str
    recognises: Callable[[Document], bool]
    read: Callable[[Document], BeliefGraph]
    specificity: int = 1
