// Tells a zone that does not exist from a filter that nothing passes.
RETURN EXISTS { (:ReasoningZone {graph: $graph, id: $zone}) } AS found
