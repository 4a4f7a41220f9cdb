"""What a careful programmer would write without kg-rz. Nothing here imports it.

python -m benchmarks.baselines recipe GRAPH FILE
python -m benchmarks.baselines pull GRAPH [RESULTS]
"""

import os
import pickle
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import neo4j
import numpy as np
import pandas as pd

BATCH = 20_000
NODES = "UNWIND $rows AS row MERGE (:Belief {graph: $graph, id: row.id})"
EDGES = """
UNWIND $rows AS row
MATCH (a:Belief {graph: $graph, id: row.source}) USING INDEX a:Belief(graph, id)
MATCH (b:Belief {graph: $graph, id: row.target}) USING INDEX b:Belief(graph, id)
MERGE (a)-[r:%s]->(b)
SET r.weight = row.weight, r.origin = $origin
"""
PULL_NODES = """
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL
RETURN collect(b.id), collect(coalesce(b.credibility, -1.0)), collect(coalesce(b.authority, -1.0))
"""
PULL_EDGES = """
MATCH (a:Belief {graph: $graph})-[r:%s]->(b) WHERE a.id IS NOT NULL
RETURN collect(a.id), collect(b.id), collect(coalesce(r.weight, 1.0))
"""
_BELIEF = """
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]}) USING INDEX b:Belief(graph, id)
"""
#: In this order. Each belief is looked up only once, whatever it is to get.
WRITES = {
    "zones": """
    UNWIND range(0, size($id) - 1) AS i
    CREATE (:ReasoningZone {
      graph: $graph, id: $id[i], rank: $rank[i], size: $size[i], score: $score[i],
      mean_confidence: $mean_confidence[i], min_confidence: $min_confidence[i],
      contradiction_cut: $contradiction_cut[i], support_loss: $support_loss[i], overlap: $overlap[i]
    })
    """,
    "beliefs": _BELIEF
    + """
    SET b.confidence = $confidence[i], b.status = $status[i], b.zone = $zone[i], b.side = $side[i]
    FOREACH (_ IN CASE WHEN $accepted[i] THEN [1] END | SET b:ACCEPTED)
    WITH b, i WHERE $zone[i] IS NOT NULL
    MATCH (z:ReasoningZone {graph: $graph, id: $zone[i]}) USING INDEX z:ReasoningZone(graph, id)
    SET b:ZONE
    CREATE (b)-[:IN_ZONE {side: $side[i]}]->(z)
    """,
}


def recipe(session: neo4j.Session, graph: str, file: str) -> None:
    """The usual way to load: a list of maps, MERGE, and a transaction for each batch."""
    has_header = not file.endswith(".txt.gz")
    edges = pd.read_csv(
        file,
        sep="," if has_header else "\t",
        comment="#",
        header=0 if has_header else None,
        names=["source", "target", "sign"],
        dtype={"source": str, "target": str},
    ).assign(weight=1.0)
    ids = pd.unique(edges[["source", "target"]].to_numpy().ravel())
    work: list[tuple[str, Sequence[Any]]] = [(NODES, [{"id": name} for name in ids])]
    for sign, kind in ((1, "SUPPORTS"), (-1, "CONTRADICTS")):
        columns = (edges[name][edges["sign"] == sign].tolist() for name in edges if name != "sign")
        maps = [{"source": a, "target": b, "weight": w} for a, b, w in zip(*columns, strict=True)]
        work.append((EDGES % kind, maps))
    for cypher, rows in work:
        for start in range(0, len(rows), BATCH):
            batch = rows[start : start + BATCH]
            session.run(cypher, rows=batch, graph=graph, origin=Path(file).name).consume()


def pull(session: neo4j.Session, graph: str, results: str | None = None) -> None:
    """Columns into lists, and no further. Then the `results`, if any, in one transaction."""
    with session.begin_transaction() as tx:
        for cypher in (PULL_NODES, PULL_EDGES % "SUPPORTS", PULL_EDGES % "CONTRADICTS"):
            tx.run(cypher, graph=graph).single(strict=True)
        for name, table in (pickle.loads(Path(results).read_bytes()) if results else {}).items():
            for start in range(0, len(table["id"]), BATCH):
                batch = {key: column[start : start + BATCH] for key, column in table.items()}
                tx.run(WRITES[name], batch, graph=graph).consume()


def propagate(beliefs: pd.DataFrame, edges: pd.DataFrame, tolerance: float = 1e-6) -> Any:
    """Confidence at the default settings, from the two tables that `analyze` starts from too."""
    from scipy import sparse

    ids, size = pd.Index(beliefs["id"].to_numpy(object), dtype=object), len(beliefs)
    source, target = (
        ids.get_indexer(pd.Index(np.asarray(edges[end]), dtype=object))
        for end in ("source", "target")
    )
    against, weight = edges["sign"].to_numpy() < 0, edges["weight"].to_numpy()
    row = source + size * against
    shares = weight / np.maximum(1, np.bincount(row, weight, 2 * size))[row]
    reads = sparse.csr_array(
        (np.where(against, -0.3, 0.6) * shares, (target, source)), (size, size)
    )
    confidence = np.full(size, 0.5)
    while True:
        following = np.clip(0.2 + reads @ confidence, 0, 1)
        if np.abs(following - confidence).max() <= tolerance:
            return following
        confidence = following


def main() -> None:
    auth = os.environ["NEO4J_USERNAME"], os.environ["NEO4J_PASSWORD"]
    with (
        neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth) as driver,
        driver.session(database="neo4j", notifications_min_severity="OFF") as session,
    ):
        (recipe if sys.argv[1] == "recipe" else pull)(session, *sys.argv[2:])


if __name__ == "__main__":
    main()
