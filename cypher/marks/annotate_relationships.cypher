// Renews the verdict on up to $limit marked relationships on which it is out of date.
MATCH ()-[x]->() WHERE x.rz_graph = $graph AND x.rz_belief IS NOT NULL
OPTIONAL MATCH (b:Belief {graph: $graph, id: x.rz_belief})
WITH x, b
WHERE [v IN [x.rz_confidence, x.rz_zone, x.rz_accepted, x.rz_status] | coalesce(v, '')]
   <> [v IN [b.confidence, b.zone, b:ACCEPTED, b.status] | coalesce(v, '')]
WITH x, b LIMIT $limit
SET x.rz_confidence = b.confidence, x.rz_zone = b.zone, x.rz_accepted = b:ACCEPTED,
    x.rz_status = b.status
RETURN count(*) AS written
