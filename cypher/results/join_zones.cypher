// Puts each belief $id into its $zone, on its $side.
UNWIND range(0, size($id) - 1) AS i
MATCH (z:ReasoningZone {graph: $graph, id: $zone[i]})
USING INDEX z:ReasoningZone(graph, id)
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
CREATE (b)-[:IN_ZONE {side: $side[i]}]->(z)
RETURN count(*) AS written
