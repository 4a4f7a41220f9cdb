// One page of the marks of all graphs on the user's nodes and relationships.
CALL () {
  MATCH (n) WHERE n.rz_graph IS NOT NULL
  RETURN [true, elementId(n), n.rz_graph, n.rz_belief, coalesce(n.rz_statements, [])] AS row
  UNION ALL
  MATCH ()-[r]->() WHERE r.rz_graph IS NOT NULL
  RETURN [false, elementId(r), r.rz_graph, r.rz_belief, []] AS row
}
WITH row SKIP $skip LIMIT $limit
RETURN collect(row) AS rows
