// The credibilities that a run gives. `assigned` tells them from those that a user sets later.
UNWIND range(0, size($id) - 1) AS i
MATCH (s:BeliefSource {graph: $graph, id: $id[i]})
USING INDEX s:BeliefSource(graph, id)
SET s.credibility = $credibility[i], s.assigned = $credibility[i]
RETURN count(s) AS written
