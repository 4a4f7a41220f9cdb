// Deletes up to $limit of the graph's remaining nodes: zones, records, sources, entities, and
// beliefs with no id.
MATCH (n:Belief|ReasoningZone|BeliefChange|BeliefSource|BeliefEntity)
WHERE n.graph = $graph
WITH n LIMIT $limit
DETACH DELETE n
RETURN count(*) AS deleted
