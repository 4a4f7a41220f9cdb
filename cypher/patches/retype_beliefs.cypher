// Gives the beliefs $id the dates and times that were written as text, in `rz_timed`.
UNWIND $id AS id
MATCH (x:Belief {graph: $graph, id: id})
USING INDEX x:Belief(graph, id)
RESTORE_TIMES(x)
