// Stores the source credibilities that a run computed. `assigned` keeps a copy, so a credibility
// that differs from it is known to be the user's.
UNWIND range(0, size($id) - 1) AS i
MATCH (s:BeliefSource {graph: $graph, id: $id[i]})
USING INDEX s:BeliefSource(graph, id)
SET s.credibility = $credibility[i], s.assigned = $credibility[i]
RETURN count(s) AS written
