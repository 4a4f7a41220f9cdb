// One page of beliefs, as a column for each property in $keys. A list comprehension keeps the
// nulls that collect would drop.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL
WITH b ORDER BY b.graph, b.id SKIP $skip LIMIT $limit
WITH collect(b) AS page
RETURN size(page) AS size,
       [key IN $keys | [b IN page | b[key]]] + [[b IN page | b:ZONE], [b IN page | b:ACCEPTED]] AS columns
