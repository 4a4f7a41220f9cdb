// How many of the user's nodes have each label, and each property.
MATCH (n) WHERE NOT n:Belief|BeliefGraph|BeliefChange|BeliefSource|BeliefEntity|ReasoningZone
UNWIND CASE labels(n) WHEN [] THEN [''] ELSE labels(n) END AS label
RETURN label, count(*) AS nodes, collect(DISTINCT keys(n)) AS keys
ORDER BY nodes DESC, label
