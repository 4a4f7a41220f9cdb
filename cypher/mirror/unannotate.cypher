// Takes the results off the user's own nodes again.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.mirror_of IS NOT NULL
MATCH (n) WHERE elementId(n) = b.mirror_of
REMOVE n.rz_confidence, n.rz_zone, n.rz_accepted
