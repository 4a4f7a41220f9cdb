"""The baselines for conflicting statements, and kg-rz's own side where both are timed from within.

python -m benchmarks.bare_claims write GRAPH CONTENT
python -m benchmarks.bare_claims delete GRAPH
python -m benchmarks.bare_claims vote|values|dawid_skene|calibrated FILE...
"""

import importlib
import os
import pickle
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

BATCH = 20_000
NODES = "UNWIND $rows AS row CREATE (n:%s) SET n = row {.*, graph: $graph}"
#: Each end is looked up once in a batch.
RELATIONSHIPS = """
CALL () {{ UNWIND $starts AS id MATCH (n:{0} {{graph: $graph, id: id}}) USING INDEX n:{0}(graph, id)
           RETURN collect(n) AS starts }}
CALL () {{ UNWIND $ends AS id MATCH (n:{2} {{graph: $graph, id: id}}) USING INDEX n:{2}(graph, id)
           RETURN collect(n) AS ends }}
UNWIND range(0, size($source) - 1) AS i
WITH starts[$source[i]] AS a, ends[$target[i]] AS b
CREATE (a)-[r:{1}]->(b) SET r = $own
"""
DELETE = """MATCH (n:Belief|BeliefSource|BeliefEntity|ReasoningZone {graph: $graph})
CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 2000 ROWS"""


def connected() -> Any:
    auth = os.environ["NEO4J_USERNAME"], os.environ["NEO4J_PASSWORD"]
    database = importlib.import_module("neo4j").GraphDatabase
    return database.driver(os.environ["NEO4J_URI"], auth=auth, notifications_min_severity="OFF")


def write(graph: str, file: str) -> None:
    """With CREATE, and on two cores wherever transactions do not wait for each other."""
    content = pickle.loads(Path(file).read_bytes())

    def nodes(labels: list[str], rows: list[Any]) -> None:
        driver.execute_query(NODES % ":".join(labels), rows=rows, graph=graph, database_="neo4j")

    def relationships(kinds: list[str], own: Any, source: list[Any], target: list[Any]) -> None:
        (one, starts), (other, ends) = (pd.factorize(np.array(e, object)) for e in (source, target))
        lists = {"source": one, "target": other, "starts": starts, "ends": ends}
        given = {name: values.tolist() for name, values in lists.items()}
        driver.execute_query(
            RELATIONSHIPS.format(*kinds), given, own=own, graph=graph, database_="neo4j"
        )

    def in_batches(
        send: Callable[..., None], lanes: int, same: tuple[Any, ...], *lists: Any
    ) -> None:
        with ThreadPoolExecutor(lanes) as pool:
            starts = range(0, len(lists[0]), BATCH)
            list(pool.map(lambda at: send(*same, *(own[at : at + BATCH] for own in lists)), starts))

    with connected() as driver:
        for labels, rows in content["nodes"]:
            in_batches(nodes, 2, (labels,), rows)
        for *kinds, own, source, target in content["relationships"]:
            in_batches(relationships, 1 + (kinds[0] == kinds[2]), (kinds, own), source, target)


def delete(graph: str) -> None:
    with connected() as driver, driver.session(database="neo4j") as session:
        session.run(DELETE, graph=graph).consume()


def vote(_library: Any, file: str) -> None:
    counts = pd.read_csv(file, dtype=str).value_counts(["subject", "predicate", "object"])
    counts.reset_index().drop_duplicates(["subject", "predicate"])


def dawid_skene(aggregation: Any, file: str) -> None:
    names = {"source": "worker", "subject": "task", "object": "label"}
    aggregation.DawidSkene(n_iter=100).fit_predict(pd.read_csv(file).rename(columns=names))


def values(kg_rz: Any, file: str) -> None:
    kg_rz.analyze(file, single_valued="*").values()


def calibrated(kg_rz: Any, file: str) -> None:
    kg_rz.analyze(file, single_valued="*", calibrate=True).values()


TIMED = {vote: "pandas", dawid_skene: "crowdkit.aggregation", values: "kg_rz", calibrated: "kg_rz"}


def main() -> None:
    name, *arguments = sys.argv[1:]
    if (work := globals()[name]) not in TIMED:
        work(*arguments)
        return
    library = importlib.import_module(TIMED[work])
    if TIMED[work] == "kg_rz":  # which imports its parts at their first use
        work(library, "examples/village.csv")
    started = time.perf_counter()
    for file in arguments:
        work(library, file)
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
