// The edges that leave one page of beliefs, as three columns for each relationship type.
// Edges into another graph come in rows of their own, and so do those of each rule if $rules.
MATCH (a:Belief {graph: $graph})
USING INDEX a:Belief(graph, id)
WHERE a.id IS NOT NULL
WITH a, a.id AS id ORDER BY a.graph, a.id SKIP $skip LIMIT $limit
MATCH (a)-[r]->(b:Belief)
RETURN type(r) AS type, b.graph = $graph AS inside,
       collect(id) AS source, collect(b.id) AS target, collect(coalesce(r.weight, 1.0)) AS weight,
       CASE WHEN $rules AND r.rule IS NOT NULL THEN [toStringOrNull(r.type), toStringOrNull(r.rule)] END AS rule
