"""Reads the properties of nodes as statements: a node with `built: 1821` was built in 1821."""

from collections.abc import Iterator, Mapping
from typing import Any

from kg_rz.common.fronts import option
from kg_rz.common.wording import some
from kg_rz.graph import cells
from kg_rz.graph.rules import EVERY
from kg_rz.graph.statements import FREE_TEXT
from kg_rz.graph.values.text import predicate_key

from . import edge_fields, headers
from .entities import Label
from .statement_graph import NUMBER, STRING, AnyKey, Statements

#: What a program keeps on a node for its own use, as to draw it.
_BOOKKEEPING = frozenset(
    """id key uuid suid elementid entityid sharedname selected x y z r g b fx fy vx vy color fill
    shape graphics labelgraphics viz pos createdat updatedat groupid credibility authority
    """.split()  # noqa: SIM905
)
_REMARKS = frozenset("description summary comment note notes observations".split())  # noqa: SIM905


def add(
    found: Statements,
    nodes: Mapping[str, Mapping[str, Any]],
    entities: Mapping[str, str],
    labels: Mapping[str, Label],
    by_default: bool,
) -> Iterator[tuple[str, str, AnyKey]]:
    """Add the statements, and yield the node, the property and the key of each.

    The properties are those that the user chooses or a rule names. With no choice and `by_default`,
    they are all that say something of their node.
    """
    document, options = found.document, found.document.options
    fields = list(dict.fromkeys(field for node in nodes.values() for field in node))
    fields = [field for field in fields if field != "labels"]
    of_sources = edge_fields.source_fields(document, fields, can_choose=True)
    wanted = set(map(predicate_key, set(options.properties) - {EVERY}))
    asked = {field for field in fields if predicate_key(field) in wanted} | options.ruled(fields)
    if nodes:
        options.used_roles.add("property")
        if missing := wanted - set(map(predicate_key, fields)):
            names = [name for name in options.properties if predicate_key(name) in missing]
            document.note(f"has no node with the property {some(names)}.")
    usual = {f for f in fields if headers.key(f) not in _BOOKKEEPING and f not in of_sources}
    chosen = asked | usual if EVERY in options.properties or (by_default and not wanted) else asked
    passed: dict[str, None] = {}
    for name, node in nodes.items():
        naming = labels[name].field if name in labels else None
        sources = [one for field in of_sources for one in edge_fields.sources(node.get(field))]
        for field, value in node.items():
            if field in ("labels", *of_sources) or (field == naming and field not in asked):
                continue
            if field not in chosen or _is_opaque(field, value):
                passed[field] = None
                continue
            listed = value if isinstance(value, list) else [value]
            is_remark = len(listed) > 1 or headers.key(field) in _REMARKS
            for one in listed:
                if text := str(one).lower() if isinstance(one, bool) else cells.text(one):
                    kind = (
                        FREE_TEXT if is_remark else NUMBER if type(one) in (int, float) else STRING
                    )
                    key = found.state((entities[name], field, text), kind, sources=sources)
                    yield name, field, key
    if passed and not wanted:
        document.note(
            f"made no statements of the node properties {some(passed, 6)}. To have some, pass "
            f"{option(property='NAME')}."
        )


def _is_opaque(field: str, value: Any) -> bool:
    listed = value if isinstance(value, list) else [value]
    is_nested = any(isinstance(one, list | dict) for one in listed[:100])
    return is_nested or edge_fields.is_embedding(field, value)
