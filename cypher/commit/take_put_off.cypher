// It goes in the transaction that runs it, and so is run once.
MATCH (c:BeliefChange {graph: $graph, kind: 'backlog', origin: $position})
WITH c, c.statement AS statement
DELETE c
RETURN statement
