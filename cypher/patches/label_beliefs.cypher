// Gives the user's own labels back to beliefs that were retracted.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
SET b:$($labels[i])
RETURN count(b) AS written
