// The most confident belief on each side of the $zones.
// Lists compare item by item, so min() picks the highest confidence and then the lowest id.
UNWIND $zones AS zone
MATCH (z:ReasoningZone {graph: $graph, id: zone})<-[m:IN_ZONE]-(b:Belief)
USING INDEX z:ReasoningZone(graph, id)
WITH zone, m.side AS side, min([-coalesce(b.confidence, -1), toString(b.id), b]) AS first
WITH zone, side, first[1] AS id, first[2] AS b
RETURN zone, side, id, b.text AS text, b.confidence AS confidence
ORDER BY zone, side
