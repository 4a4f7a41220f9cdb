// Removes those of the beliefs $id that nothing but a zone, or an edge of `link`, is joined to any more.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
WHERE NOT EXISTS { (b)-[r:!IN_ZONE]-() WHERE coalesce(r.origin, '') <> '(link)' }
DETACH DELETE b
RETURN count(*) AS deleted
