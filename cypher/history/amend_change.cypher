// Notes on an entry of the history what has become of it.
MATCH (c:BeliefChange {graph: $graph, revision: $revision})
WHERE c.summary IS NOT NULL
SET c += $changes
