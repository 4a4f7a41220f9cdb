// The user's nodes with one of the $labels, or all but those with one of $without. kg-rz's own are
// never mirrored.
MATCH (n)
WHERE NOT n:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
  AND ($labels = [] OR any(label IN labels(n) WHERE label IN $labels))
  AND none(label IN labels(n) WHERE label IN $without)
WITH n SKIP $skip LIMIT $limit
RETURN collect([elementId(n), labels(n), THEIRS(n), n.rz_belief]) AS rows
