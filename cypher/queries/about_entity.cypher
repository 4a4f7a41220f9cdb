// All that can be relied on about an entity, named by its id or its name: each accepted value once.
// :param {graph: 'demo', entity: 'the mill'}
MATCH (e:BeliefEntity {graph: $graph}) WHERE e.id IS NOT NULL AND toString($entity) IN [e.id, e.name]
// Other sources may know the entity by another id, which its statements go by or share.
WITH collect(e) AS named, collect(e.id) +
     reduce(ids = [], own IN collect([(e)<-[:SUBJECT]-(b) | b.item_subject]) | ids + own) AS ids
CALL (named, ids) {
  UNWIND named AS e MATCH (e)<-[:OBJECT]-(b:ACCEPTED) RETURN b
  UNION
  MATCH (b:ACCEPTED {graph: $graph}) WHERE b.id IS NOT NULL AND coalesce(b.item_subject, b.subject) IN ids RETURN b
}
MATCH (b)-[:RELATES_TO*0..2 {rule: 'agreement'}]->(best:ACCEPTED)
WHERE NOT EXISTS { (best)-[:RELATES_TO {rule: 'agreement'}]->() }
WITH DISTINCT best
RETURN best.text AS statement, best.subject AS subject, best.predicate AS predicate, best.object AS object,
       best.status AS status, best.confidence AS confidence, best.zone AS zone, best.id AS id
ORDER BY confidence DESC, statement, id
