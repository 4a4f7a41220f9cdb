"""FollowTheMoney's statements, as OpenSanctions publishes them: in CSV, Parquet or JSON Lines."""

from collections.abc import Iterable

from kg_rz.common.wording import counted
from kg_rz.graph.belief_graph import BeliefGraph

from ..builders import headers
from ..builders.statement_graph import STRING, Statements
from ..builders.statement_rows import in_chosen_reading
from ..documents.document import Document, Format
from ..documents.json_items import Item
from ..tables import headed

_NEEDED = ("entityid", "prop", "value")


def recognises(document: Document) -> bool:
    keys = set(map(headers.key, document.first_record()))
    return keys >= set(_NEEDED) or headed.having(document, *_NEEDED) is not None


def read(document: Document) -> BeliefGraph:
    found, checksums = Statements(document), 0
    for row in _rows(document):
        entity, prop = row.text("canonicalid") or row.required("entityid"), row.required("prop")
        if prop == "id":
            checksums += 1
            continue
        value, source = row.required("value"), row.text("dataset")
        if prop == "name":
            found.names.setdefault(entity, value)
        kind = None if row.text("proptype") == "entity" else STRING
        more = {"schema": row.text("schema"), "entity_id": row.text("entityid")}
        found.state((entity, prop, value), kind, sources=[source] if source else [], more=more)
    if checksums:
        document.note(f"skipped {counted(checksums, 'row')} of `id`, which only hold checksums.")
    return in_chosen_reading(found)


def _rows(document: Document) -> Iterable[Item]:
    if header := headed.having(document, *_NEEDED):
        return headed.items(document, header)
    if not document.is_json:
        raise document.error("expected the columns entity_id, prop and value. Add them.", "line 1")
    return (
        Item({headers.key(k): v for k, v in item.fields.items()}, item.place, document.error)
        for item in document.records()
    )


FORMAT = Format("FollowTheMoney's statements", recognises, read, specificity=3)
