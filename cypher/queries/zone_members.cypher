// The members of a zone, side by side and most confident first. With no zone, those of the best.
// :param {graph: 'demo', zone: null}
MATCH (z:ReasoningZone {graph: $graph})
WHERE z.id IS NOT NULL AND (z.id = $zone OR ($zone IS NULL AND z.rank = 1))
MATCH (b:Belief)-[m:IN_ZONE]->(z)
RETURN z.id AS zone, m.side AS side, b.id AS id, b.text AS text, b.confidence AS confidence, b.status AS status
ORDER BY side, confidence DESC, id
