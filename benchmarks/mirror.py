"""A mirror of a million relationships, against loading the same statements from a file."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import kg_rz
from benchmarks.measuring import Line, command, new_server

SIZE = 1_000_000
_BATCH = 50_000
_CREATE = """UNWIND $rows AS row
MATCH (p:Person {name: row[0]}), (t:Town {name: row[1]})
CREATE (p)-[:BORN_IN {source: row[2]}]->(t)"""


def claims(size: int) -> pd.DataFrame:
    """Four of twenty sources speak of each person, and one claim in ten names a wrong town."""
    rng, person = np.random.default_rng(0), np.arange(size) // 4
    town = np.where(rng.random(size) < 0.1, rng.integers(5000, size=size), person % 5000)
    return pd.DataFrame(
        {
            "subject": [f"person {n}" for n in person],
            "predicate": "BORN_IN",
            "object": [f"town {n}" for n in town],
            "source": [f"source {n}" for n in (person + 5 * (np.arange(size) % 4)) % 20],
        }
    )


def lines(_rounds: int) -> Iterator[Line]:
    table, rule = claims(SIZE), ("--single-valued", "BORN_IN")
    with new_server() as folder, kg_rz.connect() as kb:
        for label, end in (("Person", "subject"), ("Town", "object")):
            kb.query(f"CREATE CONSTRAINT FOR (n:{label}) REQUIRE n.name IS UNIQUE", write=True)
            names = table[end].unique().tolist()
            kb.query(f"UNWIND $n AS name CREATE (:{label} {{name: name}})", write=True, n=names)
        rows = table[["subject", "object", "source"]].to_numpy().tolist()
        for start in range(0, len(rows), _BATCH):
            kb.query(_CREATE, write=True, rows=rows[start : start + _BATCH])
        table.to_csv(file := folder / "claims.csv", index=False)
        mirrored = command("mirror", "--type", "BORN_IN", *rule, "--graph", "mirror").seconds
        loaded = command("load", file, *rule, "--graph", "file").seconds
        yield Line(
            "mirror of a million relationships", "their load from a file", mirrored, loaded, 1.5
        )
