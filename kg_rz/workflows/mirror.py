"""A mirror: a load whose source is the user's own graph in the same database."""

from collections.abc import Iterable
from typing import Any

from kg_rz.common.errors import NotFoundError, SettingsError
from kg_rz.common.fronts import option
from kg_rz.graph.rules import Rules
from kg_rz.store.commit.writer import HeadUpdate, Writer
from kg_rz.store.read import user_graph
from kg_rz.store.read.head import Head
from kg_rz.store.read.user_graph import Selection
from kg_rz.workflows import files

ORIGIN = "(mirror)"


def selection(
    head: Head,
    label: str | Iterable[str],
    type: str | Iterable[str],
    query: str | None,
    reading: dict[str, Any],
) -> Selection:
    """What to mirror: what is asked for, else the same as last time, else all the user's nodes."""
    labels, types = ([given] if isinstance(given, str) else list(given) for given in (label, type))
    if query and (labels or types):
        raise SettingsError(
            f"{option('query')} says what to mirror by itself. Leave out {option('label')} and "
            f"{option('type')}."
        )
    own = {name: value for name, value in reading.items() if value and name not in Rules.OPTIONS}
    if files.rules_of(reading).need_statements:
        own.setdefault("reading", "statements")
    if labels or types or query or "mirror" not in head.properties:
        return Selection(labels, types, query, own)
    last = Selection.from_json(head.properties["mirror"])
    return Selection(last.label, last.type, last.query, last.reading | own)


def read(
    writer: Writer, chosen: Selection, reading: dict[str, Any], annotate: bool | None
) -> tuple[files.Gathered, HeadUpdate]:
    """Read the selection as a belief graph. Also returns the settings to store on the head."""
    found = writer.database.read(lambda tx: user_graph.read(tx, chosen))
    if not (found.nodes or found.rows or writer.head.properties.get("mirror") == chosen.to_json()):
        raise NotFoundError(
            "There is nothing to mirror. Check the labels and types, whose letter case counts, "
            "or the query."
        )
    rules = {name: reading[name] for name in Rules.OPTIONS if name in reading}
    gathered = files.mirrored(found.nodes, found.edges, found.rows, **chosen.reading | rules)
    if annotate and "mirror_of" not in gathered.graphs[0].tables()[0]:
        raise SettingsError(
            f"{option('annotate')} writes on the nodes that are the beliefs. Mirror them "
            f"{option(reading='nodes')}, and have a query return the nodes themselves."
        )
    annotated = writer.head.properties.get("annotated") if annotate is None else annotate
    return gathered, {"mirror": chosen.to_json(), "annotated": annotated or None}
