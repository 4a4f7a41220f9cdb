// The names of the entities $id.
UNWIND $id AS id
MATCH (e:BeliefEntity {graph: $graph, id: id}) WHERE e.name <> id
RETURN id, toStringOrNull(e.name) AS name
