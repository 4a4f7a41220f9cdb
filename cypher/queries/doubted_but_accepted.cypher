// Beliefs with a credibility of at most 0.3, or $most, that the evidence has got accepted.
// :param {graph: 'demo', most: null}
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL AND b:ACCEPTED
WITH b, coalesce(b.sourced_credibility, b.credibility) AS credibility
WHERE credibility <= coalesce($most, 0.3)
RETURN b.id AS id, b.text AS text, credibility, b.confidence AS confidence, b.status AS status
ORDER BY credibility, id
