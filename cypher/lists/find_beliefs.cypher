// The belief with the id $piece, and a few that have $piece in their id or text.
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL
  AND any(words IN [b.id, b.text] WHERE toLower(toStringOrNull(words)) CONTAINS toLower($piece))
RETURN toString(b.id) AS id, b.text AS text
ORDER BY id <> $piece, id
LIMIT 1000
