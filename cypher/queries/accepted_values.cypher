// The accepted values of an entity, named by its id or its name, with those who assert them.
// :param {graph: 'demo', entity: 'the mill'}
MATCH (e:BeliefEntity {graph: $graph}) WHERE e.id IS NOT NULL AND toString($entity) IN [e.id, e.name]
MATCH (e)<-[:SUBJECT]-(b:ACCEPTED)
RETURN b.predicate AS predicate, b.object AS value, coalesce(b.negated, false) AS negated, b.confidence AS confidence,
       COLLECT { MATCH (b)<-[:ASSERTS]-(s) RETURN s.id ORDER BY s.id } AS sources
ORDER BY predicate, value
