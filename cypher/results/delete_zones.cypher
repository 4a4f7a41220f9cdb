// Deletes the zones $id, which are no longer in the atlas.
UNWIND $id AS id
MATCH (z:ReasoningZone {graph: $graph, id: id})
USING INDEX z:ReasoningZone(graph, id)
DETACH DELETE z
RETURN count(*) AS written
