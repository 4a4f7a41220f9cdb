// What conflicts: each belief that is not accepted, beside an accepted one that it contradicts.
// :param {graph: 'demo'}
MATCH (kept:ACCEPTED {graph: $graph})-[:CONTRADICTS]-(lost:Belief {graph: $graph})
WHERE NOT lost:ACCEPTED
WITH DISTINCT kept, lost
RETURN lost.text AS belief, lost.credibility AS credibility, lost.confidence AS confidence,
       lost.status AS status, kept.text AS against
ORDER BY credibility DESC, lost.id, kept.id
