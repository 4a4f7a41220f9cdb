"""Plain sentences: one on each line of a text file, or in each item of a Markdown list."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from kg_rz.common.english import SMALL_WORDS
from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.signs import Vocabulary

from ..builders import headers
from ..builders.argument_graph import ArgumentGraph
from ..builders.sentence_pairs import sentence_id
from ..documents.document import Document, Format

_MARKDOWN = {".md", ".markdown"}
_PACKED = {".gz", ".bz2", ".xz"}
_BULLET = re.compile(r"^[ \t]*(?:[-*+•]|\d{1,4}[.)])[ \t\xa0]+(?=\S)", re.MULTILINE)
_ENDS_A_SENTENCE = re.compile(r"""(?:\S[.!?…]|[。！？])["'”’)»]*$""")  # noqa: RUF001
_CELL_BORDER = re.compile(r"\t|\||(?<!\d)[,;](?=[^\s\"'”’])|[,;](?=[^\s\d\"'”’])")  # noqa: RUF001
_FRONT_MATTER = re.compile(r"\A---\n(?:[\w-]+:.*\n(?:[ -].*\n)*)+---\n")
_CHECKBOX = re.compile(r"\[[ xX]\] ")
#: The header of a table whose one column holds sentences.
_HEADER = re.compile(r'(?i)\s*"?(text|sentence|claim|fact|note|memor(y|ie))s?"?[ \t]*\n')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_SAMPLE = 200


def recognises(document: Document) -> bool:
    """Whether this is a text or Markdown file, and most of its lines read as sentences."""
    ending, options = _ending(document), document.options
    if options.column or options.reading:
        return False
    if _HEADER.match(document.head):
        return True
    if ending not in {"", ".txt", ".text", *_MARKDOWN}:
        return False
    if ending in _MARKDOWN and _BULLET.search(document.head):
        return True
    lines = [line.strip() for line in document.head.split("\n")]
    lines = [line for line in lines if line and line[0] not in "#%"][:_SAMPLE]
    if not lines or headers.strength(re.split(r"[,;\t|]", lines[0]), {}, Vocabulary()) > 1:
        return False
    return 2 * sum(map(_is_sentence, lines)) > len(lines)


def read(document: Document) -> BeliefGraph:
    graph, count = ArgumentGraph(document), 0
    is_markdown = _ending(document) in _MARKDOWN or _BULLET.search(document.text)
    for place, text, section in (_of_markdown if is_markdown else _of_lines)(document):
        if text := tidied(text):
            graph.claim(sentence_id(text), text, {"section": section}, place=place, local=False)
            count += 1
    if not count:
        raise document.error("there is no sentence in this. Write one on each line.")
    if repeats := count - len(graph.claims):
        document.note(f"counted {counted(repeats, 'repeated sentence')} only once.")
    return graph.build()


def tidied(text: str) -> str:
    """A sentence with single blanks and with its accents composed, however it was typed."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _ending(document: Document) -> str:
    endings = [end.lower() for end in document.path.suffixes if end.lower() not in _PACKED]
    return endings[-1] if endings else ""


def _is_sentence(line: str) -> bool:
    if _CELL_BORDER.search(line):
        return False
    words = _BULLET.sub("", line).split()
    if _ENDS_A_SENTENCE.search(line):
        return len(words) > 1 or not line.isascii()
    if Vocabulary().sign(re.split(r"[,;]", line)[-1].strip()) is not None:
        return False  # a row like `It rains, The street is wet, supports`
    has_grammar = any(len(word) > 1 and word.casefold() in SMALL_WORDS for word in words)
    return bool(_BULLET.match(line)) or (len(words) > 3 and has_grammar)


def _of_lines(document: Document) -> Iterator[tuple[str, str, str | None]]:
    """The place and the text of each sentence, and the heading that it stands under."""
    section, is_table = None, bool(_HEADER.match(document.text))
    for place, line in islice(document.lines(), int(is_table), None):
        if is_table and (cell := _QUOTED.fullmatch(line)):
            yield place, cell[1].replace('""', '"'), None
        elif heading := re.match(r"#+\s(.*)", line):
            section = heading[1].strip()
        else:
            yield place, line, section


def _of_markdown(document: Document) -> Iterator[tuple[str, str, str | None]]:
    """As `_of_lines`. An item of a list is one sentence, even if it is wrapped."""
    from markdown_it import MarkdownIt

    text = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), document.text)
    text = re.sub(r"^([ \t]*)•", r"\1-", text.replace("\xa0", " "), flags=re.MULTILINE)
    tokens = MarkdownIt("commonmark", {"html": False}).enable("table").parse(text)
    section, skipped = None, []
    for before, token in zip([None, *tokens], tokens, strict=False):
        line = token.map[0] + 1 if token.map else 0
        if token.type in ("fence", "code_block", "table_open"):
            skipped.append(line)
        if not (before and token.children) or before.type in ("th_open", "td_open"):
            continue
        plain = "".join("\n" if "break" in t.type else t.content for t in token.children)
        if before.type == "heading_open":
            section = plain
            continue
        for offset, sentence in _unwrapped(plain):
            if sentence.endswith(":"):  # it introduces a list
                section = sentence[:-1]
            else:
                yield f"line {line + offset}", _CHECKBOX.sub("", sentence, 1), section
    if skipped:
        blocks = counted(len(skipped), "block")
        document.note(f"skipped {blocks} of code or of a table, first at line {skipped[0]}.")


def _unwrapped(paragraph: str) -> list[tuple[int, str]]:
    """The lines of a paragraph with their numbers, where one that was only wrapped is joined."""
    found: list[tuple[int, str]] = []
    is_punctuated = _ENDS_A_SENTENCE.search(paragraph)
    for number, line in enumerate(paragraph.split("\n")):
        is_open = found and not _ENDS_A_SENTENCE.search(found[-1][1])
        if is_open and (is_punctuated or line[:1].islower()):
            found[-1] = found[-1][0], f"{found[-1][1]} {line}"
        else:
            found.append((number, line))
    return found


FORMAT = Format("sentences, one on each line or in Markdown lists", recognises, read, specificity=0)
