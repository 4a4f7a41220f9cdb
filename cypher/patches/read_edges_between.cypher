// The edges from each $source to its $target.
UNWIND range(0, size($source) - 1) AS i
MATCH (a:Belief {graph: $graph, id: $source[i]})
USING INDEX a:Belief(graph, id)
MATCH (b:Belief {graph: $graph, id: $target[i]})
USING INDEX b:Belief(graph, id)
MATCH (a)-[r:SUPPORTS|CONTRADICTS|RELATES_TO]->(b)
RETURN toString(a.id) AS source, toString(b.id) AS target, type(r) AS type, elementId(r) AS element,
       EXACT(r) AS properties
