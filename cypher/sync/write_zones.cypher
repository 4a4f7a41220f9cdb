// A zone that goes on keeps its node, and with it what a user has added there.
UNWIND $zone AS zone
MERGE (z:ReasoningZone {graph: $graph, id: zone.id})
SET z += zone, z.regrown_from = zone.regrown_from
RETURN count(z) AS written
