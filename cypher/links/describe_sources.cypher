// Stores what a run has found out about the sources $id. A null among the $figures removes one.
UNWIND range(0, size($id) - 1) AS i
MATCH (s:BeliefSource {graph: $graph, id: $id[i]})
USING INDEX s:BeliefSource(graph, id)
SET s += $figures[i]
RETURN count(s) AS written
