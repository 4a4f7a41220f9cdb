// Waits for a commit that is still under way, by asking for the lock that it holds.
MATCH (g:BeliefGraph {name: $graph})
SET g.stamp = g.stamp
