// Ends each write: updates the graph's node, unless another writer has changed its stamp.
// The first SET takes the node's lock, so that the comparison reads a committed value.
MERGE (g:BeliefGraph {name: $graph})
SET g.stamp = coalesce(g.stamp, '')
WITH g
WHERE g.stamp = $expected
SET g += $changes
RETURN count(g) AS written
