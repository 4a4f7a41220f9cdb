// Beliefs with a credibility of at least 0.7, or $least, that are not accepted.
// :param {graph: 'demo', least: null}
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL AND NOT b:ACCEPTED
WITH b, coalesce(b.sourced_credibility, b.credibility) AS credibility
WHERE credibility >= coalesce($least, 0.7)
RETURN b.id AS id, b.text AS text, credibility, b.confidence AS confidence, b.status AS status
ORDER BY credibility DESC, id
