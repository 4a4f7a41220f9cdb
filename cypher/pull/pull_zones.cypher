// One page of zones, as a column for each property in $keys.
MATCH (z:ReasoningZone {graph: $graph})
USING INDEX z:ReasoningZone(graph, id)
WHERE z.id >= 0
WITH z ORDER BY z.graph, z.id SKIP $skip LIMIT $limit
WITH collect(z) AS page
RETURN size(page) AS size, [key IN $keys | [z IN page | z[key]]] AS columns
