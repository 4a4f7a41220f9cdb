// The graph's own node, and whether there is such a graph: a hand-written one has only beliefs.
OPTIONAL MATCH (g:BeliefGraph {name: $graph})
RETURN properties(g) AS head,
       CASE WHEN g IS NULL THEN EXISTS { (:Belief {graph: $graph}) } ELSE true END AS found
