// What the last pass of the reasoners has touched: beliefs, and the ends of edges.
MATCH (a:Belief {graph: $graph})
USING INDEX a:Belief(graph, id)
WHERE a.id IS NOT NULL
WITH a, [(a)-[r:SUPPORTS|CONTRADICTS|RELATES_TO]->(b:Belief {graph: $graph})
         WHERE $origin IN [r.origin, r.shocked_origin] OR r.reasoned_weight IS NOT NULL | toString(b.id)] AS targets
WHERE a.reasoned_credibility IS NOT NULL OR size(targets) > 0
RETURN toString(a.id) AS id, a.reasoned_credibility IS NOT NULL AS itself, targets
