// The zones that the belief $id is in, best first, and its side in each.
MATCH (b:Belief {graph: $graph, id: $id})
USING INDEX b:Belief(graph, id)
MATCH (b)-[m:IN_ZONE]->(z:ReasoningZone)
RETURN z.id AS zone, m.side AS side ORDER BY z.rank
