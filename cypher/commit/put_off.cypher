// Adds to the backlog: $statement is a query's name and rows, to be run after the commit.
// The position is stored as `origin`, so that the index of load_key finds it again.
CREATE (:BeliefChange {graph: $graph, kind: 'backlog', origin: $position, statement: $statement})
