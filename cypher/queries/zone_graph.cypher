// A zone as nodes and relationships, for Neo4j Browser to draw. With no zone, the best.
// :param {graph: 'demo', zone: null}
MATCH (z:ReasoningZone {graph: $graph})
WHERE z.id IS NOT NULL AND (z.id = $zone OR ($zone IS NULL AND z.rank = 1))
MATCH (z)<-[:IN_ZONE]-(source:Belief)-[edge:SUPPORTS|CONTRADICTS]->(target:Belief)
WHERE (target)-[:IN_ZONE]->(z)
RETURN source, edge, target
ORDER BY source.confidence DESC, source.id, target.id
LIMIT 300
