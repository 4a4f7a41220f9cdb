// Each belief of the batch is looked up once, and $source and $target count within $id.
// An elementId would be as quick, but is only promised within one transaction.
// If a belief is missing the list would be shifted, so then nothing is written.
// One $origin may stand for all, and $more is empty if no edge has further properties.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
WITH collect(b) AS ends
WHERE size(ends) = size($id)
UNWIND range(0, size($source) - 1) AS i
WITH i, ends[$source[i]] AS a, ends[$target[i]] AS b
CREATE (a)-[r:EDGE_TYPE {weight: $weight[i], origin: coalesce($origin[i], $origin[0])}]->(b)
SET r += coalesce($more[i], {})
RETURN count(r) AS written
