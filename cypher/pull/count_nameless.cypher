// Beliefs with no id, which the index does not know of.
MATCH (b:Belief)
USING SCAN b:Belief
WHERE b.graph = $graph AND b.id IS NULL
RETURN count(b) AS nameless, head(collect(b.text)) AS text
