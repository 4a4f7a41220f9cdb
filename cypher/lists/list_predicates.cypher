// The predicates that have a value, by the names that they go by.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.item_verdict IS NOT NULL
RETURN DISTINCT toStringOrNull(coalesce(b.item_predicate, b.predicate)) AS predicate
ORDER BY predicate
