// Deletes edges by elementId. The ids were read in an earlier transaction and Neo4j reuses ids, so
// each edge's origin and graph are checked too.
UNWIND range(0, size($element) - 1) AS i
MATCH (a)-[r]->()
WHERE elementId(r) = $element[i] AND r.origin = $origin[i] AND a.graph = $graph
DELETE r
RETURN count(*) AS written
