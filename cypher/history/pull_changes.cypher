// The changes that have not been undone, newest first; or else the entry of one $revision.
MATCH (c:BeliefChange {graph: $graph})
WHERE c.summary IS NOT NULL
  AND CASE WHEN $revision IS NULL THEN c.patch IS NOT NULL AND c.undone_by IS NULL ELSE c.revision = $revision END
WITH c ORDER BY c.revision DESC LIMIT $limit
RETURN properties(c) AS entry
