"""ConceptNet's assertions: five fields with tabs between, the last of them JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.statement_rows import read_rows
from ..documents.document import Document, Format

_ROW = re.compile(r'"?/a/\S+\s+(/r/\S+)\s+(\S+)\s+(\S+)\s+("?\{.*)')
# A relation like `/r/NotDesires` is read as the negation of `/r/Desires`.
_DENIAL = re.compile(r"/r/Not(?=[A-Z])")


def recognises(document: Document) -> bool:
    return bool(_ROW.match(document.head.lstrip()))


def read(document: Document) -> BeliefGraph:
    rows = list(_rows(document))
    terms = {row[term] for _, row in rows for term in ("subject", "predicate", "object")}
    return read_rows(document, rows, {term: _name(term) for term in terms if term.startswith("/")})


def _rows(document: Document) -> Iterator[tuple[str, dict[str, Any]]]:
    for place, line in document.lines():
        try:
            if not (found := _ROW.fullmatch(line)):
                raise ValueError(line)
            # A spreadsheet puts the JSON in quotes, and doubles those within.
            text = found[4][1:-1].replace('""', '"') if found[4][0] == '"' else found[4]
            facts = json.loads(text, strict=False)
        except ValueError:
            raise document.error(
                "expected an assertion, a relation, two concepts and a JSON object. Correct it, "
                "or get the file again if it was cut short.",
                place,
            ) from None
        predicate, denied = _DENIAL.subn("/r/", found[1])
        row = {"subject": found[2], "predicate": predicate, "object": found[3], "negated": denied}
        # A weight can be above 1, so it is not used as a credibility.
        kept = {
            "weight": facts.get("weight"),
            "sentence": facts.get("surfaceText"),
            "license": facts.get("license"),
        }
        yield place, row | kept | {"source": facts.get("dataset")}


def _name(term: str) -> str:
    """Make a term readable: `/c/en/ice_cream/n` is `ice cream`, and `/c/de/eis` is `eis (de)`."""
    parts = term.replace("_", " ").split("/")
    if parts[1] != "c" or len(parts) < 4:
        return parts[-1]
    return parts[3] if parts[2] == "en" else f"{parts[3]} ({parts[2]})"


FORMAT = Format("ConceptNet's assertions", recognises, read, specificity=2, has_readings=True)
