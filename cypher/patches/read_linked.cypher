// The edges that `link` made, each with the hash of the texts that it judged.
MATCH (a:Belief {graph: $graph})
USING INDEX a:Belief(graph, id) WHERE a.id IS NOT NULL
WITH a SKIP 0
MATCH (a)-[r:SUPPORTS|CONTRADICTS|RELATES_TO {origin: $origin}]->(b)
WITH a, r, b SKIP 0
WHERE b:Belief AND b.graph = $graph
RETURN toString(a.id) AS source, toString(b.id) AS target, r.judged AS judged
