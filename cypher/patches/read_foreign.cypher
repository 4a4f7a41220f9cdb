// A relationship of the user's own at one of the beliefs $id, which would be lost with it.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
MATCH (b)-[r]-(other)
WHERE NOT (coalesce(other.graph = $graph, false) AND (
           (r:SUPPORTS|CONTRADICTS|RELATES_TO AND other:Belief) OR (r:IN_ZONE AND other:ReasoningZone)
           OR (r:ASSERTS AND other:BeliefSource) OR (r:SUBJECT|OBJECT AND other:BeliefEntity)))
RETURN toString(id) AS id, type(r) AS type
LIMIT 1
