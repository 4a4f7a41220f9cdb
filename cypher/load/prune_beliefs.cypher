// Removes those of the beliefs $id that nothing but a zone is joined to any more.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
WHERE NOT EXISTS { (b)-[:!IN_ZONE]-() }
DETACH DELETE b
RETURN count(*) AS deleted
