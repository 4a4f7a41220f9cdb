// Who asserts one page of beliefs, as two columns.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL
WITH b ORDER BY b.graph, b.id SKIP $skip LIMIT $limit
MATCH (b)<-[:ASSERTS]-(s:BeliefSource)
WHERE s.graph = $graph AND s.id IS NOT NULL
RETURN collect(toString(s.id)) AS source, collect(b.id) AS id
