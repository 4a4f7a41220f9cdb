// The entity $anchor is the object of the statement $id.
UNWIND range(0, size($id) - 1) AS i
MATCH (e:BeliefEntity {graph: $graph, id: $anchor[i]})
USING INDEX e:BeliefEntity(graph, id)
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
CREATE (b)-[:OBJECT]->(e)
RETURN count(*) AS written
