// Renews up to $limit verdicts on the properties of nodes. An entry of `rz_statements` is a belief's
// id and a property. A list is accepted if each of its members is.
MATCH (n) WHERE n.rz_graph = $graph AND n.rz_statements IS NOT NULL
CALL (n) {
  UNWIND n.rz_statements AS entry
  WITH entry, split(entry, ' ')[0] AS id
  OPTIONAL MATCH (b:Belief {graph: $graph, id: id})
  RETURN 'rz_' + substring(entry, size(id) + 1) AS key, min(b:ACCEPTED) AS accepted,
         min(b.confidence) AS confidence
}
WITH n, key, accepted, confidence
WHERE [v IN [n[key + '_accepted'], n[key + '_confidence']] | coalesce(v, '')]
   <> [v IN [accepted, confidence] | coalesce(v, '')]
WITH n, key, accepted, confidence LIMIT $limit
SET n[key + '_accepted'] = accepted, n[key + '_confidence'] = confidence
RETURN count(*) AS written
