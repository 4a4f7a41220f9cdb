"""Every type of Neo4j property survives a change, its undo and an export."""

import json
import random

import pytest

from kg_rz import DatabaseError
from tests.support.graphs import make

ZONES = ["Z", "UTC", "+05:45", "-00:30", "Europe/Berlin", "America/St_Johns", "Etc/GMT+3"]
#: The Cypher of values that are known to be hard.
HARD = [
    "date('-0044-03-15')",
    "datetime('2020-01-01T10:00:00Z')",
    "datetime('2021-10-31T02:30:00+01:00[Europe/Berlin]')",
    "datetime({year: 1850, timezone: 'Europe/Berlin'})",
    "[date('+10000-01-01')]",
    "[]",
    "0.0 / 0.0",
    "-1.0 / 0.0",
    "-9223372036854775808",
    "$bytes",
]
SEEN = """MATCH (b:Belief {graph: $graph, id: 'a'})-[r]->(:Belief) UNWIND [b, r] AS x
    UNWIND [k IN keys(x) WHERE k STARTS WITH 'p' OR k STARTS WITH 'rz'] AS k
    RETURN x = b, k, valueType(x[k]),
           reduce(s = '', v IN [] + x[k] | s + ' ' + coalesce(toStringOrNull(v), '?'))"""


def some_value(rng):
    year = rng.choice([rng.randint(-9999, 0), rng.randint(1, 9999), rng.randint(10**4, 10**8)])
    day = f"year: {year}, month: {rng.randint(1, 12)}, day: {rng.randint(1, 28)}"
    clock = f"hour: {rng.randrange(24)}, minute: 7, second: 0, nanosecond: {rng.randrange(10**9)}"
    x, y, z = (rng.uniform(-80, 80) for _ in range(3))
    parts = (
        f"{unit}: {rng.randint(-999, 999)}" for unit in ("months", "days", "seconds", "nanoseconds")
    )
    return [
        f"date({{{day}}})",
        f"localtime({{{clock}}})",
        f"time({{{clock}, timezone: '{rng.choice(ZONES[:1] + ZONES[2:4])}'}})",
        f"localdatetime({{{day}, {clock}}})",
        f"datetime({{{day}, {clock}, timezone: '{rng.choice(ZONES)}'}})",
        f"duration({{{', '.join(parts)}}})",
        f"point({{x: {x}, y: {y}{rng.choice(['', f', z: {z}'])}}})",
        f"point({{latitude: {x}, longitude: {y}{rng.choice(['', f', height: {z}'])}}})",
        repr(x),
        str(year),
        rng.choice(["true", "false"]),
        "'a,\\nb'",
    ]


@pytest.mark.parametrize("seed", range(4))
def test_each_type_comes_back_as_it_was(kb, cypher, seed):
    rng = random.Random(seed)
    plain = [value for _ in range(3) for value in some_value(rng)]
    values = [*HARD, *plain, *(f"[{value}, {value}]" for value in some_value(rng))]
    own = ", ".join(f"`p{number},\n`: {value}" for number, value in enumerate(values))
    kb.load(make("a+b"))
    cypher(
        f"MATCH (b:Belief {{graph: $graph, id: 'a'}})-[r:SUPPORTS]->() SET b += {{{own}}}, r += "
        f"{{{own}}}",
        bytes=b"\0\xff",
    )
    before = cypher(SEEN)
    assert len(before) == 2 * len(values)
    kb.revise(edge=("a", "b"), weight=0.5)
    assert cypher(SEEN) == before
    kb.shock("a")
    kb.retract("a")
    kb.undo(3)
    assert cypher(SEEN) == before
    exported = json.loads(kb.export().text)["beliefs"][0]
    assert (exported["p0,\n"], exported["p1,\n"]) == ("-0044-03-15", "2020-01-01T10:00:00Z")


def test_a_query_whose_value_python_cannot_hold_names_the_mend(kb, service):
    kb.demo()
    with pytest.raises(DatabaseError, match="toString"):
        kb.query(f"RETURN {HARD[0]}")
    answer = service.post(f"api/graphs/{kb.graph}/query", json={"cypher": f"RETURN {HARD[0]}"})
    assert answer.status_code == 400 and "toString" in answer.json()["detail"]
