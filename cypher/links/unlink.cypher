// Those of these links that are there. The way is from the belief, which has few.
UNWIND range(0, size($id) - 1) AS i
MATCH (b:Belief {graph: $graph, id: $id[i]})
USING INDEX b:Belief(graph, id)
MATCH (b)-[r:ASSERTS|SUBJECT|OBJECT]-(anchor)
WHERE anchor.id = $anchor[i]
  AND type(r) = CASE $role[i] WHEN 'source' THEN 'ASSERTS' ELSE toUpper($role[i]) END
DELETE r
