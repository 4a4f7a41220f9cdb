"""XML as a tree whose elements know their line. It never opens another file or an address."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from kg_rz.common.errors import InputError

from . import limits
from .document import Document

_ROOT = re.compile(
    r"\s*(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)\s*)*+<(?:[\w.-]+:)?([\w.-]+)[\s/>]",
    re.DOTALL,
)
_LONGEST_ENTITY = 2000
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


@dataclass(slots=True)
class Element:
    """An XML element. `tag` has no namespace prefix; `content` has text and elements in order."""

    tag: str
    attributes: dict[str, str]
    place: str
    content: list["Element | str"] = field(default_factory=list)

    def descendants(self) -> Iterator["Element | str"]:
        waiting = self.content[::-1]
        while waiting:
            yield (node := waiting.pop())
            if isinstance(node, Element):
                waiting += node.content[::-1]

    def children(self, *tags: str) -> list["Element"]:
        """The elements right below this one: those with one of these tags, or all."""
        return [n for n in self.content if isinstance(n, Element) and (not tags or n.tag in tags)]

    def find_all(self, *tags: str) -> list["Element"]:
        return [n for n in self.descendants() if isinstance(n, Element) and n.tag in tags]

    @property
    def text(self) -> str:
        """All text within. Runs of blanks become one, unless a `<data>` asks to preserve them."""
        text = "".join(n for n in self.descendants() if isinstance(n, str))
        keeps = self.attributes.get("xml:space") == "preserve" and not self.children()
        return text.strip() if keeps and self.tag == "data" else " ".join(text.split())


def root_name(document: Document) -> str | None:
    """The name of the first element without its prefix, if the file starts like XML."""
    found = _ROOT.match(document.head)
    return found[1] if found else None


def require_harmless(document: Document) -> None:
    """Refuse XML that is nested too deep, or whose entities name a file or expand to long text.

    Call this before handing a document to a parser that expands entities.
    """
    sizes: dict[str, int] = {}
    open_tags: list[str] = []

    def declare(name: str, _is_parameter: bool, value: str | None, *_details: object) -> None:
        sizes[name] = len(value or "") + sum(
            sizes.get(n, 0) for n in re.findall(r"&([^;]+);", value or "")
        )
        if value is None or sizes[name] > _LONGEST_ENTITY:
            problem = (
                f"the entity &{name}; names another file, or is huge. Write its text in its place."
            )
            raise document.error(problem, f"line {parser.CurrentLineNumber}")

    def start(tag: str, _attributes: object) -> None:
        open_tags.append(tag)
        if len(open_tags) > limits.DEPTH:
            raise document.error(limits.TOO_DEEP, f"line {parser.CurrentLineNumber}")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler, parser.StartElementHandler = declare, start
    parser.EndElementHandler = lambda _tag: open_tags.pop()
    try:
        parser.Parse(document.text.lstrip(), True)
    except expat.ExpatError as error:
        raise _malformed(document, error, 0, "") from None


def parse(document: Document) -> Element:
    """The root. Entities are refused, since they can name a file or multiply without end."""
    text = document.text.lstrip()
    above = document.text.count("\n", 0, len(document.text) - len(text))
    parser, open_elements = expat.ParserCreate(), [Element("", {}, "")]

    def place() -> str:
        return f"line {above + parser.CurrentLineNumber}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, place())
        open_elements[-1].content.append(element)
        open_elements.append(element)
        if len(open_elements) > limits.DEPTH + 1:
            raise document.error(limits.TOO_DEEP, place())

    def refuse(name: str, *_details: object) -> None:
        problem = f"kg-rz does not expand entities such as &{name};. Write their text in its place."
        raise document.error(problem, place())

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _tag: open_elements.pop()
    parser.CharacterDataHandler = lambda data: open_elements[-1].content.append(data)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise _malformed(document, error, above, open_elements[-1].tag) from None
    return next(node for node in open_elements[0].content if isinstance(node, Element))


def _malformed(document: Document, error: expat.ExpatError, above: int, inside: str) -> InputError:
    expected = f"</{inside}>" if inside else "an element"
    if error.code in _ENDS_EARLY:
        problem = (
            f"the XML ends where {expected} was expected. It was probably cut short; get it again."
        )
    else:
        cause = expat.errors.messages[error.code]
        problem = f"expected well-formed XML up to {expected} ({cause}). Correct it there."
    return document.error(problem, f"line {above + error.lineno}, column {error.offset + 1}")
