"""The results of a SPARQL query as JSON: a row is a triple, or an entity with its values.

A variable like `itemLabel`, which Wikidata's query service fills, names the thing in `item`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from kg_rz.common.wording import quoted
from kg_rz.graph.belief_graph import BeliefGraph
from kg_rz.graph.statements import WIKIDATA, short

from ..builders import headers
from ..builders.statement_graph import STRING, Statements, kind_of
from ..builders.statement_rows import in_chosen_reading
from ..documents.document import Document, Format
from ..documents.json_items import Item

_PREDICATES = ("p", "pred", "predicate", "prop", "property", "relation", "attribute")
_SOURCES = ("g", "graph", "ref", "reference", "statedin", *headers.SURE_SOURCE_NAMES)


class _Term(NamedTuple):
    value: str
    #: The datatype or the `@language` of a literal.
    kind: str | None


def recognises(document: Document) -> bool:
    if isinstance(document.top.get("head"), dict):
        return bool(document.top.keys() & {"results", "boolean"})
    # The short form that Wikidata's query service offers for download.
    first = next(iter(document.first_record().values()), None)
    is_flat = all(isinstance(value, str) for value in document.first_record().values())
    return is_flat and str(first).startswith(WIKIDATA) and isinstance(document.json, list)


def read(document: Document) -> BeliefGraph:
    if not recognises(document):
        raise document.error(
            'there are no "head" and "results" in this. Ask the endpoint for JSON.'
        )
    found = Statements(document)
    variables, rows = _table(document)
    labels = {
        name: name[:-5] for name in variables if name.endswith("Label") and name[:-5] in variables
    }
    for row in rows:
        named = (name for name, of in labels.items() if name in row and of in row)
        found.names.update({row[labels[name]].value: row[name].value for name in named})
    variables = [name for name in variables if name not in labels]
    if len(variables) < 2:
        things = dict.fromkeys(row[name].value for row in rows for name in variables if name in row)
        document.note("has only one variable, so its values are beliefs with no edges.")
        return BeliefGraph([{"id": t, "text": found.names.get(t) or short(t)} for t in things])
    subject, predicate, source, others = _roles(document, variables)
    for row in rows:
        if subject not in row or (predicate and predicate not in row):
            document.note(
                f"skipped the rows in which {quoted(subject)} or the predicate is unbound."
            )
            continue
        sources = [row[source].value] if source and source in row else []
        for name in [name for name in (others[:1] if predicate else others) if name in row]:
            terms = row[subject].value, row[predicate].value if predicate else name, row[name].value
            more = {key: row[key].value for key in others[1:] if predicate and key in row}
            found.state(terms, row[name].kind, sources=sources, more=more)
    return in_chosen_reading(found)


def _roles(
    document: Document, variables: list[str]
) -> tuple[str, str | None, str | None, list[str]]:
    """The variables of the subject, the predicate and the source; and the others, object first."""
    chosen = {
        role: variables[at]
        for role, at in headers.chosen_roles(variables, document.options.column).items()
    }
    document.options.used_roles.update(
        chosen.keys() & {"id", "subject", "predicate", "object", "source"}
    )

    def called(names: tuple[str, ...]) -> str | None:
        return next((name for name in variables if headers.key(name) in names), None)

    predicate = chosen.get("predicate") or (called(_PREDICATES) if len(variables) > 2 else None)
    source = chosen.get("source") or (
        called(_SOURCES) if len(variables) > 2 + bool(predicate) else None
    )
    rest = [name for name in variables if name not in (predicate, source)] or variables
    subject = chosen.get("subject") or chosen.get("id") or called(("s", "subject")) or rest[0]
    value = chosen.get("object") or called(("o", "object", "value"))
    if not predicate:
        document.note(
            f"took {quoted(subject)} for the entity, and the other variables for its values."
        )
    return (
        subject,
        predicate,
        source,
        sorted((n for n in rest if n != subject), key=lambda n: n != value),
    )


def _table(document: Document) -> tuple[list[str], list[dict[str, _Term]]]:
    if "head" not in document.top:
        rows = [dict(_of_plain(item)) for item in document.records()]
        return list(dict.fromkeys(name for row in rows for name in row)), rows
    root = document.root()
    if "results" not in root.fields:
        raise document.error("this answers an ASK query, and has no rows. Use SELECT or CONSTRUCT.")
    bindings = root.child("results").children("bindings")
    rows = [
        {name: _term(row.child(name)) for name in row.fields if row.child(name).text("value")}
        for row in bindings
    ]
    return [str(name) for name in root.child("head").values("vars")], rows


def _term(term: Item) -> _Term:
    value = term.required("value")
    if term.text("type") == "uri":
        return _Term(value, None)
    if term.text("type") == "bnode":
        return _Term(f"_:{value}", None)
    language = term.text("xml:lang")
    return _Term(value, f"@{language}" if language else term.text("datatype") or STRING)


def _of_plain(item: Item) -> Iterator[tuple[str, _Term]]:
    for name in item.fields:
        if value := item.text(name):
            yield name, _Term(value, None if short(value) != value else kind_of(value) or STRING)


FORMAT = Format("the results of a SPARQL query as JSON", recognises, read, specificity=1)
