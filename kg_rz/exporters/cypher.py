"""Writes a Cypher script that creates the graph in another Neo4j, with every value escaped."""

import json
import re
from collections.abc import Iterator
from typing import Any

from kg_rz.common.fronts import command
from kg_rz.exporters.content import Content, Row
from kg_rz.graph.signs import EDGE_TYPES

_ROWS = 1000


def write(content: Content) -> Iterator[str]:
    graph = _literal(content.graph)
    yield f"// Beliefs and edges from kg-rz, for cypher-shell or for {command('load')}.\n"
    yield (
        "CREATE CONSTRAINT kg_rz_belief_key IF NOT EXISTS "
        "FOR (b:Belief) REQUIRE (b.graph, b.id) IS UNIQUE;\n"
    )
    yield from _queries(
        content.beliefs,
        f"CREATE (b:Belief) SET b = row, b.graph = {graph}, b.accepted = null\n"
        "FOREACH (_ IN CASE WHEN row.zone IS NOT NULL THEN [1] END | SET b:ZONE)\n"
        "FOREACH (_ IN CASE WHEN row.accepted THEN [1] END | SET b:ACCEPTED)",
    )
    for sign, kind in EDGE_TYPES.items():
        yield from _queries(
            [edge for edge in content.edges if edge["sign"] == sign],
            f"MATCH (a:Belief {{graph: {graph}, id: row.source}})\n"
            f"MATCH (b:Belief {{graph: {graph}, id: row.target}})\n"
            f"CREATE (a)-[r:{kind}]->(b) SET r = row REMOVE r.source, r.target, r.sign",
        )


def _queries(rows: list[Row], action: str) -> Iterator[str]:
    for start in range(0, len(rows), _ROWS):
        lines = ",\n".join(map(_literal, rows[start : start + _ROWS]))
        yield f"UNWIND [\n{lines}\n] AS row\n{action};\n"


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_key(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    text = json.dumps(value, ensure_ascii=False)
    if isinstance(value, float):
        return text.replace("e+", "e")
    # Cypher resolves \u before it parses, and simple tools split a script at each semicolon.
    return re.sub(r"(?<=\\\\)u|;", lambda found: f"\\u{ord(found[0]):04x}", text)


def _key(name: str) -> str:
    return "`" + re.sub(r"[\\;\x00-\x1f]", "_", name).replace("`", "``") + "`"
