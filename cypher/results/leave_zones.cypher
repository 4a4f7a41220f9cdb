// Deletes memberships that have ended or changed sides. The match starts at the belief, which has
// far fewer of them than a zone.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
WITH i, [(b)-[m:IN_ZONE]->(z) WHERE z.id = $zone[i] | m] AS memberships
WHERE size(memberships) > 0
FOREACH (m IN memberships | DELETE m)
RETURN count(*) AS written
