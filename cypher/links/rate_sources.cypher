// Sets the credibilities that the user gives to sources. A null removes one.
UNWIND range(0, size($id) - 1) AS i
MATCH (s:BeliefSource {graph: $graph, id: $id[i]})
USING INDEX s:BeliefSource(graph, id)
SET s.credibility = $credibility[i], s.assigned = null
RETURN count(s) AS written
