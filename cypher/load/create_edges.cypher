// Creates edges of one type. $source and $target are positions in $id, so that each belief is
// looked up once. An elementId would be as quick, but is stable only within one transaction.
// A missing belief would shift the positions, so then nothing is written.
// $origin may hold one value for all edges, and $more is empty if none has further properties.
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
