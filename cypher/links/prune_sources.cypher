// Deletes those of the sources $id that have no relationship, unless the user has rated them.
UNWIND $id AS id
MATCH (n:BeliefSource {graph: $graph, id: id})
WHERE NOT EXISTS { (n)--() } AND (n.credibility IS NULL OR n.credibility = n.assigned)
DELETE n
