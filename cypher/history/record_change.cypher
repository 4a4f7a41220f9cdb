// An entry of the history. Its `summary` tells it from the record of a file.
CREATE (c:BeliefChange {graph: $graph, at: datetime()})
SET c += $entry
