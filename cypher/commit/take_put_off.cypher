// Takes one query off the backlog. It is run in this same transaction, and so exactly once.
MATCH (c:BeliefChange {graph: $graph, kind: 'backlog', origin: $position})
WITH c, c.statement AS statement
DELETE c
RETURN statement
