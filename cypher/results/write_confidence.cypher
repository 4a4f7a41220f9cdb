// Sets only confidence and dispute. After a small change, most beliefs that moved need nothing else.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
SET b.confidence = $confidence[i], b.dispute = coalesce($dispute[i], b.dispute)
RETURN count(b) AS written
