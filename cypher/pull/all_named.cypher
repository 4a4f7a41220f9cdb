// Whether every belief of every graph has an id. Counting the index reads no node, so it is quick.
MATCH (b:Belief)
USING INDEX b:Belief(graph, id)
WHERE b.graph IS NOT NULL AND b.id IS NOT NULL
WITH count(*) AS named
CALL () { MATCH (b:Belief) RETURN count(b) AS beliefs }
RETURN named = beliefs AS so
