// The two sides of each zone: how many beliefs, how much confidence, and the three that lead.
// :param {graph: 'demo'}
MATCH (z:ReasoningZone {graph: $graph}) WHERE z.id IS NOT NULL
MATCH (b:Belief)-[m:IN_ZONE]->(z)
WITH z, m, b ORDER BY b.confidence DESC, b.id
WITH z, m.side AS side, count(b) AS beliefs, sum(b.confidence) AS mass, collect(b.id)[..3] AS led_by
RETURN z.id AS zone, side, beliefs, mass, led_by
ORDER BY z.rank, side
