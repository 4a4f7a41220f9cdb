// The statement $id, and those that it is a spelling of or backs, which have its conflicts.
MATCH (b:Belief {graph: $graph, id: $id})
USING INDEX b:Belief(graph, id)
MATCH (b)-[:RELATES_TO*0..2 {rule: 'agreement'}]->(leaf)
RETURN collect(DISTINCT toString(leaf.id)) AS ids
