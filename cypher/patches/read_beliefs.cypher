// The properties and labels of the beliefs $id, and their links to sources and entities.
UNWIND $id AS id
MATCH (b:Belief {graph: $graph, id: id})
USING INDEX b:Belief(graph, id)
RETURN toString(id) AS id, EXACT(b) AS properties, labels(b) AS labels,
       [(b)<-[a:ASSERTS]-(s:BeliefSource {graph: $graph}) | ['source', s.id, a.confidence]] +
       [(b)-[r:SUBJECT|OBJECT]->(e:BeliefEntity {graph: $graph}) | [toLower(type(r)), e.id, e.name]] AS links
