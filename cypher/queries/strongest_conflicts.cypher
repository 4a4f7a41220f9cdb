// The hundred hardest conflicts: the net contradiction between two beliefs, times the lower confidence.
// :param {graph: 'demo'}
MATCH (a:Belief {graph: $graph})-[r:SUPPORTS|CONTRADICTS]-(b:Belief {graph: $graph})
WHERE a.id IS NOT NULL
  AND (a.confidence > b.confidence OR (a.confidence = b.confidence AND toString(a.id) < toString(b.id)))
WITH a, b, sum(coalesce(r.weight, 1.0) * CASE WHEN r:CONTRADICTS THEN 1 ELSE -1 END) AS against
WHERE against > 1e-9
RETURN a.id AS id, a.text AS text, b.id AS rival, b.text AS rival_text, against * b.confidence AS strength
ORDER BY strength DESC, id, rival
LIMIT 100
