// A statement and its rows, to be run after the commit. The key of the file records finds it again.
CREATE (:BeliefChange {graph: $graph, kind: 'backlog', origin: $position, statement: $statement})
