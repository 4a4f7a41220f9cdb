// `kg-rz conflicts`: the pairs that on balance contradict each other.
// In a pair, the more confident belief comes first. Pairs are ordered by the confidence of the
// other, so searching only the beliefs at or above a $floor gives the start of the list.
// A statement's sources are those of all statements that agree with it.
MATCH (x:Belief {graph: $graph})
USING INDEX x:Belief(graph, id)
WHERE x.id IS NOT NULL AND ($floor IS NULL OR x.confidence >= $floor)
WITH x SKIP 0
MATCH (x)-[r:CONTRADICTS]->(y:Belief)
WHERE ($floor IS NULL OR y.confidence >= $floor) AND y.graph = $graph
  AND ($beliefs IS NULL OR toString(x.id) IN $beliefs OR toString(y.id) IN $beliefs)
WITH r, x, y,
     x.confidence > y.confidence OR (x.confidence = y.confidence AND toString(x.id) < toString(y.id)) AS ahead
WITH CASE WHEN ahead THEN x ELSE y END AS a, CASE WHEN ahead THEN y ELSE x END AS b,
     sum(coalesce(r.weight, 1.0)) AS against, min(r.rule) AS rule
ORDER BY coalesce(b.confidence, -1) DESC, a.confidence DESC, toString(a.id), toString(b.id)
// Only as many pairs as the page needs are searched for support.
WITH a, b, against, rule,
     reduce(total = 0.0, w IN [(a)-[s:SUPPORTS]-(b) | coalesce(s.weight, 1.0)] | total + w) AS support
WHERE against > support * (1 + $noise)
RETURN toString(a.id) AS id, a.text AS text, a.confidence AS confidence, a.status AS status,
       toString(b.id) AS rival_id, b.text AS rival_text, b.confidence AS rival_confidence,
       b.status AS rival_status, against - support AS weight, rule,
       a.subject AS subject, a.predicate AS predicate, a.object AS object,
       COLLECT { MATCH (a)<-[:RELATES_TO*0..1 {rule: 'tolerance'}]-()<-[:RELATES_TO*0..2 {rule: 'agreement'}]-()
                       <-[:ASSERTS]-(s:BeliefSource) RETURN DISTINCT s.id ORDER BY s.id } AS sources,
       b.subject AS rival_subject, b.predicate AS rival_predicate, b.object AS rival_object,
       COLLECT { MATCH (b)<-[:RELATES_TO*0..1 {rule: 'tolerance'}]-()<-[:RELATES_TO*0..2 {rule: 'agreement'}]-()
                       <-[:ASSERTS]-(s:BeliefSource) RETURN DISTINCT s.id ORDER BY s.id } AS rival_sources
SKIP $offset LIMIT $limit
