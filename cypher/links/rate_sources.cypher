// The user's own credibilities. A null takes one back.
UNWIND range(0, size($id) - 1) AS i
MATCH (s:BeliefSource {graph: $graph, id: $id[i]})
USING INDEX s:BeliefSource(graph, id)
SET s.credibility = $credibility[i], s.assigned = null
RETURN count(s) AS written
