// The confidence that the $share of most confident beliefs reach, judged from a $sample.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL
WITH b LIMIT $sample
RETURN percentileDisc(toFloatOrNull(b.confidence), 1 - $share) AS floor
