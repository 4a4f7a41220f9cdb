// The relationships of the $types, or of any type, between the nodes of mirror_nodes.
MATCH (a)-[r]->(b)
WHERE ($types = [] OR type(r) IN $types)
  AND all(n IN [a, b] WHERE
      NOT n:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
      AND ($labels = [] OR any(label IN labels(n) WHERE label IN $labels)))
RETURN elementId(a) AS source, elementId(b) AS target, type(r) AS type, properties(r) AS properties
