// Finds two beliefs of one graph with the same id, which keep belief_key from being created.
// Only beliefs that were written by hand before the constraint existed can be such.
MATCH (b:Belief)
WHERE b.graph IS NOT NULL AND b.id IS NOT NULL
WITH b.graph AS graph, b.id AS id, count(*) AS nodes
WHERE nodes > 1
RETURN graph, id, nodes
LIMIT 1
