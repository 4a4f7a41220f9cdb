// Whether a zone exists, so that a wrong zone id is an error and not an empty list.
RETURN EXISTS { (:ReasoningZone {graph: $graph, id: $zone}) } AS found
