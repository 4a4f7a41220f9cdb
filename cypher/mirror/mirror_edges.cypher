// The relationships of the $types, or of any type, between the nodes of mirror_nodes. One of the
// $loose types may end at any node. Graphiti has the type of a fact in its `name`.
MATCH (a)-[r]->(b)
WHERE ($types = [] OR type(r) IN $types OR (r.fact IS NOT NULL AND r.name IN $types))
  AND NOT a:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
  AND NOT b:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
  AND ($without = [] OR none(label IN labels(a) + labels(b) WHERE label IN $without))
  AND ($labels = [] OR any(label IN labels(a) WHERE label IN $labels)
       AND (type(r) IN $loose OR any(label IN labels(b) WHERE label IN $labels)))
WITH a, r, b SKIP $skip LIMIT $limit
RETURN collect([elementId(r), elementId(a), elementId(b), type(r), THEIRS(r)]) AS rows
