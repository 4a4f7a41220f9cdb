// Estimates, from a $sample of beliefs, the confidence that the top $share of them reach.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL
WITH b LIMIT $sample
RETURN percentileDisc(toFloatOrNull(b.confidence), 1 - $share) AS floor
