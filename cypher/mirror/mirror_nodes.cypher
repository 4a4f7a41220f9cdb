// The user's nodes with one of the $labels, or all but those with one of $without. kg-rz's own are
// never mirrored.
MATCH (n)
WHERE NOT n:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
  AND ($labels = [] OR any(label IN labels(n) WHERE label IN $labels))
  AND none(label IN labels(n) WHERE label IN $without)
RETURN elementId(n) AS element, labels(n) AS labels, THEIRS(n) AS properties, n.rz_belief AS marker
