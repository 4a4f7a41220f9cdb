// The edges that a model proposed, and that lead to the belief $id.
MATCH (b:Belief {graph: $graph, id: $id})
USING INDEX b:Belief(graph, id)
MATCH (b)<-[r:SUPPORTS|CONTRADICTS]-(a:Belief {graph: $graph})
WHERE r.judged IS NOT NULL
RETURN toString(a.id) AS source, CASE type(r) WHEN 'SUPPORTS' THEN 1 ELSE -1 END AS sign,
       r.model AS model, r.score AS score, r.reason AS reason
