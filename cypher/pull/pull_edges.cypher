// The edges that leave one page of beliefs, as three columns for each relationship type.
// Edges into another graph come in rows of their own, and so do those of each rule if $rules.
BELIEFS(a)
WITH a, a.id AS id
MATCH (a)-[r]->(b:Belief)
RETURN type(r) AS type, b.graph = $graph AS inside,
       collect(id) AS source, collect(b.id) AS target, collect(coalesce(r.weight, 1.0)) AS weight,
       CASE WHEN $rules AND r.rule IS NOT NULL THEN [toStringOrNull(r.type), toStringOrNull(r.rule)] END AS rule
