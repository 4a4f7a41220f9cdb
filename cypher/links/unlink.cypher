// Deletes these links, where they exist. The match starts at the belief, which has far fewer
// relationships than a source or an entity may have.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
MATCH (b)-[r:ASSERTS|SUBJECT|OBJECT]-(anchor)
WHERE anchor.id = $anchor[i]
  AND type(r) = CASE $role[i] WHEN 'source' THEN 'ASSERTS' ELSE toUpper($role[i]) END
DELETE r
