"""Tells which syntax of RDF a file is in, and parses it."""

import hashlib
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import quote

from ...builders.statement_graph import THIS_FILE, Key
from ...documents import limits, xml_tree
from ...documents.document import Document
from .dataset import Dataset

_BY_SUFFIX = {
    **dict.fromkeys([".ttl", ".ttls", ".turtle", ".n3"], "TURTLE"),
    **dict.fromkeys([".nt", ".nts", ".ntriples"], "N_TRIPLES"),
    **dict.fromkeys([".nq", ".nqs", ".nquads"], "N_QUADS"),
    **dict.fromkeys([".trig", ".trigs"], "TRIG"),
}
_WITH_GRAPHS = ("N_QUADS", "TRIG", "JSON_LD")
_NODE = r"(?:<[^<>\s:#]*+[:#][^<>\s]*+>|_:\S+)"
_START = re.compile(
    rf"(?:\s*#.*\n)*+\s*(?:@prefix\s|@base\s|(?i:prefix)\s+\S*:\s*<|(?i:base)\s+<|@?(?i:version)\s+[\"']"
    rf"|<<\(?\s*{_NODE}|(?i:graph\s+)?{_NODE}\s*(?:<[^<>\s:]*+:[^<>\s]*+>|a\s|\{{))"
)
# The contexts of schema.org are so common, and so plain, that their meaning is built in.
_SCHEMA_ORG = re.compile(
    r'("@context"\s*:\s*\[?\s*)"https?://schema\.org/?(?:docs/jsonldcontext\.json(?:ld)?)?"'
)
_QUOTING = re.compile(
    r"""<<|>>|<[^<>\s]*+>|\\.|#[^\n]*+|("{3}|'{3}|["'])(?:\\.|(?!\1)[^\\])*+\1?""", re.DOTALL
)
_UNNAMED_BLANK = re.compile(r"[0-9a-f]{24,32}")


def recognises(document: Document) -> bool:
    if document.is_archive:
        return False
    family = _family(document)
    if family == "JSON_LD":
        return any(key.startswith(("@", "http://", "https://")) for key in document.first_record())
    if family == "RDF_XML":
        is_page = xml_tree.root_name(document) in ("html", "svg", "graphml", "gexf")
        return "22-rdf-syntax-ns#" in document.head and not is_page
    return bool(family or _START.match(document.head))


def _family(document: Document) -> str | None:
    """Return the name of the file's syntax, or None if neither its start nor its suffix tells.

    Turtle can start like JSON or like XML, so in those cases the suffix decides.
    """
    named = _by_suffix(document)
    if document.is_json and (not named or re.match(r'[\s\[]*\{\s*"', document.text)):
        return "JSON_LD"
    is_xml = not named or re.match(r"\s*<(\?xml|!|\w+:RDF\s)", document.head)
    if is_xml and xml_tree.root_name(document) and not _START.match(document.head):
        return "RDF_XML"
    return named


def parse(document: Document) -> Dataset:
    text, family = document.text, _family(document)
    syntaxes = [family] if family else ["N_QUADS", "TRIG"]  # the latter takes Turtle too
    if family == "JSON_LD":
        document.json  # noqa: B018 (which refuses what is nested too deeply for pyoxigraph)
        text = _SCHEMA_ORG.sub(r'\1{"@vocab": "http://schema.org/"}', text)
    elif family == "RDF_XML":
        xml_tree.require_harmless(document)
        text = re.sub(r"\A\s*<\?xml[^>\n]*\?>", lambda found: "\n" * found[0].count("\n"), text)
    elif text.count("<<") > limits.DEPTH:
        _require_shallow(document)
    errors = []
    for name in syntaxes:
        try:
            return _collect(document, _quads(document, text, name), name in _WITH_GRAPHS)
        except SyntaxError as error:
            errors.append((error.lineno or _line_reached(document, text, name), error.msg))
    # The syntax that got furthest is the one that was meant.
    line, message = max(reversed(errors), key=lambda error: error[0])
    if "subtag may be eight" in message:  # Wikidata has tags like `zh-classical`
        name = syntaxes[[error[1] for error in errors].index(message)]
        with suppress(SyntaxError):
            found = _collect(
                document, _quads(document, text, name, lenient=True), name in _WITH_GRAPHS
            )
            document.note(
                f"has language tags that are not valid, first in line {line}, and kept them."
            )
            return found
    if re.search("(?i)remote context|LoadDocumentCallback", message):
        problem = (
            "its @context is an address, and kg-rz fetches nothing. Put the context into the file."
        )
    else:
        cause = re.sub(r"^Parser error [^:]*: ", "", " ".join(message.split())).rstrip(".")[:300]
        problem = f"this is not valid RDF ({cause}). Correct it, or get the whole file."
    raise document.error(problem, f"line {line}")


