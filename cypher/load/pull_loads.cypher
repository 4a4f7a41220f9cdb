// What each loaded file said, in the order in which the files joined the graph.
MATCH (c:BeliefChange {graph: $graph, kind: 'load'})
WHERE c.origin IS NOT NULL
RETURN c.origin AS origin, c.path AS path, c.digest AS digest, c.beliefs AS beliefs,
       c.edge_attributes AS edge_attributes, c.relations AS relations, c.matches AS matches
ORDER BY c.position
