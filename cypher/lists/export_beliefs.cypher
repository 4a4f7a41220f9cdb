// Each belief with its properties, sources and outgoing edges: those of the whole graph, of one
// $zone, or those with a $status.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL AND ($status IS NULL OR b.status IN $status)
WITH b, [(b)-[m:IN_ZONE]->(z) WHERE z.id = $zone | m.side] AS sides
WHERE $zone IS NULL OR size(sides) > 0
RETURN [k IN keys(b) | [k, PLAIN(b[k])]] AS properties,
       {id: toString(b.id), accepted: b:ACCEPTED, zone: coalesce($zone, b.zone), side: coalesce(sides[0], b.side),
        asserted_by: COLLECT { MATCH (b)<-[:ASSERTS]-(s:BeliefSource) RETURN toString(s.id) AS id ORDER BY id }} AS belief,
       [(b)-[r:SUPPORTS|CONTRADICTS|RELATES_TO]->(c:Belief {graph: $graph}) | [type(r), toString(c.id), [k IN keys(r) | [k, PLAIN(r[k])]]]] AS edges
