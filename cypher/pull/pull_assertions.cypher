// Who asserts one page of beliefs, as three columns. A confidence of -1 stands for none.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL
WITH b ORDER BY b.graph, b.id SKIP $skip LIMIT $limit
MATCH (b)<-[r:ASSERTS]-(s:BeliefSource)
WHERE s.graph = $graph AND s.id IS NOT NULL
RETURN collect(toString(s.id)) AS source, collect(b.id) AS id,
       collect(coalesce(toFloatOrNull(r.confidence), -1.0)) AS confidence
