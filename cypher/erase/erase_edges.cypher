// Deletes up to $limit relationships that leave the beliefs $id: those of the files $origins, or
// all if that is null.
UNWIND $id AS id
MATCH (a:Belief {graph: $graph, id: id})
USING INDEX a:Belief(graph, id)
MATCH (a)-[r]->()
WHERE $origins IS NULL OR r.origin IN $origins
WITH r LIMIT $limit
DELETE r
RETURN count(*) AS deleted
