// Creates those of the sources $id that are not there yet.
UNWIND $id AS id
MERGE (s:BeliefSource {graph: $graph, id: id})
RETURN count(s) AS written
