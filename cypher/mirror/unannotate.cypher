// Takes the results off the nodes that annotate.cypher has written on.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.mirror_of IS NOT NULL
MATCH (n) WHERE elementId(n) = b.mirror_of AND n.rz_graph IS NULL
REMOVE n.rz_confidence, n.rz_zone, n.rz_accepted
