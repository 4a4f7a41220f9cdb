// `kg-rz recall`: the beliefs $id with their sources and times, and up to $rivals of their rivals.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
WITH b, COLLECT { MATCH (b)<-[:RELATES_TO*0..1 {rule: 'tolerance'}]-()<-[:RELATES_TO*0..2 {rule: 'agreement'}]-(same)
                  RETURN DISTINCT same } AS spellings
RETURN toString(b.id) AS id, b.text AS text, b.confidence AS confidence, b.status AS status,
       b:ACCEPTED AS accepted,
       COLLECT { UNWIND spellings AS same MATCH (same)<-[:ASSERTS]-(s:BeliefSource)
                 RETURN DISTINCT s.id ORDER BY s.id } AS sources,
       [same IN spellings | same.remembered_at] AS times,
       COLLECT { MATCH (b)-[r:CONTRADICTS]-(x:Belief) WHERE x.graph = $graph AND x <> b
                 WITH x, min(coalesce(r.rule, r.model)) AS found_by
                 RETURN [x.id, found_by] ORDER BY x.confidence DESC, x.id LIMIT $rivals } AS rivals
