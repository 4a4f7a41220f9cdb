// Ends each write. It matches nothing if another writer has been here since this one last looked.
// The first SET takes the node's lock, so that the comparison reads a settled value.
MERGE (g:BeliefGraph {name: $graph})
SET g.stamp = coalesce(g.stamp, '')
WITH g
WHERE g.stamp = $expected
SET g += $changes
RETURN count(g) AS written
