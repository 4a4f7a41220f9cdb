// Beliefs that are in more than one zone, as cohesive and rival zones allow.
// :param {graph: 'demo'}
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL AND COUNT { (b)-[:IN_ZONE]->() } > 1
RETURN b.id AS id, b.text AS text, b.confidence AS confidence,
       COLLECT { MATCH (b)-[:IN_ZONE]->(z) RETURN z.id ORDER BY z.rank } AS zones
ORDER BY size(zones) DESC, confidence DESC, id
