// As mark_nodes, where the proof is the type and the start. The verdict is written at once.
UNWIND range(0, size($element) - 1) AS i
MATCH (a)-[r]->() WHERE elementId(r) = $element[i]
WITH a, r, i, $proof[i] AS proof
WHERE CASE WHEN proof IS NULL THEN r.rz_graph = $graph ELSE [type(r), elementId(a)] = proof END
OPTIONAL MATCH (b:Belief {graph: $graph, id: $belief[i]})
SET r.rz_graph = CASE WHEN proof IS NOT NULL THEN $graph END, r.rz_belief = $belief[i],
    r.rz_confidence = b.confidence, r.rz_zone = b.zone, r.rz_accepted = b:ACCEPTED,
    r.rz_status = b.status
WITH count(*) AS marked
RETURN size($element) AS written
