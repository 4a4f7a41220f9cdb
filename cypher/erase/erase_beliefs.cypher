// Deletes those of the beliefs $id that are still there.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
DETACH DELETE b
