// The best value of each item, or of each item of one $subject, with its verdict and its runner-up.
// :param {graph: 'demo', subject: null}
MATCH (b:Belief {graph: $graph}) WHERE b.id IS NOT NULL AND b.item_verdict IS NOT NULL
WITH coalesce(b.item_subject, b.subject) AS subject, coalesce(b.item_predicate, b.predicate) AS predicate, b
WHERE $subject IS NULL OR subject = toString($subject)
WITH subject, predicate, b ORDER BY b.object, b.id
// An item that is not single-valued may have several values. The least probable one gives the figures.
WITH subject, predicate, toStringOrNull(b.valid_from) AS valid_from, toStringOrNull(b.valid_to) AS valid_to,
     collect(b) AS best, min([coalesce(b.sourced_credibility, b.credibility), b.object, b.id, b])[3] AS b
OPTIONAL MATCH (rival:Belief {graph: $graph, id: b.item_runner_up})
RETURN subject, predicate,
       reduce(text = null, one IN best | coalesce(text + '; ', '') + coalesce(one.item_object, one.object)) AS object,
       coalesce(b.sourced_credibility, b.credibility) AS probability,
       COLLECT { UNWIND best AS one
                 MATCH (one)<-[:RELATES_TO*0..1 {rule: 'tolerance'}]-()<-[:RELATES_TO*0..2 {rule: 'agreement'}]-()
                       <-[:ASSERTS]-(s) RETURN DISTINCT s.id ORDER BY s.id } AS sources,
       b.item_verdict AS verdict, coalesce(rival.item_object, rival.object) AS runner_up,
       coalesce(rival.sourced_credibility, rival.credibility) AS runner_up_probability,
       valid_from, valid_to, b.id AS id
ORDER BY subject, predicate, valid_from, valid_to
