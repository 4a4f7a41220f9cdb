// For the beliefs of which nothing else has changed, as is true of most after a small change.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
SET b.confidence = $confidence[i]
RETURN count(b) AS written
