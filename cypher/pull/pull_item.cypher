// For each of the $subjects, its statements with one of the $predicates; or else any one of its own.
UNWIND $subjects AS name
MATCH (e:BeliefEntity {graph: $graph, id: name})
USING INDEX e:BeliefEntity(graph, id)
MATCH (e)<-[:SUBJECT]-(b:Belief)
WITH name, collect(CASE WHEN b.predicate IN $predicates THEN b.id END) AS own,
     collect(CASE WHEN b.predicate IN $predicates THEN toStringOrNull(b.object) END) AS objects, min(b.id) AS any
RETURN name AS subject, CASE size(own) WHEN 0 THEN [any] ELSE own END AS ids, objects
