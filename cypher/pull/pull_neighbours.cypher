// The beliefs that an edge joins to some of the chosen ones, but at most $limit.
UNWIND $chosen AS key
MATCH (a:Belief {graph: $graph, id: key})
USING INDEX a:Belief(graph, id)
MATCH (a)-[:SUPPORTS|CONTRADICTS|RELATES_TO]-(b)
// Set apart, so that no plan starts from `b`.
WITH b SKIP 0
WHERE b:Belief AND b.graph = $graph AND b.id IS NOT NULL
WITH DISTINCT b.id AS id LIMIT $limit
RETURN collect(id) AS ids
