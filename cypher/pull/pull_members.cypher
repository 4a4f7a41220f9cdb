// Who is in the zones $id, and on which side.
UNWIND $id AS id
MATCH (z:ReasoningZone {graph: $graph, id: id})
USING INDEX z:ReasoningZone(graph, id)
MATCH (z)<-[m:IN_ZONE]-(b)
// Set apart, so that no plan starts from `b`.
WITH id, m, b SKIP 0
WHERE b:Belief AND b.graph = $graph AND b.id IS NOT NULL
RETURN collect(id) AS zone, collect(b.id) AS id, collect(coalesce(m.side, -1)) AS side
