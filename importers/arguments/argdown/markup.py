"""The text of Argdown: its front matter, its comments, and the marks within a statement."""

import re
from itertools import islice
from typing import Any, NamedTuple

import yaml

from kg_rz.common.yaml_file import Loader

from ...documents.document import Document
from .model import TAG, Member

_FRONT_MATTER = re.compile(r"\s*={3,}(.*?)(={3,}|\Z)", re.DOTALL)
_LINK = r"\[([^\[\]\n]+)\]\(((?:[^()\s]|\([^()\s]*\))+)\)"
# Escapes, links and addresses come first, so that a // within them starts no comment.
_COMMENT = re.compile(
    rf"\\.|{_LINK}|\w://\S*|(?P<comment><!--(?s:.*?)-->|/\*(?s:.*?)\*/|//.*)|(?P<unclosed><!--|/\*)"
)
_INLINE = re.compile(rf"\\(?P<escaped>.)|{_LINK}")
_EMPHASIS = re.compile(r"(?<![\w\\*])(\*\*|__|\*|_)(?![\s*_])(.{1,1000}?)(?<![\s\\])\1(?![^\W_])")
_SYMBOLS = {
    "A": "∀",
    "E": "∃",
    "->": "→",
    "<->": "↔",
    "~": "¬",
    "^": "∧",
    "v": "\u2228",
    "<>": "◇",
    "[]": "◻",
}
_SHORTCODE = re.compile(rf"(?<![^\s(])([.:])({'|'.join(map(re.escape, _SYMBOLS))})\1")
# Stands where a comment was, so that a line with only a comment is not taken for an empty one.
_GAP = "\0"


class Line(NamedTuple):
    number: int
    indent: str
    text: str
    #: The name of the file, if the line was included from another.
    file: str = ""

    @property
    def place(self) -> str:
        return f"line {self.number}" + f" of {self.file}" * bool(self.file)


def paragraphs(document: Document) -> tuple[list[list[Line]], bool]:
    """The runs of lines between empty ones, without comments; and whether the mode is strict."""
    text, is_strict = document.text, False
    if front := _FRONT_MATTER.match(text):
        if not front[2]:
            problem = "expected === to close the front matter. Add it, or get the whole file."
            raise document.error(problem, f"line {text.count(chr(10), 0, front.start(1)) + 1}")
        is_strict = bool(re.search(r"""\bmode["']?\s*:\s*["']?strict""", front[1]))
        text = "\n" * front[0].count("\n") + text[front.end() :]

    def blanked(found: re.Match[str]) -> str:
        if found["unclosed"]:
            closing = "*/" if found[0] == "/*" else "-->"
            problem = f"expected {closing} to close this comment. Add it, or get the whole file."
            raise document.error(problem, f"line {text.count(chr(10), 0, found.start()) + 1}")
        return _GAP + f"\n{_GAP}" * found[0].count("\n") if found["comment"] else found[0]

    found: list[list[Line]] = [[]]
    for number, line in enumerate(_COMMENT.sub(blanked, text).split("\n"), 1):
        if words := (bare := line.replace(_GAP, "")).strip():
            found[-1].append(Line(number, bare[: len(bare) - len(bare.lstrip())], words))
        elif _GAP not in line:
            found.append([])
    return [lines for lines in found if lines], is_strict


def split_data(text: str) -> tuple[str, dict[str, Any]]:
    """The text before its YAML data, like `{uses: [1, 2]}`, and that data."""
    if text.endswith("}"):
        for brace in islice(re.finditer(r"(?<!\\)\{", text), 100):
            try:
                data = yaml.load(text[brace.start() :].replace("\t", " "), _NoAliases)
            except (yaml.YAMLError, ValueError):
                continue
            # YAML also reads a set like `{a, b}` as keys with no values.
            if isinstance(data, dict) and all(
                value is not None
                or re.search(rf"{re.escape(str(key))}[\"']?\s*:", text[brace.start() :])
                for key, value in data.items()
            ):
                stated = {str(key): value for key, value in data.items() if value is not None}
                return text[: brace.start()].rstrip(), stated
    return text, {}


def content(text: str, place: str) -> Member:
    """Split the text of an Argdown statement into its wording, tags, links and data."""
    text, data = split_data(text)
    member = Member(data=data, place=place)

    def plain(mark: re.Match[str]) -> str:
        member.links += [mark[3]] if mark[3] else []
        return mark["escaped"] or mark[2]

    member.tags = [long or short for long, short in TAG.findall(re.sub(_LINK, r"\1", text))]
    for _ in range(2):  # bold may hold italics
        text = _EMPHASIS.sub(r"\2", text)
    member.text = with_symbols(_INLINE.sub(plain, text))
    return member


def with_symbols(text: str) -> str:
    """Replace Argdown's shortcodes for logic by their symbols, such as `.->.` by →."""
    return _SHORTCODE.sub(lambda code: _SYMBOLS[code[2]], text)


class _NoAliases(Loader):
    """A YAML loader that refuses aliases, with which a few bytes can expand to a huge value."""

    def fetch_alias(self) -> None:
        raise yaml.YAMLError("an alias")
