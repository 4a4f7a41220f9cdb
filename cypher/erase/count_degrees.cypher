// The ids of all beliefs, and the number of relationships at each.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL
RETURN collect(b.id) AS ids, collect(COUNT { (b)--() }) AS degrees
