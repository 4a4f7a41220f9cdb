// The edges that lead to the beliefs $id.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
MATCH (b)<-[r:SUPPORTS|CONTRADICTS|RELATES_TO]-(a:Belief)
WHERE a.graph = $graph
RETURN toString(a.id) AS source, toString(id) AS target, type(r) AS type, elementId(r) AS element,
       EXACT(r) AS properties
