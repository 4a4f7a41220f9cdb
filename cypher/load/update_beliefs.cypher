// Sets the properties in $changes, where a null removes one. Other properties stay.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
SET b += $changes[i]
RETURN count(b) AS written
