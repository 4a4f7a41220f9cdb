// Gives the edges from the beliefs $id the dates and times that were written as text, in `rz_timed`.
UNWIND $id AS id
MATCH (a:Belief {graph: $graph, id: id})
USING INDEX a:Belief(graph, id)
MATCH (a)-[x]->() WHERE x.rz_timed IS NOT NULL
RESTORE_TIMES(x)
