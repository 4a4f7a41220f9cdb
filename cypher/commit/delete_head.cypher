// Deletes the graph's own node: the last step of a drop, and of undoing a first load.
MATCH (g:BeliefGraph {name: $graph, stamp: $expected})
DETACH DELETE g
