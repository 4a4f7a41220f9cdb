// What can be relied on: accepted beliefs that evidence or credibility lifts above neutral.
// :param {graph: 'demo'}
MATCH (b:ACCEPTED {graph: $graph, status: 'supported'})
RETURN b.text AS belief, b.credibility AS credibility, b.confidence AS confidence, b.zone AS zone
ORDER BY confidence DESC, b.id
