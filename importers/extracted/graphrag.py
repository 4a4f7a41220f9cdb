"""The tables that Microsoft's GraphRAG writes into its output folder, as Parquet or as CSV.

Relationships and covariates are statements. The other tables only say where those come from.
"""

import re
from collections.abc import Iterable

from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted
from kg_rz.graph import cells
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders.edge_fields import unquoted
from ..builders.property_graph import PropertyGraph
from ..builders.statement_graph import STRING, Statements
from ..builders.statement_rows import in_chosen_reading
from ..documents.document import Document, Format
from ..documents.json_items import Item
from ..documents.options import NODES
from ..tables import headed

#: The headings that tell each table, as `headers.key` spells them. The first that fits counts.
_TABLES = {
    "covariates": {"covariatetype", "subjectid", "status"},
    "relationships": {"humanreadableid", "source", "target"},
    "text units": {"id", "text", "ntokens", "entityids"},
    "documents": {"id", "title", "textunitids", "text"},
    "entities": {"humanreadableid", "type", "description"},
}
#: Topics of `Document.shared`: the documents of each text unit, and the title of each document.
_UNITS, _TITLES = "graphrag text units", "graphrag documents"
#: How confident a text unit is of a covariate that the model only suspects.
_SUSPECTED = 0.3


def recognises(document: Document) -> bool:
    return _header(document) is not None


def read(document: Document) -> BeliefGraph:
    if not (header := _header(document)):
        raise document.error("this has the columns of none of GraphRAG's tables. Check the file.")
    kind, rows = _kind(header), headed.items(document, header)
    found = Statements(document)
    if kind == "entities" and document.options.reading == NODES:
        return _entities(document, rows)
    for row in rows:
        if kind == "relationships":
            _relationship(found, row)
        elif kind == "covariates":
            _covariate(found, row)
        elif kind == "text units":
            document.shared(_UNITS)[row.required("id")] = _ids(row, "documentids", "documentid")
        elif kind == "documents":
            document.shared(_TITLES)[row.required("id")] = row.text("title")
    graph = in_chosen_reading(found)
    if kind == "entities":
        graph.notes.append(
            f"only describes entities. {option(reading='nodes')} makes them beliefs."
        )
    elif kind in ("text units", "documents"):
        graph.notes.append("was read only for the sources of statements.")
    return graph


def _header(document: Document) -> headed.Header | None:
    return headed.find(document, lambda header: _kind(header) is not None)


def _kind(header: headed.Header) -> str | None:
    keys = set(header.keys)
    return next((kind for kind, needed in _TABLES.items() if needed <= keys), None)


def _entities(document: Document, rows: Iterable[Item]) -> BeliefGraph:
    """Relationships name an entity by its title, so that is its id."""
    graph = PropertyGraph(document)
    for row in rows:
        name = unquoted(row.text("name") or row.required("title"))
        own = {"name": name, "type": row.text("type"), "description": row.text("description")}
        graph.node(name, own, row.place)
    return graph.build(local=False)


def _relationship(found: Statements, row: Item) -> None:
    """Its `weight` says how strongly two things are related, and is no support."""
    source, target = (unquoted(row.required(end)) for end in ("source", "target"))
    weight = row.text("weight")
    found.state(
        (source, "relates to", target),
        sources=_sources(found.document, row),
        text=row.text("description"),
        more={"weight": cells.number(weight, ".") if cells.is_number(weight) else None},
    )


def _covariate(found: Statements, row: Item) -> None:
    """Its dates say when something happened, and not how long the claim holds."""
    stated = {key: _stated(row, key) for key in ("objectid", "startdate", "enddate", "sourcetext")}
    status, text = (_stated(row, "status") or "true").lower(), row.text("description")
    if status not in ("true", "false", "suspected"):
        found.document.note(f"read the status {quoted(row.text('status'))} as SUSPECTED.")
    found.state(
        (
            unquoted(row.required("subjectid")),
            _stated(row, "type") or "claim",
            stated["objectid"] or "yes",
        ),
        None if stated["objectid"] else STRING,
        negated=status == "false",
        sources=_sources(found.document, row),
        variant=text,
        text=text,
        confidence=None if status in ("true", "false") else _SUSPECTED,
        more={
            "start_date": stated["startdate"],
            "end_date": stated["enddate"],
            "source_text": stated["sourcetext"],
        },
    )


def _stated(row: Item, key: str) -> str | None:
    return None if (text := row.text(key)) is None or text.upper() == "NONE" else unquoted(text)


def _sources(document: Document, row: Item) -> list[str]:
    """The titles of the documents of a row's text units, or else the units' own ids."""
    units, titles = document.shared(_UNITS), document.shared(_TITLES)
    own = _ids(row, "textunitids", "textunitid")
    return [titles.get(name) or name for unit in own for name in units.get(unit) or [unit]]


def _ids(row: Item, *keys: str) -> list[str]:
    """A list of ids. CSV has it as `['a' 'b']`, or with commas."""
    return [
        name
        for key in keys
        for name in re.findall(r"[^\s,'\"\[\]]+", str(row.fields.get(key) or ""))
    ]


FORMAT = Format("the output tables of Microsoft's GraphRAG", recognises, read, specificity=3)
