"""Reads a dump of Wikidata from the disk piece by piece, so that only what is kept takes memory."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from kg_rz.common import progress
from kg_rz.common.errors import InputError
from kg_rz.graph.belief_graph import BeliefGraph

from ...builders.statement_graph import Key
from ...documents import limits
from ...documents.document import Document
from ...documents.json_items import Item
from . import entities, triples
from .claims import Claims

#: A smaller file is read whole, like any other.
LARGE = 200_000
_HEAD = 1 << 18
_ENTITY_LINE = re.compile(
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{ ?"(type|id)": ?"(item|property|lexeme|[QPL]\d+)"'
)
_OWN_ID = re.compile(rb'\s*\{ ?(?:"\w+": ?"?[\w-]*"?, ?)*?"id": ?"([QPL]\d+)"')
_STATEMENT_NODES = re.compile(rb"wikibase:rank\s|wikiba\.se/ontology#rank>")


def read(document: Document, path: Path) -> BeliefGraph | None:
    """The graph of the file at `path` if that is a dump, and else None. `document` has no data."""
    try:
        with limits.opened(path) as stream:
            head = stream.read(_HEAD)
            is_json = bool(_ENTITY_LINE.match(head))
            if is_json:
                head += stream.readline(limits.LINE)
    except limits.DAMAGE:
        return None
    if is_json:
        return _of_json(document, path) if _starts_with_a_whole_entity(head) else None
    is_filtered = document.options.properties or document.options.entities
    is_rdf = head.lstrip(b"\xef\xbb\xbf \r\n").startswith((b"@", b"<http", b"#", b"PREFIX"))
    if is_rdf and (_STATEMENT_NODES.search(head) or (is_filtered and b"/prop/direct/" in head)):
        return triples.read(document, lambda: _triples(document, path))
    return None


def _starts_with_a_whole_entity(head: bytes) -> bool:
    with suppress(ValueError, RecursionError):
        first = head.lstrip(b"\xef\xbb\xbf[ \r\n").partition(b"\n")[0]
        return entities.is_entity(json.loads(first.rstrip(b", \r")))
    return False


@contextmanager
def _opened(document: Document, path: Path) -> Iterator[IO[bytes]]:
    try:
        with progress.step(f"Going through {document.path}"), limits.opened(path) as stream:
            yield stream
    except InputError:
        raise
    except limits.DAMAGE:
        raise document.error(limits.DAMAGED) from None


def _of_json(document: Document, path: Path) -> BeliefGraph:
    """Only a line that has one of the wanted ids is parsed. A second pass finds the names."""
    claims = Claims(document)
    wanted = ("|".join(ids) for ids in (claims.entities, claims.properties) if ids)
    patterns = [re.compile(f'"(?:{ids})"'.encode()) for ids in wanted]
    for place, line in _lines(document, path):
        if all(pattern.search(line) for pattern in patterns):
            entities.add(claims, entity := _parsed(document, line, place))
            if not claims.is_filtered:
                entities.add_name(claims, entity)
    for place, line in _lines(document, path) if claims.is_filtered and claims.mentioned else ():
        if not (own := _OWN_ID.match(line)) or own[1].decode() in claims.mentioned:
            entity = _parsed(document, line, place)
            if entity.text("id") in claims.mentioned:
                entities.add_name(claims, entity)
    return claims.build()


def _lines(document: Document, path: Path) -> Iterator[tuple[str, bytes]]:
    """Each entity's line, without the brackets and commas that make a list of them all."""
    is_open, number = False, 0
    with _opened(document, path) as stream:
        for number, whole in enumerate(iter(lambda: stream.readline(limits.LINE), b""), 1):
            line = whole.strip().removeprefix(b"\xef\xbb\xbf")
            if line.startswith(b"["):
                is_open, line = True, line[1:].lstrip()
            if line.endswith(b"]") and is_open and line[-2:-1] in b"} ":
                is_open, line = False, line[:-1].rstrip()
            if line := line.removesuffix(b","):
                if not line.endswith(b"}") or not whole.endswith(b"\n"):
                    _parsed(document, line, f"line {number}")
                yield f"line {number}", line
    if is_open:
        problem = "the list of entities has no end. The file was probably cut short; get it again."
        raise document.error(problem, f"line {number}")


def _parsed(document: Document, line: bytes, place: str) -> Item:
    try:
        return Item(json.loads(line, parse_constant=str), place, document.error)
    except InputError:
        raise
    except ValueError:
        problem = "this is no whole entity in JSON. The file was probably cut short; get it again."
        raise document.error(problem, place) from None


def _triples(document: Document, path: Path) -> Iterator[Key]:
    from pyoxigraph import Literal, NamedNode, RdfFormat, parse

    with _opened(document, path) as stream:
        try:
            # Lenient, since Wikidata has language tags like `zh-classical`.
            for quad in parse(stream, RdfFormat.TURTLE, lenient=True):
                value, kind = quad.object, None
                if type(value) is Literal:
                    kind = f"@{value.language}" if value.language else value.datatype.value
                text = value.value if type(value) is Literal or type(value) is NamedNode else "_:"
                yield getattr(quad.subject, "value", ""), quad.predicate.value, text, kind, False
        except SyntaxError as error:
            cause = re.sub(r"^Parser error [^:]*: ", "", " ".join(error.msg.split())).rstrip(".")
            problem = f"this is not valid RDF ({cause[:300]}). Correct it, or get the whole file."
            raise document.error(problem, f"line {error.lineno}") from None
