// The source $anchor asserts the belief $id, perhaps with a $confidence.
UNWIND range(0, size($id) - 1) AS i
MATCH (s:BeliefSource {graph: $graph, id: $anchor[i]})
USING INDEX s:BeliefSource(graph, id)
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
CREATE (s)-[:ASSERTS {confidence: $confidence[i]}]->(b)
RETURN count(*) AS written
