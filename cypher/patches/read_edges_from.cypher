// The edges that leave the beliefs $id.
UNWIND $id AS id
MATCH (a:Belief {graph: $graph, id: id})
USING INDEX a:Belief(graph, id)
MATCH (a)-[r:SUPPORTS|CONTRADICTS|RELATES_TO]->(b:Belief)
WHERE b.graph = $graph
RETURN toString(id) AS source, toString(b.id) AS target, type(r) AS type, elementId(r) AS element,
       EXACT(r) AS properties
