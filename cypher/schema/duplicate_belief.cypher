// Why belief_key cannot be made: beliefs that were written by hand before it existed.
MATCH (b:Belief)
WHERE b.graph IS NOT NULL AND b.id IS NOT NULL
WITH b.graph AS graph, b.id AS id, count(*) AS nodes
WHERE nodes > 1
RETURN graph, id, nodes
LIMIT 1