def _require_shallow(document: Document) -> None:
    """Refuse quoted triples that are nested so deep that pyoxigraph would overflow its stack."""
    depth = 0
    for token in _QUOTING.finditer(document.text):
        depth = max(0, depth + {"<<": 1, ">>": -1}.get(token[0], 0))
        if depth > limits.DEPTH:
            line = document.text.count("\n", 0, token.start()) + 1
            raise document.error(limits.TOO_DEEP, f"line {line}")


def _by_suffix(document: Document) -> str | None:
    return next(
        (_BY_SUFFIX[s.lower()] for s in document.path.suffixes[::-1] if s.lower() in _BY_SUFFIX),
        None,
    )


def _quads(
    document: Document, source: str | io.RawIOBase, syntax: str, lenient: bool = False
) -> Iterable[Any]:
    import pyoxigraph  # slow to import

    base = f"file:///{quote(document.path.name, errors='replace')}"
    kind = getattr(pyoxigraph.RdfFormat, syntax)
    return pyoxigraph.parse(source, kind, base_iri=base, lenient=lenient)  # type: ignore[arg-type]


def _collect(document: Document, quads: Iterable[Any], has_graphs: bool) -> Dataset:
    """Gather the quads in a `Dataset`. The loop dominates reading, so its usual case is inlined."""
    from pyoxigraph import DefaultGraph, Literal, NamedNode, Triple

    found, blanks, terms = Dataset(), dict[str, str](), dict[str, str]()
    once, graphs_of, default = terms.setdefault, found.graphs, (THIS_FILE,)
    shared = found.predicates.setdefault
    scope: list[str] = []

    def spelled(term: Any) -> str:
        """Return a term as text. A blank node is local, so it gets a hash of the file's text."""
        if type(term) is NamedNode:
            return once(iri := term.value, iri)
        if type(term) is Triple:
            key = key_of(term)
            found.quoted[name := f"<<( {key[0]} {key[1]} {key[2]} {key[3] or ''} )>>"] = key
            return name
        if term.value not in blanks:
            scope[:] = scope or [
                hashlib.sha256(" ".join(document.text.split(None, 50_000)).encode()).hexdigest()[:8]
            ]
            label = f"b{len(blanks) + 1}." if _UNNAMED_BLANK.fullmatch(term.value) else term.value
            blanks[term.value] = f"_:{label}-{scope[0]}"
        return blanks[term.value]

    def key_of(triple: Any) -> Key:
        value = triple.object
        if type(value) is not Literal:
            return spelled(triple.subject), triple.predicate.value, spelled(value), None, False
        kind = f"@{value.language}" if value.language else value.datatype.value
        return spelled(triple.subject), triple.predicate.value, value.value, kind, False

    last, s = None, ""
    for quad in quads:
        subject, value, p = quad.subject, quad.object, quad.predicate.value
        if subject != last:  # triples mostly come in runs of one subject
            last, s = subject, spelled(subject)
        if type(value) is Literal:
            language = value.language
            kind = f"@{language}" if language else value.datatype.value
            key: Key = s, shared(p, p), value.value, once(kind, kind), False
        else:
            o = once(o := value.value, o) if type(value) is NamedNode else spelled(value)
            key = s, shared(p, p), o, None, False
        if not has_graphs:
            graphs_of[key] = default
            continue
        graph = quad.graph_name
        own = default if type(graph) is DefaultGraph else (spelled(graph),)
        known = graphs_of.setdefault(key, own)
        if known is not own and own[0] not in known:
            graphs_of[key] = known + own
    return found


class _LineByLine(io.RawIOBase):
    """A stream that gives at most one line for each read, and counts the lines given."""

    def __init__(self, text: str) -> None:
        self._data, self.line = io.BytesIO(text.encode()), 0

    def read(self, size: int = -1) -> bytes:
        piece = self._data.readline(size)
        self.line += piece.endswith(b"\n") or (0 < len(piece) != size)
        return piece


def _line_reached(document: Document, text: str, syntax: str) -> int:
    """Find the line of a syntax error by parsing again; those of XML and JSON-LD have none."""
    source = _LineByLine(text)
    try:
        for _ in _quads(document, source, syntax):
            pass
    except SyntaxError:
        pass
    return max(1, source.line)
