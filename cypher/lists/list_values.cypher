// `kg-rz values`: the winning values of one page of items. A filter that is null lets all pass.
// With $wide, the page is one of subjects and periods, whatever their number of predicates.
MATCH (b:Belief {graph: $graph})
USING INDEX b:Belief(graph, id)
WHERE b.id IS NOT NULL AND b.item_verdict IS NOT NULL AND ($verdicts IS NULL OR b.item_verdict IN $verdicts)
WITH b, toStringOrNull(coalesce(b.item_subject, b.subject)) AS subject,
     toStringOrNull(coalesce(b.item_predicate, b.predicate)) AS predicate
WHERE ($subjects IS NULL OR subject IN $subjects) AND ($predicates IS NULL OR predicate IN $predicates)
WITH subject, CASE WHEN NOT $wide THEN predicate END AS part,
     toStringOrNull(b.valid_from) AS valid_from, toStringOrNull(b.valid_to) AS valid_to,
     collect([b, predicate]) AS winners
ORDER BY subject, part, valid_from, valid_to SKIP $offset LIMIT $limit
UNWIND winners AS winner
WITH subject, valid_from, valid_to, winner[0] AS b, winner[1] AS predicate
OPTIONAL MATCH (rival:Belief {graph: $graph, id: b.item_runner_up})
RETURN subject, predicate, toStringOrNull(coalesce(b.item_object, b.object)) AS object,
       coalesce(b.sourced_credibility, b.credibility) AS probability,
       COLLECT { MATCH (b)<-[:RELATES_TO*0..1 {rule: 'tolerance'}]-()<-[:RELATES_TO*0..2 {rule: 'agreement'}]-()
                       <-[:ASSERTS]-(s:BeliefSource) RETURN DISTINCT toString(s.id) AS id ORDER BY id } AS sources,
       b.item_verdict AS verdict, toStringOrNull(coalesce(rival.item_object, rival.object)) AS runner_up,
       coalesce(rival.sourced_credibility, rival.credibility) AS runner_up_probability,
       valid_from, valid_to, toString(b.id) AS id
