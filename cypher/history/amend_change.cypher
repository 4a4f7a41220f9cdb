// Updates a history entry, to record that it was undone or overwritten.
MATCH (c:BeliefChange {graph: $graph, revision: $revision})
WHERE c.summary IS NOT NULL
SET c += $changes
