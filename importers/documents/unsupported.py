"""Describes a file that is in no supported format, for the error message."""

import re

from kg_rz.common.wording import some

from . import xml_tree
from .document import Document

_COMMENTS = r"(?:\s*(?:[#%c] .*|[#%].*|//.*)\n)*\s*"
#: Formats that could be mistaken for a table, by how they start.
_STARTS = {
    r"p[ \t]+aba[ \t]+\d": "assumption-based argumentation (`p aba`)",
    r"p[ \t]+w?cnf[ \t]+\d": "a formula for a SAT solver (`p cnf`)",
    r"p[ \t]+[a-z]{2,}[ \t]+\d+[ \t\d]*\n": "a solver's input whose `p` line is not `p af`",
    r"(strict\s+)?(di)?graph\s*(\w+|\"[^\"]*\")?\s*\{": "a Graphviz drawing",
    r"(myAsm|assumption|s|ac|statement)\([^()]*(\(.*\))?[^()]*\)\.": "ABA or ADF facts",
    r"\{\\rtf": "a word processor's RTF",
}
_PATTERNS = {re.compile(start): name for start, name in _STARTS.items()}
_OPENING = re.compile(_COMMENTS)


def neighbour(document: Document) -> str | None:
    """The name of a known format that kg-rz does not read, if the file is in one."""
    opening = _OPENING.match(document.head)
    start = opening.end() if opening else 0
    return next((name for p, name in _PATTERNS.items() if p.match(document.head, start)), None)


def appearance(document: Document) -> str:
    if document.is_archive:
        return "an Office document, or an archive within an archive"
    if document.is_json:
        keys = document.first_record()
        return f"JSON with the keys {some(keys, 5)}" if keys else "JSON of another kind"
    if root := xml_tree.root_name(document):
        return "a web page" if root.lower() == "html" else f"XML with the root <{root}>"
    return neighbour(document) or "plain text"
