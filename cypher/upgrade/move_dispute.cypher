// Moves a property `dispute` of the user's own out of the way of the result of that name.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL AND b.dispute IS NOT NULL
FOREACH (_ IN CASE WHEN b.file_dispute IS NOT NULL THEN [1] END | SET b.file_file_dispute = b.dispute)
SET b.file_dispute = coalesce(b.file_dispute, b.dispute)
REMOVE b.dispute
RETURN count(b) AS moved
