// Copies results onto nodes that have no marks, as a graph of an earlier release annotates them until
// its next run. Neo4j reuses the ids of deleted nodes, so unless they were mirrored just now ($all),
// only nodes that are annotated already are touched.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.mirror_of IS NOT NULL
MATCH (n) WHERE elementId(n) = b.mirror_of AND ($all OR n.rz_accepted IS NOT NULL) AND n.rz_graph IS NULL
SET n.rz_confidence = b.confidence, n.rz_zone = b.zone, n.rz_accepted = b:ACCEPTED
