// The hashes of the pairs of texts whose edges from `link` a user has retracted.
MATCH (c:BeliefChange {graph: $graph})
WHERE c.declined IS NOT NULL AND c.undone_by IS NULL
UNWIND c.declined AS judged
RETURN collect(DISTINCT judged) AS judged
