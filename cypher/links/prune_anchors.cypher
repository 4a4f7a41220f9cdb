// Deletes up to $limit sources and entities with no relationship. A source that the user has rated
// stays.
MATCH (n:BeliefSource|BeliefEntity)
WHERE n.graph = $graph AND NOT EXISTS { (n)--() }
  AND (n.credibility IS NULL OR n.credibility = n.assigned)
WITH n LIMIT $limit
DELETE n
RETURN count(*) AS deleted
