"""`kg-rz load`, with its run, against the usual UNWIND and MERGE recipe, which only writes.

    python -m benchmarks.load [FILE] [--rounds N]

With no file it takes Epinions from KG_RZ_CORPUS, or else makes a graph of that size and skew.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import neo4j
import numpy as np
import pandas as pd

import kg_rz

BATCH = 20_000
CONSTRAINT = "CREATE CONSTRAINT IF NOT EXISTS FOR (b:Belief) REQUIRE (b.graph, b.id) IS UNIQUE"
NODES = "UNWIND $rows AS row MERGE (:Belief {graph: $graph, id: row.id})"
EDGES = """
UNWIND $rows AS row
MATCH (a:Belief {graph: $graph, id: row.source}) USING INDEX a:Belief(graph, id)
MATCH (b:Belief {graph: $graph, id: row.target}) USING INDEX b:Belief(graph, id)
MERGE (a)-[r:%s]->(b)
SET r.weight = row.weight, r.origin = $origin
"""
COUNT = """
MATCH (:Belief {graph: $graph})-[r]->(:Belief) RETURN count(r) AS edges
"""


def generate(path: Path, beliefs: int, edges: int) -> Path:
    """A signed edge list with a few hubs and a long tail, and 15% contradictions."""
    random = np.random.default_rng(0)
    ends = (beliefs * random.random((2 * edges, 2)) ** 3).astype(int)
    table = pd.DataFrame(ends, columns=["source", "target"]).drop_duplicates()[:edges]
    table["sign"] = np.where(random.random(len(table)) < 0.15, -1, 1)
    table.sort_values(["source", "target"]).to_csv(path, index=False)
    return path


def recipe(graph: kg_rz.BeliefGraph, origin: str, variables: dict[str, str], name: str) -> float:
    """Seconds to write the graph. Reading the file and making the rows are not counted."""
    work = [(NODES, graph.beliefs[["id"]].to_dict("records"))]
    for sign, kind in ((1, "SUPPORTS"), (-1, "CONTRADICTS"), (0, "RELATES_TO")):
        edges = graph.edges[graph.edges["sign"] == sign]
        work.append((EDGES % kind, edges[["source", "target", "weight"]].to_dict("records")))
    with connect(variables) as driver:
        driver.execute_query(CONSTRAINT)
        started = time.perf_counter()
        for cypher, rows in work:
            for start in range(0, len(rows), BATCH):
                batch = rows[start : start + BATCH]
                driver.execute_query(
                    cypher, rows=batch, graph=name, origin=origin, database_="neo4j"
                )
        return time.perf_counter() - started


def product(file: Path, variables: dict[str, str], name: str) -> float:
    """Seconds for the whole command: start-up, reading, writing, the run and its results."""
    command = [sys.executable, "-m", "kg_rz", "load", str(file), "--graph", name]
    started = time.perf_counter()
    subprocess.run(command, env=os.environ | variables, check=True, capture_output=True)
    return time.perf_counter() - started


def connect(variables: dict[str, str]) -> neo4j.Driver:
    auth = variables["NEO4J_USERNAME"], variables["NEO4J_PASSWORD"]
    return neo4j.GraphDatabase.driver(variables["NEO4J_URI"], auth=auth)


def compare(file: Path, rounds: int, folder: Path) -> None:
    """Each way gets a new server, whose first round is cold: Java is still compiling Neo4j.

    The two take turns, so that a machine whose speed drifts slows both alike.
    """
    graph = kg_rz.read(file)
    print(f"{file.name}: {len(graph.beliefs):,} beliefs, {len(graph.edges):,} edges")
    ways = {"kg-rz": partial(product, file), "recipe": partial(recipe, graph, file.name)}
    servers = {way: kg_rz.ManagedDatabase(folder / way) for way in ways}
    seconds: dict[str, list[float]] = {way: [] for way in ways}
    try:
        for name, way in itertools.product(map(str, range(rounds + 1)), ways):
            variables = servers[way].env()
            seconds[way].append(ways[way](variables, name))
            with connect(variables) as driver:
                edges = driver.execute_query(COUNT, graph=name).records[0]["edges"]
            print(f"{way:<6} round {name}: {seconds[way][-1]:5.1f} s, {edges:,} edges stored")
    finally:
        for server in servers.values():
            server.stop()
    for label, chosen in (("cold", slice(1)), ("warm (median)", slice(1, None))):
        ours, theirs = (statistics.median(times[chosen]) for times in seconds.values())
        print(
            f"{label}: load and run {ours:.1f} s, recipe {theirs:.1f} s, ratio {ours / theirs:.2f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file = arguments.file
        if file is None and (corpus := os.environ.get("KG_RZ_CORPUS")):
            file = Path(corpus, "signed", "soc-sign-epinions.txt.gz")
        file = file or generate(Path(folder, "generated.csv"), 131_828, 841_372)
        compare(file, arguments.rounds, Path(folder))


if __name__ == "__main__":
    main()
