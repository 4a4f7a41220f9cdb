// Creates or renames the entities $id, which are the subjects and objects of statements.
UNWIND range(0, size($id) - 1) AS i
MERGE (e:BeliefEntity {graph: $graph, id: $id[i]})
SET e.name = coalesce($name[i], e.name, $id[i])
RETURN count(e) AS written
