// The edges that leave or enter a zone, heaviest first. With no zone, those of the best.
// :param {graph: 'demo', zone: null}
MATCH (z:ReasoningZone {graph: $graph})
WHERE z.id IS NOT NULL AND (z.id = $zone OR ($zone IS NULL AND z.rank = 1))
MATCH (z)<-[:IN_ZONE]-(member:Belief)-[r:SUPPORTS|CONTRADICTS]-(other:Belief {graph: $graph})
WHERE NOT (other)-[:IN_ZONE]->(z)
RETURN member.id AS member, CASE WHEN startNode(r) = member THEN 'out' ELSE 'in' END AS direction,
       type(r) AS type, other.id AS outsider, other.status AS status, coalesce(r.weight, 1.0) AS weight
ORDER BY weight DESC, member, outsider, direction
