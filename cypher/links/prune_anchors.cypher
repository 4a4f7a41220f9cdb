// At most $limit of the sources and entities that nothing is joined to. A rated source stays.
MATCH (n:BeliefSource|BeliefEntity)
WHERE n.graph = $graph AND NOT EXISTS { (n)--() }
  AND (n.credibility IS NULL OR n.credibility = n.assigned)
WITH n LIMIT $limit
DELETE n
RETURN count(*) AS deleted
