// Adds a history entry. Records of files have the same label, but no `summary`.
CREATE (c:BeliefChange {graph: $graph, at: datetime()})
SET c += $entry
