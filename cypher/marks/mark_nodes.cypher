// Says on each node which beliefs were made of it. With no $proof, takes this graph's marks off.
// Neo4j may have given the id to another node since it was read, which the proof (its labels, a key
// and that key's value) shows. Such a node is left alone.
UNWIND range(0, size($element) - 1) AS i
MATCH (n) WHERE elementId(n) = $element[i]
WITH n, i, $proof[i] AS proof
WHERE CASE WHEN proof IS NULL THEN n.rz_graph = $graph
           ELSE all(label IN proof[0] WHERE label IN labels(n))
                AND (proof[1] IS NULL OR n[proof[1]] = proof[2]) END
FOREACH (entry IN coalesce(n.rz_statements, []) |
  FOREACH (key IN ['rz_' + substring(entry, size(split(entry, ' ')[0]) + 1)] |
    REMOVE n[key + '_accepted'], n[key + '_confidence']))
REMOVE n.rz_confidence, n.rz_zone, n.rz_accepted, n.rz_status
SET n.rz_graph = CASE WHEN proof IS NOT NULL THEN $graph END, n.rz_belief = $belief[i],
    n.rz_statements = $statements[i]
WITH count(*) AS marked
RETURN size($element) AS written
