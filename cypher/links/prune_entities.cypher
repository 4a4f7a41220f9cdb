// Deletes those of the entities $id that have no relationship.
UNWIND $id AS id
MATCH (n:BeliefEntity {graph: $graph, id: id})
WHERE NOT EXISTS { (n)--() }
DELETE n
