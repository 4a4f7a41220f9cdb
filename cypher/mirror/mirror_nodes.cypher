// The user's nodes with one of the $labels, or all of them. kg-rz's own are never mirrored.
MATCH (n)
WHERE NOT n:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
  AND ($labels = [] OR any(label IN labels(n) WHERE label IN $labels))
RETURN elementId(n) AS element, labels(n) AS labels, properties(n) AS properties
