// The hundred most disputed beliefs: their supports and contradictions are closest to even.
// :param {graph: 'demo'}
MATCH (b:Belief {graph: $graph})
WHERE b.id IS NOT NULL AND b.dispute > 0
WITH b, COUNT { (b)<-[:SUPPORTS]-() } AS supports, COUNT { (b)<-[:CONTRADICTS]-() } AS contradictions
RETURN b.id AS id, b.text AS text, b.dispute AS dispute, supports, contradictions,
       b.confidence AS confidence, b.status AS status
ORDER BY round(dispute, 6) DESC, supports + contradictions DESC, id
LIMIT 100
