"""A mirror: a load whose source is the user's own graph in the same database."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from kg_rz.common.errors import InputError, NotFoundError, QueryError, SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.progress import log, unlogged
from kg_rz.graph.rules import Rules
from kg_rz.graph.user_graph import TOOLS, Marks, UserGraph
from kg_rz.store.commit import marks
from kg_rz.store.commit.writer import Writer
from kg_rz.store.read import user_graph
from kg_rz.store.read.user_graph import Selection
from kg_rz.workflows import files
from kg_rz.workflows.load import Mirrored

_NOTHING = "There is nothing to mirror."


def selection(
    writer: Writer,
    label: str | Iterable[str],
    type: str | Iterable[str],
    query: str | None,
    source_path: str | None,
    reading: dict[str, Any],
) -> Selection:
    """What to mirror: what is asked for, else the same as last time, else all the user's nodes."""
    labels, types = ([given] if isinstance(given, str) else list(given) for given in (label, type))
    if query and (labels or types):
        raise SettingsError(
            f"{option('query')} says what to mirror by itself. Leave out {option('label')} and "
            f"{option('type')}."
        )
    stored = writer.head.properties
    last = Selection.from_json(stored["mirror"]) if "mirror" in stored else None
    own = {name: value for name, value in reading.items() if value and name not in Rules.OPTIONS}
    if "reading" in own:
        own["reading"] = str(own["reading"]).lower()
    is_ruled = Rules.from_json(stored.get("rules")).need_statements and last and last.of_statements
    if files.rules_of(reading).need_statements or source_path or "property" in own or is_ruled:
        own.setdefault("reading", "statements")
    if last and not (labels or types or query):
        return replace(
            last, reading=last.reading | own, source_path=source_path or last.source_path
        )
    chosen = Selection(labels, types, query, own, source_path)
    if own.get("reading") == "nodes" or (
        own.keys() & {"map", "undirected"} and not chosen.of_statements
    ):
        return chosen
    return replace(chosen, tools=writer.database.read(user_graph.tools))


def read(
    writer: Writer, chosen: Selection, reading: dict[str, Any], annotate: bool | None
) -> tuple[files.Gathered, Mirrored]:
    """Read the selection as a belief graph."""
    stated = {name: reading[name] for name in Rules.OPTIONS if name in reading}
    chosen, found = _found(writer, chosen, files.rules_of(stated))
    if not (found.nodes or found.rows or writer.head.properties.get("mirror") == chosen.to_json()):
        raise NotFoundError(
            f"{_NOTHING} Check the labels and types, whose letter case counts, or the query. "
            f"{command('survey')} lists what there is."
        )
    gathered, mirrored = _gathered(writer, chosen, found, stated, annotate)
    if annotate and found.rows and not marks.kinds(mirrored.marks):
        raise SettingsError(
            f"{option('annotate')} writes on your nodes and relationships. Have the query return "
            "those themselves."
        )
    return gathered, mirrored


def followed(writer: Writer, rules: Rules) -> tuple[files.Gathered, Mirrored] | None:
    """Read the graph's mirror again. Returns None if it has none, or if nothing was edited.

    If the user's graph cannot be read any more, the run goes on with what is stored.
    """
    stored = writer.head.properties
    if "mirror" not in stored:
        return None
    try:
        chosen, found = _found(writer, Selection.from_json(stored["mirror"]), rules)
        with unlogged():
            gathered, mirrored = _gathered(writer, chosen, found, {}, None, rules)
    except (InputError, QueryError) as error:
        log.warning("Did not follow your edits. %s", error)
        return None
    if mirrored.digest == stored.get("mirror_digest"):
        if not stored.get("annotated"):
            return None
        if not writer.database.read(lambda tx: marks.edits(tx, mirrored.marks, take_over=False)):
            return None
    elif not (found.nodes or found.rows):
        log.warning(
            f"Nothing is left of the graph that was mirrored. Its beliefs stay, until "
            f"{command('mirror')} removes them."
        )
        return None
    gathered.rules = rules
    return gathered, replace(mirrored, follows=True)


def _found(writer: Writer, chosen: Selection, rules: Rules) -> tuple[Selection, UserGraph]:
    """Read the user's graph. A known tool's part of it is read as statements, if it is chosen."""
    rules = Rules.from_json(writer.head.properties.get("rules")) | rules
    ruled = [*rules.single_valued, *chain(*rules.opposite)]

    def read(selected: Selection) -> UserGraph:
        return writer.database.read(lambda tx: user_graph.read(tx, selected, ruled))

    if not chosen.tools or chosen.of_statements:
        return chosen, read(chosen)
    as_statements = replace(chosen, reading=chosen.reading | {"reading": "statements"})
    if files.is_of_a_tool(found := read(as_statements)):
        return as_statements, found
    return (plain := replace(chosen, tools=[])), read(plain)


def _gathered(
    writer: Writer,
    chosen: Selection,
    found: UserGraph,
    stated: dict[str, Any],
    annotate: bool | None,
    rules: Rules | None = None,
) -> tuple[files.Gathered, Mirrored]:
    stored, options = writer.head.properties, chosen.reading | stated
    usual = [name for tool in chosen.tools for name in TOOLS[tool].properties]
    if usual := [name for name in usual if any(name in node for node in found.nodes.values())]:
        options.setdefault("property", usual)
    gathered, wanted = files.of_user_graph(
        found,
        Rules.from_json(stored.get("rules")) | (rules or Rules()),
        lambda: writer.database.read(user_graph.identities),
        bool(chosen.type),
        **options,
    )
    annotated = stored.get("annotated") if annotate is None else annotate
    choices = {"mirror": chosen.to_json(), "annotated": annotated or None}
    return gathered, Mirrored(
        choices, gathered.graphs[0].digest(), wanted() if annotated else Marks()
    )
